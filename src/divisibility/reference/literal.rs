//! The construction of a model in the paper "Integer Programming with GCD Constraints", taken literally (its
//! Algorithm 1).
//!
//! The input is a system of divisibilities `f | g` that is *increasing*: each divisor constrains only later
//! variables. A *local solution*, or solution modulo a prime `p`, is a point where `p` divides each multiple
//! at least as often as its non-zero divisor (`local/mod.rs`). The *valuation* of a number is how often `p`
//! divides it. `s_terms.rs` gives the finitely many *difficult* primes that need such a solution, and the
//! *closure of the S-terms*, the forms that must not become zero. A variable *leads* a form if it is the
//! greatest in it.
//!
//! The variables come in *blocks*, such that the system is increasing in every order that respects them. One
//! block after another gets its values, and each variable is given the least positive number that meets two
//! kinds of condition.
//!
//! - **Congruences.** Modulo a power of each [difficult prime](super::s_terms), it agrees with a local
//!   solution. So none of those primes can spoil anything.
//! - **Non-congruences.** Each form of the closure of the S-terms that it leads is not zero, and shares no
//!   other prime with the forms that the block's earlier variables lead. So what is left of the system is
//!   increasing again, and the primes that the values bring into it have local solutions too.
//!
//! The last block has no system after it, and needs only the congruences. Nothing is ever tried and taken
//! back, but each block's numbers are far longer than those of the one before.

use super::s_terms::{STerms, difficult_numbers, with_elimination_property};
use crate::base::{Context, Stop};
use crate::divisibility::local::solver::{Cap, LocalOutcome, LocalSolver};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::num::{Int, Linear, Progression, Var, mixed_crt};
use std::collections::BTreeSet;
use std::ops::Range;

/// A solution modulo a prime.
#[derive(Clone, Debug)]
pub struct LocalPoint {
    pub prime: Int,
    pub point: Vec<Int>,
}

/// A positive solution of a system of divisibilities, or `None` if it has no solution modulo some prime.
///
/// The system must be increasing for consecutive blocks of variables with the given sizes. The local
/// solutions that are `known` are used for the first block.
pub fn solve_increasing(
    system: &System,
    block_sizes: &[usize],
    mut known: Vec<LocalPoint>,
    cx: &Context,
) -> Result<Option<Vec<Int>>, Stop> {
    let mut system = system.clone();
    let mut values = Vec::new();
    for &size in block_sizes.iter().filter(|&&size| size > 0) {
        let block = values.len()..values.len() + size;
        let Some(conditions) = BlockConditions::new(&system, &block, std::mem::take(&mut known), cx)? else {
            return Ok(None);
        };
        conditions.assign(block.clone(), &mut values, cx)?;
        for var in block.map(Var::new) {
            let value = Linear::number(values[var.index()].clone());
            for fact in &mut system.divisibilities {
                fact.divisor.substitute(var, &value);
                fact.multiple.substitute(var, &value);
            }
        }
    }
    // Only constants are left. They can fail only if there was no variable, and so no search modulo any
    // prime.
    let holds = |fact: &DivisibilityFact| fact.divisor.constant.divides(&fact.multiple.constant);
    Ok(system.divisibilities.iter().all(holds).then_some(values))
}

/// The variables must agree with `point` modulo `modulus`.
struct Residues {
    modulus: Int,
    point: Vec<Int>,
}

/// The conditions on the variables of one block.
struct BlockConditions {
    /// There is one for each difficult prime, so the moduli are coprime.
    congruences: Vec<Residues>,
    /// The forms of the non-congruences. The last block has none.
    watched: BTreeSet<Linear>,
}

