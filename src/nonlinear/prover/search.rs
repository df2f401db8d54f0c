//! The polynomial prover's main loop, which looks for a contradiction in constraints such as `x*x + y*y < 2*x*y`.
//! `attempts.rs` calls [`refute`] during the search, and `proof/refute/` calls [`refute_polynomials`] for a proof.
//!
//! Each case gets some *rounds* of deduction, and a round has three parts:
//!
//! 1. It *normalises* the system: it simplifies the constraints and substitutes variables away (`normalise.rs`).
//! 2. It reasons about the equations. It tries all *residues* modulo some small numbers (`residues.rs`). And it looks
//!    for divisibilities in an *ideal*, the sums of multiples of the equations (`ideals.rs`).
//! 3. It reasons about the inequalities, with a *linear program* in which each monomial is a variable of its own
//!    (`linear_program.rs`).
//!
//! Each part may find a contradiction, or add constraints that help the others in the next round. When a round learns
//! no new bound, or the rounds run out, the prover splits into cases (`splits.rs`). It gives up at the first case that
//! it can neither refute nor split, or that lies too deep.

use super::cases::{Split, refute_by_cases};
use super::cofactors::{Multipliers, bound_factors, cofactors, multipliers, probe};
use super::ideals::search_ideals;
use super::linear_program::LinearProgram;
use super::products::add_products;
use super::residues::refute_by_residues;
use super::splits::{choose_split, open_non_multiple};
use super::system::{PolyRow, PolySystem};
use super::tuning::{IDEAL_ROUNDS, MAX_DEDUCTION_ROUNDS, MAX_MULTIPLIED, MAX_SPLIT_DEPTH};
use crate::base::{Context, Failure, Outcome, Reasons, Stop, Tactic};
use crate::num::{Linear, Poly, Var, scope};
use crate::theory::TaggedPredicate;

/// The reasons of some of `constraints` that have no integer solution together, or `None` if the prover gives up. The
/// prover's own cases get the tags from `free_tag` on, so no constraint may have one of those.
pub fn refute(
    constraints: &[TaggedPredicate],
    free_tag: usize,
    cx: &Context,
) -> Result<Option<Reasons>, Stop> {
    // The constraints may be a small slice of a large conjunction, so their variables are numbered anew, with no gaps.
    let used = scope(constraints.iter().flat_map(|constraint| constraint.predicate.forms()));
    let renumber = |form: &Linear| form.rename(|var| Var::new(used.partition_point(|&other| other < var)));
    let renumbered: Vec<TaggedPredicate> = constraints
        .iter()
        .map(|TaggedPredicate { predicate, reasons }| TaggedPredicate {
            predicate: predicate.map(renumber),
            reasons: reasons.clone(),
        })
        .collect();
    let system = PolySystem { free_tag, ..PolySystem::new(used.len(), &renumbered) };
    refute_polynomials(system, cx)
}

/// The reasons why `system` has no integer solution, or `None` if the prover gives up. It does not read `system.links`.
pub fn refute_polynomials(system: PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    refute_by_cases(system, MAX_SPLIT_DEPTH, |system| examine(system, cx))
}

/// A summary of what residues and ideals work on. While it stays the same, they are not tried again.
#[derive(PartialEq)]
struct AlgebraicState {
    equations: Vec<Poly>,
    /// How many pairs of opposite inequalities, `0 <= p <= width`, there are.
    slab_count: usize,
}

impl AlgebraicState {
    fn of(system: &PolySystem) -> Self {
        let equations = system.equations.iter().map(|row| row.poly.clone()).collect();
        Self { equations, slab_count: system.slabs().len() }
    }
}

/// Deduces what it can in one case. Fails with a contradiction, or else chooses a split, or gives up.
fn examine(system: &mut PolySystem, cx: &Context) -> Outcome<Split> {
    let mut last_state = None;
    for round in 1..=MAX_DEDUCTION_ROUNDS {
        system.normalise(cx)?;
        log::trace!("{system:?}");
        let state = Some(AlgebraicState::of(system));
        if state != last_state {
            last_state = state;
            reason_about_equations(system, round, cx)?;
        }
        if let RoundEnd::Split(split) = reason_about_inequalities(system, round, cx)? {
            return Ok(split);
        }
    }
    unreachable!("the last round returns")
}

