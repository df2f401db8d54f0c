//! Pins: congruences that tie some constraints to a solution modulo a prime.
//!
//! To *pin* a divisibility at a prime is to make its forms keep the valuations that they have in a solution
//! modulo that prime. Then that prime can no longer spoil it. The paper fixes every residue modulo many primes
//! up front, which makes huge models. Here lifting starts with no pin, and a constraint is pinned at a prime
//! only after values have clashed there.

use crate::base::{Context, Reasons, Set, Stop};
use crate::divisibility::local::solver::{Cap, LocalSolver, Solution};
use crate::divisibility::system::checks::{Allowed, without_loose_gcds};
use crate::divisibility::system::facts::{Fact, System};
use crate::divisibility::tuning::{KEEPING_EFFORT, ROOMY_RATIO};
use crate::num::{Congruences, Int, Linear};

/// A number whose primes spoiled a value.
#[derive(Clone, Debug)]
pub struct Suspect {
    pub number: Int,
    /// The index of the gcd that failed. Without one, divisibilities clashed, and all are to be pinned.
    pub gcd: Option<usize>,
}

pub struct Pins<'a> {
    system: &'a System,
    /// For each gcd, what it may be if it is loose.
    loose: Vec<Option<&'a Allowed>>,
    solutions: Vec<Solution>,
    /// Pairs of a solution and a condition of the [`LocalSolver`], oldest first.
    pinned: Vec<(usize, usize)>,
}

/// Whether a loose gcd is better left unpinned.
fn is_roomy(allowed: &Allowed) -> bool {
    allowed.greatest.as_ref().is_none_or(|greatest| *greatest >= (&allowed.least + 1) * ROOMY_RATIO)
}

impl<'a> Pins<'a> {
    pub fn new(system: &'a System, loose: Vec<Option<&'a Allowed>>) -> Self {
        Self { system, loose, solutions: Vec::new(), pinned: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.pinned.is_empty()
    }

    /// Adds the pins to `congruences`, and tells whether they fit.
    pub fn impose(&self, congruences: &mut Congruences, cx: &Context) -> Result<bool, Stop> {
        for &(solution, condition) in &self.pinned {
            let (forms, loose) = match condition.checked_sub(self.system.divisibilities.len()) {
                Some(gcd) => (&self.system.gcds[gcd].forms[..], self.loose[gcd]),
                None => (&self.system.divisibilities[condition].forms[..], None),
            };
            if loose.is_some_and(is_roomy) {
                continue;
            }
            // The first pin is the divisor's residue. A loose gcd needs only its valuation.
            let pins = self.solutions[solution].pins(condition, forms);
            for (modulus, form) in &pins[usize::from(loose.is_some())..] {
                if congruences.insert(modulus, form, &Reasons::none(), &[], cx)?.is_err() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// What a loose gcd must be a multiple of, and what the rest of it must be coprime to.
    pub fn valuations(&self, gcd: usize) -> (Int, Int) {
        let (mut factor, mut primes) = (Int::ONE, Int::ONE);
        if !self.loose[gcd].is_some_and(is_roomy) {
            for Solution { prime, exponents, .. } in &self.solutions {
                factor *= &prime.pow(exponents[self.system.divisibilities.len() + gcd] as u32);
                primes *= prime;
            }
        }
        (factor, primes)
    }

    /// Pins the suspects, and tells whether that is anything new, or gives `None` if some prime has no
    /// solution to pin to. `point` has the common divisors that were chosen for the loose gcds.
    pub fn extend(
        &mut self,
        suspects: &[Suspect],
        point: &[Int],
        cx: &Context,
    ) -> Result<Option<bool>, Stop> {
        let tight = without_loose_gcds(self.system, is_roomy);
        let mut primes =
            LocalSolver::new(&tight, cx).base_of(suspects.iter().map(|suspect| suspect.number.clone()))?;
        primes.retain(|prime| self.solutions.iter().all(|known| known.prime.gcd(prime).is_one()));
        for prime in primes {
            let Some(solutions) = self.solve(&tight, &prime, point, cx)? else { return Ok(None) };
            self.solutions.extend(solutions);
        }
        let (before, first_gcd) = (self.pinned.len(), self.system.divisibilities.len());
        let mut known: Set<(usize, usize)> = self.pinned.iter().copied().collect();
        for Suspect { number, gcd } in suspects {
            let conditions =
                gcd.map_or(0..first_gcd + self.loose.len(), |gcd| first_gcd + gcd..first_gcd + gcd + 1);
            for solution in
                (0..self.solutions.len()).filter(|&i| !self.solutions[i].prime.gcd(number).is_one())
            {
                let pins = conditions.clone().map(|condition| (solution, condition));
                self.pinned.extend(pins.filter(|&pin| known.insert(pin)));
            }
        }
        Ok(Some(self.pinned.len() > before))
    }

    /// Solves modulo `prime`, keeping the common divisors in `point` if they leave a solution.
    fn solve(
        &self,
        tight: &System,
        prime: &Int,
        point: &[Int],
        cx: &Context,
    ) -> Result<Option<Vec<Solution>>, Stop> {
        let mut keeping = tight.clone();
        let mut chosen: Vec<_> = self
            .loose
            .iter()
            .zip(&self.system.gcds)
            .filter_map(|(loose, gcd)| Some(((*loose)?.var, gcd)))
            .collect();
        chosen.sort_by_key(|pair| pair.0);
        for (var, gcd) in chosen {
            let divisor = &point[var.index()];
            if divisor.is_positive() && !divisor.gcd(prime).is_one() {
                // Written as gcds, so that the other conditions keep their indices.
                let divisor = Linear::number(divisor.clone());
                let divides = |form: &Linear| {
                    Fact::new([divisor.clone(), divisor.clone(), form.clone()], &Reasons::none())
                };
                keeping.gcds.extend(gcd.forms[1..].iter().map(divides));
            }
        }
        let solve = |system: &System| {
            LocalSolver::new(system, cx).solve_all(vec![prime.clone()], Cap::Likely).map(Result::ok)
        };
        match cx.within(KEEPING_EFFORT * keeping.cost() as u64, || solve(&keeping))?.flatten() {
            None => solve(tight),
            kept => Ok(kept),
        }
    }
}