impl BlockConditions {
    /// The conditions for `block`, where the earlier blocks have been substituted in `system`. It is `None`
    /// if some prime has no solution.
    fn new(
        system: &System,
        block: &Range<usize>,
        known: Vec<LocalPoint>,
        cx: &Context,
    ) -> Result<Option<Self>, Stop> {
        let mut difficult = difficult_numbers(system);
        // With 2 among the primes there is at least one congruence, and that keeps every divisor from being
        // zero.
        difficult.push(Int::from(2));
        let mut watched = BTreeSet::new();
        let is_last = block.end >= system.vars;
        if !is_last {
            let s_terms = STerms::of(&with_elimination_property(system, cx)?, cx)?;
            difficult.extend(s_terms.difficult_numbers());
            watched = s_terms.closure;
        }
        let Some(local_points) = local_points(system, difficult, known, cx)? else { return Ok(None) };
        let mut congruences = Vec::new();
        for LocalPoint { prime, point } in local_points {
            // If `mu` is the greatest valuation of a divisor, residues modulo `p^(mu + 1)` keep all of those
            // valuations.
            let valuations =
                system.divisibilities.iter().map(|fact| fact.divisor.eval(&point).valuation(&prime));
            let mu = valuations.max().unwrap_or(0);
            congruences.push(Residues { modulus: prime.pow(mu + 1), point });
        }
        Ok(Some(Self { congruences, watched }))
    }

    /// Chooses a value for each variable of the block, and appends it to the `values` of the earlier ones.
    fn assign(&self, block: Range<usize>, values: &mut Vec<Int>, cx: &Context) -> Result<(), Stop> {
        // The primes of these numbers are those that divide a watched form so far and are not difficult. In
        // the paper they are `Q` without `P+`.
        let mut avoided: Vec<Int> = Vec::new();
        for var in block.clone().map(Var::new) {
            let progression = self.progression_of(var, cx)?;
            let led: Vec<&Linear> =
                self.watched.iter().filter(|form| form.leading_var() == Some(var)).collect();
            let is_excluded = |candidate: &Int| {
                let point = [&values[..], std::slice::from_ref(candidate)].concat();
                breaks_non_congruence(&led, &point, &avoided, cx)
            };
            values.push(mixed_crt(&progression, &Int::ONE, is_excluded, cx)?);

            let is_last_of_block = var.index() + 1 == block.end;
            if is_last_of_block {
                break;
            }
            for form in led {
                cx.tick(32 * progression.modulus.cost())?;
                // The modulus holds exactly the difficult primes.
                let other_primes = form.eval(values).coprime_part(&progression.modulus);
                if !other_primes.is_one() {
                    avoided.push(other_primes);
                }
            }
        }
        Ok(())
    }

    /// The values of `var` that meet all the congruences, by the Chinese remainder theorem.
    fn progression_of(&self, var: Var, cx: &Context) -> Result<Progression, Stop> {
        let mut progression = Progression::ALL;
        for Residues { modulus, point } in &self.congruences {
            cx.tick(16 * modulus.cost() + progression.modulus.bits() as usize / 16)?;
            // Progressions with coprime moduli always meet.
            if let Some(both) = progression.intersect(&Progression::new(&point[var.index()], modulus.clone()))
            {
                progression = both;
            }
        }
        Ok(progression)
    }
}

/// Whether one of the `forms` is zero at `point`, or shares a prime with one of the `avoided` numbers. A gcd
/// tells that without any factoring.
fn breaks_non_congruence(
    forms: &[&Linear],
    point: &[Int],
    avoided: &[Int],
    cx: &Context,
) -> Result<bool, Stop> {
    for form in forms {
        let value = form.eval(point);
        cx.tick(8 * (1 + avoided.len()) * value.cost())?;
        if value.is_zero() || avoided.iter().any(|number| !number.gcd(&value).is_one()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The `known` solutions, and one modulo each other prime of the `difficult` numbers. It is `None` if some
/// prime has none.
fn local_points(
    system: &System,
    difficult: Vec<Int>,
    mut known: Vec<LocalPoint>,
    cx: &Context,
) -> Result<Option<Vec<LocalPoint>>, Stop> {
    let covered = known.iter().fold(Int::ONE, |product, local| product * &local.prime);
    let uncovered = difficult.into_iter().filter(|n| !n.is_zero()).map(|n| n.coprime_part(&covered));
    let solver = LocalSolver::new(system, cx);
    let LocalOutcome::Solved(solutions) = solver.solve_all(solver.as_primes(uncovered)?, Cap::Proven)? else {
        return Ok(None);
    };
    for solution in solutions {
        known.push(LocalPoint { prime: solution.prime, point: solution.point });
    }
    Ok(Some(known))
}
