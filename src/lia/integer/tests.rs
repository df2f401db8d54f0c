use super::conjunction::solve_conjunction;
use super::cuts::{gcd_test, gomory_cut};
use super::refine::fractional_rows;
use crate::base::{Context, Counter, Reasons, property};
use crate::lia::constraint::Constraint;
use crate::lia::polyhedron::{Polyhedron, var_of};
use crate::lia::simplex::Side;
use crate::lia::simplex::implied::RowView;
use crate::num::{Int, Linear, grid};

#[test]
fn conjunctions_and_their_conflicts_agree_with_brute_force() {
    let cx = Context::default();
    property(1500, |random| {
        let mut forms = Vec::new();
        for _ in 0..random.range(1, 4) {
            // Thin slabs make the rational relaxation misleading.
            let form = Linear::random(random, 3, 9);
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
    });
    assert!(cx.counted(Counter::LatticeSearches) > 100);
}

#[test]
fn extremes_bound_every_integer_point_and_are_tight_in_a_box() {
    let cx = Context::default();
    property(300, |random| {
        let unit = |i: usize, sign: i64| Linear::dense((0..3).map(|j| i64::from(i == j) * sign), 4);
        let mut forms: Vec<_> = (0..6).map(|n| unit(n / 2, [1, -1][n % 2])).collect();
        let cuts = random.below(3);
        forms.extend((0..cuts).map(|_| Linear::random(random, 3, 5)));
        let rows: Vec<_> = forms.iter().map(|form| Constraint::new(form.clone(), &Reasons::none())).collect();
        let (mut polyhedron, goal) = (Polyhedron::new(3, &rows, &cx), Linear::random(random, 3, 5));
        let inside = grid(3, -4, 4).filter(|point| forms.iter().all(|form| !form.eval(point).is_negative()));
        if let Some(best) = inside.map(|point| goal.eval(&point)).max() {
            assert!(polyhedron.check(&cx).unwrap().is_ok());
            let bound = polyhedron.extreme(&goal, Side::Upper, &cx).unwrap().unwrap().value;
            assert!(bound == best || (cuts > 0 && bound > best));
        }
    });
}

#[test]
fn what_a_row_says_holds_at_every_integer_point() {
    let (cx, mut counts) = (Context::default(), [0; 3]);
    property(1500, |random| {
        let mut forms: Vec<_> = (0..6)
            .map(|n| Linear::dense((0..3).map(|j| i64::from(n / 2 == j) * [1, -1][n % 2]), 4))
            .collect();
        for _ in 0..2 {
            let form = Linear::random(random, 3, 9);
            forms.extend([-&form + &Int::from(random.range(0, 2)), form]);
        }
        let rows: Vec<_> = forms.iter().map(|form| Constraint::new(form.clone(), &Reasons::none())).collect();
        let mut polyhedron = Polyhedron::new(3, &rows, &cx);
        if polyhedron.check(&cx).unwrap().is_err() {
            return;
        }
        let simplex = &polyhedron.simplex;
        let points: Vec<_> =
            grid(3, -4, 4).filter(|point| forms.iter().all(|form| !form.eval(point).is_negative())).collect();
        for row in fractional_rows(simplex) {
            if gcd_test(simplex, row).is_some() {
                assert_eq!(points.first(), None, "{forms:?}");
                counts[0] += 1;
            }
            if let Some(cut) = gomory_cut(simplex, row) {
                assert!(
                    points.iter().all(|point| !cut.form.rename(var_of).eval(point).is_negative()),
                    "{forms:?}"
                );
                counts[1] += 1;
            }
        }
        for (row, push) in simplex.tableau.rows().iter().flat_map(|row| Side::BOTH.map(|push| (row, push))) {
            let view = RowView {
                summands: row.entries.iter().map(|entry| (entry.var, &entry.coefficient)),
                basic: row.basic,
                denominator: &row.denominator,
            };
            view.propagate(
                simplex,
                push,
                |_| true,
                |var, side, bound| {
                    let form = simplex.form(var).rename(var_of);
                    assert!(
                        points.iter().all(|point| form.eval(point).cmp(&bound) != side.beyond()),
                        "{forms:?}"
                    );
                    counts[2] += 1;
                },
            );
        }
    });
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}
