//! Refutes linear constraints with divisibilities. It is one of the provers that `conjunction.rs` gives turns, and it
//! logs each deduction in a *journal*, from which the proof is made.
//!
//! A *link* is a divisibility written as an equation, `g = f k`, or else Bézout's identity `h = f s + g t`. A
//! *non-multiple* says that one form does not divide another. The *module* of `f` has the forms that the links force
//! `f` to divide. The *oracle* is the solver's own procedure for divisibility, which is quicker but keeps no journal.
//!
//! This is a search by cases. In each case:
//!
//! 1. The equations are substituted away, and a divisibility by a constant becomes a further equation.
//! 2. An integer point of the inequalities is found. If there is none, the case is refuted.
//! 3. If the divisibilities have changed, the oracle says which of them matter. Their modules are compared with the
//!    non-multiples and with each other, and a prime that is to blame gets a search of its own.
//! 4. Some constraint is false at the point, and the case is split so as to rule that point out.

use super::advice::{LocalConflict, Stage, follow_advice, local_conflict};
use super::deductions::{
    compare_modules, equate_associates, invert_primes, modules_of, share_content, simplify,
};
use super::dense::integer_point;
use super::links::{LinearLink, linear_links};
use super::modules::Module;
use super::splits::{by_residue, choose_split};
use crate::base::{Context, Failure, Outcome, Reasons, Stop};
use crate::nonlinear::prover::{NonMultiple, PolySystem, Split, refute_by_cases};
use crate::num::{Int, Poly};
use crate::proof::tuning::{FEW_LINKS, MAX_SPLITS};

/// The reasons why a linear system with links has no integer solution, unless the search gives up.
pub fn refute_divisibilities(system: PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    let mut search = DivisibilitySearch { analysed: None, modules: Vec::new(), cx };
    refute_by_cases(system, MAX_SPLITS, |system| search.examine(system))
}

/// A link or a non-multiple, as far as is needed to tell whether it has changed.
#[derive(PartialEq)]
struct Fingerprint {
    /// The members of its reasons.
    tags: Vec<usize>,
    /// The equation of the link, or the form that is said to be no multiple.
    poly: Poly,
}

/// The fingerprints of all the links and non-multiples of `system`.
fn fingerprints(system: &PolySystem) -> Vec<Fingerprint> {
    let fingerprint = |reasons: &Reasons, poly: Poly| Fingerprint { tags: reasons.iter().collect(), poly };
    let links = system.links.iter().map(|link| fingerprint(&link.reasons, link.equation()));
    let non_multiples = system
        .non_multiples
        .iter()
        .map(|NonMultiple { row, .. }| fingerprint(&row.reasons, row.poly.clone()));
    links.chain(non_multiples).collect()
}

/// What is kept from one case to the next. Most splits only add inequalities, and so leave the modules as they are.
struct DivisibilitySearch<'a> {
    /// The links and non-multiples as they were at the end of the last analysis, which is item 3 in the header. It is
    /// `None` before the first analysis. The list is empty if the last one ended early, so that it is run again.
    analysed: Option<Vec<Fingerprint>>,
    modules: Vec<Module>,
    cx: &'a Context,
}

impl DivisibilitySearch<'_> {
    /// Deduces what it can in one case, and then chooses a split.
    fn examine(&mut self, system: &mut PolySystem) -> Outcome<Split> {
        let cx = self.cx;
        invert_primes(system);
        simplify(system, cx)?;
        let mut point = integer_point(system, cx)?;
        if self.analysed != Some(fingerprints(system)) {
            let stage = if self.analysed.is_none() { Stage::FirstCase } else { Stage::Later };
            let has_few_links = system.links.len() <= FEW_LINKS;
            // This comes before the advice, which may leave out one of two links by which forms divide each other.
            if stage == Stage::FirstCase
                && has_few_links
                && equate_associates(system, &modules_of(system, cx)?, cx)?
            {
                return Ok(Split::ExamineAgain);
            }
            self.analysed = Some(Vec::new());
            let wants_advice = (stage == Stage::FirstCase && !system.links.is_empty()) || !has_few_links;
            if wants_advice {
                if !follow_advice(system, stage, cx)? {
                    return Ok(Split::GiveUp);
                }
                // The advice may have dropped inequalities.
                point = integer_point(system, cx)?;
            }
            self.modules = modules_of(system, cx)?;
            // Each of these tells whether it has added an equation, which must be substituted before going on.
            if compare_modules(system, &self.modules, cx)?
                || share_content(system)
                || equate_associates(system, &self.modules, cx)?
            {
                return Ok(Split::ExamineAgain);
            }
            if let Some(conflict) = refute_modulo_prime(system, cx)? {
                return Err(Failure::Unsat(conflict));
            }
            self.analysed = Some(fingerprints(system));
        }
        choose_split(system, &self.modules, &point, cx)
    }
}

/// The reasons of a conflict modulo the powers of one prime, if the oracle sees one and a search by residues confirms
/// it.
fn refute_modulo_prime(system: &PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    let Some(LocalConflict { prime, system }) = local_conflict(system, cx)? else { return Ok(None) };
    refute_by_cases(system, MAX_SPLITS, |case| examine_modulo(case, &prime, cx))
}

/// One case of a system that has no solution modulo a power of `prime`.
///
/// A link can fail modulo such a power only where the prime divides all its divisors. So this takes a link of which
/// that is true at the point, and splits on the residue of a divisor.
fn examine_modulo(system: &mut PolySystem, prime: &Int, cx: &Context) -> Outcome<Split> {
    simplify(system, cx)?;
    if share_content(system) {
        return Ok(Split::ExamineAgain);
    }
    let point = integer_point(system, cx)?;
    let mut links = linear_links(&system.links);
    links.retain(|link| link.divisors.iter().all(|divisor| prime.divides(&divisor.eval(&point))));
    // It is best to take a link whose target the prime does not divide, since that one fails already.
    let fails = |link: &&LinearLink| !prime.divides(&link.target.eval(&point));
    let Some(link) = links.iter().find(fails).or(links.first()) else { return Ok(Split::GiveUp) };
    // It is no use to split on a divisor that is a multiple of the prime everywhere.
    let Some(divisor) = link.divisors.iter().find(|divisor| !prime.divides(&divisor.content())).cloned()
    else {
        return Ok(Split::GiveUp);
    };
    Ok(by_residue(system, &divisor, prime))
}