/// Tries residues, and in the first rounds ideals. Fails with a contradiction, or else leaves the system normalised.
fn reason_about_equations(system: &mut PolySystem, round: usize, cx: &Context) -> Outcome<()> {
    if cx.uses(Tactic::Residues) {
        credit(Tactic::Residues, refute_by_residues(system, cx), cx)?;
    }
    if cx.uses(Tactic::Ideals) && round <= IDEAL_ROUNDS {
        let has_learned = credit(Tactic::Ideals, search_ideals(system, cx), cx)?;
        if has_learned {
            cx.fired(Tactic::Ideals);
            system.normalise(cx)?;
        }
    }
    Ok(())
}

/// What follows a round that has found no contradiction.
enum RoundEnd {
    AnotherRound,
    Split(Split),
}

/// Learns bounds from the linear program, the cheapest first, and decides how to go on. The last round never asks for
/// another.
fn reason_about_inequalities(system: &mut PolySystem, round: usize, cx: &Context) -> Outcome<RoundEnd> {
    let is_last_round = round == MAX_DEDUCTION_ROUNDS;
    let mut program = LinearProgram::new(system, cx)?;
    let mut has_learned = bound_factors(system, &mut program)?;
    // The program cannot hold that `d` does not divide `p`. So that is spelled out by a remainder, before any costly
    // work is done.
    if !system.non_multiples.is_empty() {
        return Ok(RoundEnd::Split(open_non_multiple(system)));
    }

    // A multiplier is a polynomial of known sign. Dividing the inequalities by it leaves cofactors, and a probe tries
    // to prove a bound on one of those (`cofactors.rs`).
    let multipliers = multipliers(system);
    let mut candidates = Vec::new();
    if cx.uses(Tactic::InequalityProducts) {
        candidates = cofactors(system, &multipliers, cx)?;
        let to_multiply = inequalities_to_multiply(system, &multipliers);
        program.solve()?;
        if probe(system, &mut program, &candidates, &multipliers, cx)? {
            cx.fired(Tactic::InequalityProducts);
            has_learned = true;
        }
        // Bounds that meet give an equation, and using that first often spares the costly part below.
        let have_bounds_met = system.slabs().iter().any(|slab| !slab.width.is_positive());
        if have_bounds_met && !is_last_round {
            return Ok(RoundEnd::AnotherRound);
        }
        // Products of inequalities make the program stronger (`products.rs`).
        program.solve()?;
        credit(Tactic::InequalityProducts, add_products(system, &mut program, &to_multiply, cx), cx)?;
        // The stronger program may give bounds that the first did not.
        has_learned |= probe(system, &mut program, &candidates, &multipliers, cx)?;
        program.solve()?;
        has_learned |= bound_factors(system, &mut program)?;
    }

    if has_learned && !is_last_round {
        return Ok(RoundEnd::AnotherRound);
    }
    program.solve()?;
    Ok(RoundEnd::Split(choose_split(system, &program, &candidates)))
}

/// The inequalities that are worth multiplying in pairs: the [`MAX_MULTIPLIED`] simplest among those of the system and
/// the bounds of the nonlinear multipliers.
fn inequalities_to_multiply(system: &PolySystem, multipliers: &Multipliers) -> Vec<PolyRow> {
    let mut rows = system.inequalities.clone();
    for multiplier in multipliers.iter() {
        if multiplier.poly.degree() > 1 {
            rows.push(multiplier.bound.clone());
        }
    }
    rows.sort_by_key(|row| (row.poly.degree(), row.poly.len()));
    rows.truncate(MAX_MULTIPLIED);
    rows
}

/// Passes `outcome` on, and counts it as a success of `tactic` if it is a contradiction.
fn credit<T>(tactic: Tactic, outcome: Outcome<T>, cx: &Context) -> Outcome<T> {
    if matches!(outcome, Err(Failure::Unsat(_))) {
        cx.fired(tactic);
    }
    outcome
}
