//! Solving a system modulo all the primes that can fail.
//!
//! A *system* here is a conjunction of gcd equations and divisibilities `f | g` (`f` divides `g`), each of
//! which is a *condition*. A *local solution*, or solution modulo a prime `p`, is a point where `p` divides
//! each multiple at least as often as its non-zero divisor (`local/mod.rs`). The oracle asks for these to
//! refute a system, or to build a model from them. A *subspace* of a condition is the set of points where `p`
//! divides its divisor, or both arguments of a gcd.
//!
//! There are infinitely many primes, but nearly all have a solution in which they divide no divisor at all.
//! Such a point must avoid the [subspaces](super::condition) of the conditions. If none of those is the whole
//! space, each rules out at most one residue of its leading variable, so with more residues than subspaces
//! there is always one left. That leaves two kinds of *difficult* prime:
//!
//! - those that are at most the number of subspaces, and
//! - those that make a subspace the whole space, because they divide all the numbers of its forms.
//!
//! For `x | y` and `15z + 15 | y + 1`, the first kind is 2, and the second kind is 3 and 5.
//!
//! Primes of the second kind may be huge, and are not found by factoring. The numbers that hold them are
//! split into coprime parts, and each part is [treated as a prime](super::powers) until that goes wrong.

use super::condition::Condition;
use super::powers::{Halt, LocalProblem, LocalSolution, PowerSearch};
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::tuning::SPARE_EXPONENTS;
use crate::num::{Int, Linear, primes};

/// A prime modulo which no solution was found.
#[derive(Debug)]
pub struct LocalFailure {
    pub prime: Int,
    pub reasons: Reasons,
    /// The divisors for which the search gave up, because the prime would have had to divide them more often
    /// than the [`Cap`] allows. Only if there is none do the `reasons` refute the system. Under
    /// [`Cap::Proven`], they refute it wherever none of these divisors is zero.
    pub capped_divisors: Vec<Linear>,
}

/// What came of solving modulo some primes.
#[derive(Debug)]
pub enum LocalOutcome {
    /// There is a solution for each of the primes.
    Solved(Vec<LocalSolution>),
    /// This is the first prime for which no solution was found.
    Failed(LocalFailure),
}

impl LocalOutcome {
    /// The solutions, or `None` if some prime failed.
    pub fn solutions(self) -> Option<Vec<LocalSolution>> {
        match self {
            Self::Solved(solutions) => Some(solutions),
            Self::Failed(_) => None,
        }
    }
}

/// How often the search may let a prime divide a divisor. Without a cap it would not end on `2x | x`, where
/// every power of 2 must divide `x`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cap {
    /// High enough for nearly all systems. To pass it proves nothing.
    Likely,
    /// If there is a solution, there is one within this cap, because a wider gap between the exponents of two
    /// divisors can be closed.
    Proven,
}

/// Solves the divisibilities and gcds of one system modulo primes. It ignores all other facts.
pub struct LocalSolver<'a> {
    system: &'a System,
    problem: LocalProblem,
    cx: &'a Context,
}

impl<'a> LocalSolver<'a> {
    pub fn new(system: &'a System, cx: &'a Context) -> Self {
        Self { system, problem: LocalProblem::of(system), cx }
    }

    fn subspaces(&self) -> impl Iterator<Item = &[Linear]> {
        self.problem.conditions.iter().flat_map(Condition::subspaces)
    }

    /// The only primes that can fail, in increasing order. A large entry may be a product of such primes,
    /// since nothing is factored.
    pub fn difficult_primes(&self) -> Result<Vec<Int>, Stop> {
        self.difficult_primes_up_to(usize::MAX)
    }

    /// The difficult primes, without those above `limit` that are difficult only for the number of subspaces.
    pub fn difficult_primes_up_to(&self, limit: usize) -> Result<Vec<Int>, Stop> {
        // A subspace of constants is empty or everything, so it rules out no single residue.
        let proper = self.subspaces().filter(|forms| forms.iter().any(|form| !form.is_constant())).count();
        let mut difficult = primes::up_to(proper.min(limit));
        // The content of some forms is the gcd of all their coefficients and constants.
        let content = |forms: &[Linear]| forms.iter().fold(Int::ZERO, |gcd, form| gcd.gcd(&form.content()));
        difficult.extend(self.as_primes(self.subspaces().map(content))?);
        difficult.sort_unstable();
        difficult.dedup();
        Ok(difficult)
    }

