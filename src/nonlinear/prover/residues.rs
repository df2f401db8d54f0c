//! Solving modulo small numbers, by trying all residues.
//!
//! An equation leaves its polynomial one residue. Two opposite inequalities that are closer together than the
//! modulus leave it a few. That is what `mod` by a constant has become by now.

use super::system::{PolySystem, Row};
use crate::base::{Context, Outcome, Reasons, attempt};
use crate::divisibility::csp;
use crate::nonlinear::tuning::{MAX_MODULUS, RESIDUE_STEPS, SMALL_MODULI};
use crate::num::{Int, Poly, Var};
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
        attempt(cx, RESIDUE_STEPS, || solve_modulo_number(system.vars, &conditions, modulus, cx).map(Some))?;
    }
    Ok(())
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
