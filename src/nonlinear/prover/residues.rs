//! Solving modulo small numbers, by trying all residues.
//!
//! An equation leaves its polynomial one residue. Two opposite inequalities that are closer together than the
//! modulus leave it a few. That is what `mod` by a constant has become by now.

use super::cases::{by_residues, refute_by_cases};
use super::system::{PolySystem, Row};
use crate::base::{Context, Failure, Outcome, Reasons, Stop, attempt};
use crate::divisibility::csp;
use crate::nonlinear::relax::definitions;
use crate::nonlinear::tuning::{MAX_MODULUS, RESIDUE_STEPS, SMALL_MODULI};
use crate::num::{Int, Monomial, Poly, Var};
use std::collections::BTreeSet;

/// `poly` is congruent to one of `0..=width`, other than those `excluded`.
struct Condition {
    row: Row,
    width: Int,
    excluded: Vec<Int>,
}

pub fn refute_by_residues(system: &PolySystem, cx: &Context) -> Outcome<()> {
    let equations = system.equations.iter().map(|row| (row.clone(), Int::ZERO));
    let mut conditions: Vec<Condition> = equations
        .chain(system.slabs())
        .map(|(row, width)| Condition { row, width, excluded: Vec::new() })
        .collect();
    for condition in &mut conditions {
        for other in
            system.disequations.iter().filter(|other| other.poly.varying() == condition.row.poly.varying())
        {
            condition.excluded.push(condition.row.poly.constant() - other.poly.constant());
            condition.row.reasons.add(&other.reasons);
        }
    }
    if conditions.iter().all(|condition| condition.row.poly.degree() < 2) {
        return Ok(());
    }
    let linear_terms = conditions
        .iter()
        .flat_map(|condition| condition.row.poly.varying())
        .filter(|term| term.0.degree() == 1);
    let stated = linear_terms
        .filter_map(|term| term.1.abs().to_i64())
        .filter(|modulus| (2..=MAX_MODULUS).contains(modulus));
    for modulus in stated.chain(SMALL_MODULI).collect::<BTreeSet<i64>>() {
        match attempt(cx, RESIDUE_STEPS, || {
            solve_modulo_number(system.vars, &conditions, modulus, cx).map(Some)
        }) {
            Err(Failure::Unsat(conflict)) if system.journal.is_kept() => {
                split_on_residues(system.restricted(&conflict), modulus, cx)?.map_or(Ok(()), Err)?;
            }
            outcome => _ = outcome?,
        }
    }
    Ok(())
}

/// The same refutation for a journal. Each variable in turn becomes a multiple of the modulus plus a residue, until
/// rounding finds the contradiction.
fn split_on_residues(system: PolySystem, size: i64, cx: &Context) -> Result<Option<Reasons>, Stop> {
    let own_vars = system.vars;
    refute_by_cases(system, usize::MAX, |system| {
        cx.tick(8 * system.rows().map(|row| row.poly.cost()).sum::<usize>())?;
        system.tidy()?;
        let is_residue = |row: &&Row| {
            system.vars > own_vars
                && row.poly.degree() == 1
                && row.poly.varying().len() == 2
                && row.poly.mentions(Var::new(system.vars - 1))
        };
        let solve = |row: &Row| {
            Some((row.reasons.clone(), definitions(&row.poly).find(|found| found.0.index() < own_vars)?))
        };
        if let Some((reasons, (var, value))) = system.equations.iter().filter(is_residue).find_map(solve) {
            return Ok(system.substitute(var, &value, &reasons).then(Vec::new));
        }
        let is_open = |term: &&(Monomial, Int)| !Int::from(size).divides(&term.1);
        let open = |row: &Row| {
            row.poly
                .varying()
                .iter()
                .filter(is_open)
                .flat_map(|term| term.0.vars())
                .copied()
                .filter(|var| var.index() < own_vars)
                .collect::<BTreeSet<Var>>()
        };
        let var = system
            .rows()
            .map(open)
            .filter(|scope| !scope.is_empty())
            .min_by_key(BTreeSet::len)
            .and_then(|mut scope| scope.pop_first());
        Ok(var.and_then(|var| by_residues(system, &Poly::var(var), size)))
    })
}

fn solve_modulo_number(vars: usize, conditions: &[Condition], size: i64, cx: &Context) -> Outcome<()> {
    let modulus = Int::from(size);
    let binding = conditions
        .iter()
        .filter(|condition| &condition.width + 1 - Int::from(condition.excluded.len()) < modulus);
    let mut tests: Vec<(Poly, &Condition)> =
        binding.map(|condition| (condition.row.poly.map(|a| a.modulo(&modulus)), condition)).collect();
    let passes = |(poly, condition): &(Poly, &Condition), point: &[Int]| {
        cx.spend(poly.len());
        let values =
            std::iter::successors(Some(poly.eval(point).modulo(&modulus)), |value| Some(value + &modulus));
        values.take_while(|value| *value <= condition.width).any(|value| !condition.excluded.contains(&value))
    };
    if let Some(test) = tests.extract_if(.., |test| test.0.degree() == 0).find(|test| !passes(test, &[])) {
        return Err(test.1.row.reasons.clone().into());
    }
    let scopes: Vec<Vec<Var>> =
        tests.iter().map(|test| test.0.vars().collect::<BTreeSet<_>>().into_iter().collect()).collect();
    let mut domains = vec![vec![Int::ZERO]; vars];
    for var in scopes.iter().flatten() {
        cx.tick(size as usize)?;
        domains[var.index()] = (0..size).map(Int::from).collect();
    }
    match csp::solve(&domains, &scopes, |i, point| passes(&tests[i], point), cx)? {
        Ok(_) => Ok(()),
        Err(conflict) => Err(Reasons::union(conflict.iter().map(|i| &tests[i].1.row.reasons)).into()),
    }
}