    /// Coprime numbers that together hold the primes of `numbers`, and that the search can treat as primes.
    /// Each is a prime, or has no factor up to the number of subspaces.
    pub fn as_primes(&self, numbers: impl IntoIterator<Item = Int>) -> Result<Vec<Int>, Stop> {
        let parts = primes::coprime_base(numbers, self.cx)?;
        if parts.is_empty() {
            return Ok(Vec::new());
        }
        let small_primes = primes::up_to(self.subspaces().count().max(2));
        let mut found = Vec::new();
        for mut rest in parts {
            for prime in &small_primes {
                self.cx.tick(1 + rest.bits() as usize / 256)?;
                if prime.divides(&rest) {
                    rest = rest.coprime_part(prime);
                    found.push(prime.clone());
                }
            }
            if !rest.is_one() {
                found.push(rest);
            }
        }
        Ok(found)
    }

    /// Solves modulo each of `primes` in turn, up to the first that fails. One that turns out to be composite
    /// is replaced by its parts, so there may be more solutions than there were numbers.
    pub fn solve_all(&self, primes: Vec<Int>, cap: Cap) -> Result<LocalOutcome, Stop> {
        let cap = self.greatest_exponent(cap);
        let mut solutions = Vec::new();
        let mut pending = primes;
        pending.reverse();
        while let Some(prime) = pending.pop() {
            let mut search = PowerSearch::new(&self.problem, &prime, cap, self.cx);
            match search.solve() {
                Ok(solution) => solutions.push(solution),
                Err(Halt::Factor(factor)) => pending.extend(primes::coprime_base([prime, factor], self.cx)?),
                Err(Halt::Conflict(reasons)) => {
                    let capped_divisors = search.capped_divisors;
                    return Ok(LocalOutcome::Failed(LocalFailure { prime, reasons, capped_divisors }));
                }
                Err(Halt::Stop(stop)) => return Err(stop),
            }
        }
        Ok(LocalOutcome::Solved(solutions))
    }

    /// The facts `prime^k | divisor` that follow without a search.
    pub fn forced_powers(&self, prime: &Int) -> Result<Vec<DivisibilityFact>, Stop> {
        PowerSearch::new(&self.problem, prime, self.greatest_exponent(Cap::Likely), self.cx).forced_powers()
    }

    /// The number that a cap stands for.
    fn greatest_exponent(&self, cap: Cap) -> u64 {
        let forms = self.problem.conditions.iter().flat_map(|condition| &condition.forms);
        let bits = forms.map(|form| (form.norm() + form.constant.abs() + 1).bits());
        // "Integer Programming with GCD Constraints" writes a gcd as four divisibilities, with an auxiliary
        // variable.
        let divisibilities = (self.system.divisibilities.len() + 4 * self.system.gcds.len()) as u64;
        match cap {
            Cap::Likely => 2 * bits.max().unwrap_or(0) + divisibilities + SPARE_EXPONENTS,
            Cap::Proven => {
                // With `m` divisibilities whose matrix has minors below `p^D`, the cap is `2m(D + 2)`. By
                // Hadamard's inequality a minor is at most the product of the norms of the rows. The factor 2
                // allows for the two further rows that the auxiliary variable of each gcd brings.
                let minor_bits = 2 * bits.sum::<u64>();
                2 * divisibilities * (minor_bits + 2)
            }
        }
    }
}

/// Solves modulo every difficult prime.
///
/// A failure with no capped divisors refutes the system. Otherwise its capped divisors are ones that the
/// system allows to be zero, and the caller must split on that before anything can be concluded.
pub fn solve_locally(system: &System, cx: &Context) -> Result<LocalOutcome, Stop> {
    let solver = LocalSolver::new(system, cx);
    // The proven cap is high, so it is used only when nothing else can settle the matter.
    let mut cap = Cap::Likely;
    loop {
        let mut failure = match solver.solve_all(solver.difficult_primes()?, cap)? {
            LocalOutcome::Failed(failure) if !failure.capped_divisors.is_empty() => failure,
            conclusive => return Ok(conclusive),
        };
        // A divisor that cannot be zero is no way out. The reason for that becomes a part of the conflict.
        for divisor in std::mem::take(&mut failure.capped_divisors) {
            match system.why_non_zero(&divisor) {
                Some(reasons) => failure.reasons.add(&reasons),
                None => failure.capped_divisors.push(divisor),
            }
        }
        if cap == Cap::Proven || !failure.capped_divisors.is_empty() {
            return Ok(LocalOutcome::Failed(failure));
        }
        cap = Cap::Proven;
    }
}
