use super::compare::compare_modules;
use super::csp;
use super::deduce::solve_locally_early;
use super::finite::FiniteSearch;
use super::repair::repair;
use super::sizes::propagate_intervals;
use crate::base::{Context, catch_conflict, property};
use crate::divisibility::system::checks::checks_of;
use crate::divisibility::system::facts::System;
use crate::divisibility::system::finding::Findings;
use crate::divisibility::system::module::modules_of;
use crate::divisibility::system::tests::{assert_refutes, holds, simplified_system, solutions};
use crate::lia::Side;
use crate::num::{Int, Linear, Var, grid};

#[test]
fn the_finite_domain_search_agrees_with_brute_force() {
    let (cx, mut refuted) = (Context::default(), 0);
    property(500, |random| {
        let forms: Vec<Linear> =
            (0..6).map(|_| Linear::random(random, 4, 4)).filter(|form| !form.is_constant()).collect();
        let passes = |i: usize, point: &[Int]| forms[i].eval(point).modulo(&7.into()) < Int::from(2);
        let scopes: Vec<Vec<Var>> = forms.iter().map(|form| form.vars().collect()).collect();
        match csp::solve(&vec![(0..3).map(Int::from).collect(); 4], &scopes, passes, &cx).unwrap() {
            Ok(point) => assert!((0..forms.len()).all(|i| passes(i, &point))),
            Err(conflict) => {
                assert!(grid(4, 0, 2).all(|point| !conflict.iter().all(|i| passes(i, &point))));
                refuted += 1;
            }
        }
    });
    assert!(refuted > 50);
}

#[test]
fn intervals_hold_every_solution_and_sweeping_them_is_exact() {
    let (cx, mut refuted) = (Context::default(), 0);
    property(1500, |random| {
        let Some(system) = simplified_system(random, &cx) else { return };
        let sweep = propagate_intervals(&system, &[], &Findings::default(), &cx).and_then(|intervals| {
            for (point, var) in
                solutions(&system, 5).flat_map(|point| (0..3).map(move |var| (point.clone(), var)))
            {
                let is_within = |side: Side| {
                    intervals
                        .of_var(Var::new(var), side)
                        .is_none_or(|bound| point[var].cmp(&bound.value) != side.beyond())
                };
                assert!(Side::BOTH.into_iter().all(is_within), "{system:?} at {point:?}");
            }
            FiniteSearch::new(3, &checks_of(&system), &intervals).search(9, &cx)
        });
        match catch_conflict(sweep).unwrap() {
            Ok(point) => assert!(point.is_none_or(|point| holds(&system, &point)), "{system:?}"),
            Err(conflict) => {
                assert_refutes(&conflict, &system);
                refuted += 1;
            }
        }
    });
    assert!(refuted > 30);
}

#[test]
fn deductions_hold_at_every_solution() {
    let (cx, mut count) = (Context::default(), 0);
    property(1000, |random| {
        let Some(system) = simplified_system(random, &cx) else { return };
        let modules = modules_of(&system, &cx).unwrap();
        let findings = Findings::default();
        let mut derived = Vec::new();
        let equation = solve_locally_early(&system, 1 << 20, &mut derived, &findings, &cx)
            .and_then(|()| compare_modules(&system, &modules, &mut derived, &findings, &cx));
        match catch_conflict(equation).unwrap() {
            Err(conflict) => assert_refutes(&conflict, &system),
            Ok(equation) => {
                count += derived.len();
                let implied = System {
                    equations: Vec::from_iter(equation),
                    divisibilities: derived,
                    ..System::default()
                };
                assert!(solutions(&system, 5).all(|point| holds(&implied, &point)), "{system:?} {implied:?}");
            }
        }
    });
    assert!(count > 50);
}

#[test]
fn repair_gives_only_models() {
    let (cx, mut repaired) = (Context::default(), 0);
    property(500, |random| {
        let Some(system) = simplified_system(random, &cx) else { return };
        match catch_conflict(repair(&system, 5, &cx)).unwrap() {
            Ok(Some(point)) => {
                assert!(holds(&system, &point), "{system:?}");
                repaired += 1;
            }
            Ok(None) => {}
            Err(conflict) => assert_refutes(&conflict, &system),
        }
    });
    assert!(repaired > 50);
}
