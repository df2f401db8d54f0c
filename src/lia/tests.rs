use super::*;
use crate::base::{Context, Counter, Random, Reasons};
use crate::num::{Int, Linear, grid};

#[test]
fn conjunctions_and_their_conflicts_agree_with_brute_force() {
    let (mut random, cx) = (Random::new(7), Context::default());
    for _ in 0..1500 {
        let mut forms = Vec::new();
        for _ in 0..random.range(1, 4) {
            // Thin slabs make the rational relaxation misleading.
            let form = Linear::random(&mut random, 3, 9);
            forms.extend((random.below(4) > 0).then(|| -&form + &Int::from(random.range(0, 3))));
            forms.push(form);
        }
        let rows =
            forms.iter().enumerate().map(|(i, form)| Constraint::new(form.clone(), &Reasons::single(i)));
        match solve_conjunction(3, rows.collect(), Vec::new(), &cx).unwrap() {
            Ok(point) => assert!(forms.iter().all(|form| !form.eval(&point).is_negative()), "{forms:?}"),
            Err(conflict) => {
                let breaks = |point: &[Int]| conflict.iter().any(|i| forms[i].eval(point).is_negative());
                assert!(grid(3, -12, 12).all(|point| breaks(&point)), "{forms:?}");
            }
        }
    }
    assert!(cx.counted(Counter::LatticeSearches) > 100);
}

#[test]
fn extremes_bound_every_integer_point_and_are_tight_in_a_box() {
    let (mut random, cx) = (Random::new(8), Context::default());
    for _ in 0..300 {
        let unit = |i: usize, sign: i64| Linear::dense((0..3).map(|j| i64::from(i == j) * sign), 4);
        let mut forms: Vec<_> = (0..6).map(|n| unit(n / 2, [1, -1][n % 2])).collect();
        let cuts = random.below(3);
        forms.extend((0..cuts).map(|_| Linear::random(&mut random, 3, 5)));
        let rows: Vec<_> = forms.iter().map(|form| Constraint::new(form.clone(), &Reasons::none())).collect();
        let (mut polyhedron, goal) = (Polyhedron::new(3, &rows, &cx), Linear::random(&mut random, 3, 5));
        let inside = grid(3, -4, 4).filter(|point| forms.iter().all(|form| !form.eval(point).is_negative()));
        if let Some(best) = inside.map(|point| goal.eval(&point)).max() {
            assert!(polyhedron.check(&cx).unwrap().is_ok());
            let (bound, _) = polyhedron.extreme(&goal, Side::Upper, &cx).unwrap().unwrap();
            assert!(bound == best || (cuts > 0 && bound > best));
        }
    }
}
