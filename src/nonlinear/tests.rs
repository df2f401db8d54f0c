use super::linearise::{Aim, linearise};
use super::product::{Bounds, Factor, Product};
use super::prover::refute;
use super::relax::Relaxation;
use crate::base::{Choices, Context, Reasons, costly, property};
use crate::divisibility::Resolution;
use crate::graph::{Form, NodeId};
use crate::num::{Int, Linear, Var, grid};
use crate::theory::Predicate::*;
use crate::theory::{LemmaQueue, Predicate, TaggedPredicate};

type Constraints = Vec<TaggedPredicate>;

/// Constraints over three variables and two products of them, which are the variables 3 and 4.
fn conjunction(random: &mut Choices) -> (Constraints, impl Fn(&[Int]) -> Vec<Int> + use<>) {
    let factors = [3, 4].map(|vars| [(); 2].map(|()| Linear::var(Var::new(random.below(vars)))));
    let mut constraints: Vec<_> = factors
        .iter()
        .zip(3..)
        .map(|([x, y], m)| TaggedPredicate {
            predicate: Predicate::Product { result: Linear::var(Var(m)), left: x.clone(), right: y.clone() },
            reasons: Reasons::none(),
        })
        .collect();
    for tag in 0..random.range(2, 5) as usize {
        let mut form = || {
            let terms = (0..random.range(1, 2))
                .map(|_| (Var::new(random.below(5)), random.pick(&[1, -1, 1, -1, 2, -3]).into()));
            Linear::new(terms.collect(), random.pick(&[0, 0, 0, 1, -1, -2, 5]).into())
        };
        let [f, g] = [form(), form()];
        let options = [
            NonNegative(f.clone()),
            NonNegative(&f - &g),
            Zero(&f - &g),
            NonZero(f.clone()),
            Divides { divisor: f.clone(), multiple: g.clone() },
            DoesNotDivide { divisor: f.clone(), multiple: g.clone() },
            Gcd { result: Linear::number(1), left: f, right: g },
        ];
        constraints.push(TaggedPredicate {
            predicate: options[random.pick(&[0, 0, 1, 1, 2, 2, 3, 4, 5, 6])].clone(),
            reasons: Reasons::single(tag),
        });
    }
    let complete = move |point: &[Int]| {
        let mut point = point.to_vec();
        factors.iter().for_each(|[x, y]| point.push(x.eval(&point) * y.eval(&point)));
        point
    };
    (constraints, complete)
}

fn all_hold<'a>(mut constraints: impl Iterator<Item = &'a TaggedPredicate>, point: &[Int]) -> bool {
    constraints.all(|constraint| constraint.predicate.map(|form| form.eval(point)).holds())
}

#[test]
fn the_prover_refutes_only_what_has_no_solution_and_most_of_that() {
    let (cx, mut empty, mut refuted) = (Context::default(), 0, 0);
    let total = property(costly(600), |random| {
        let (constraints, complete) = conjunction(random);
        empty += usize::from(!grid(3, -7, 7).any(|point| all_hold(constraints.iter(), &complete(&point))));
        if let Some(Some(conflict)) = cx.within(500_000, || refute(&constraints, 8, &cx)).unwrap() {
            let core = || constraints.iter().filter(|constraint| constraint.reasons.is_subset(&conflict));
            assert!(!grid(3, -7, 7).any(|point| all_hold(core(), &complete(&point))), "{constraints:?}");
            refuted += 1;
        }
    });
    assert!(refuted > total / 12 && refuted * 10 >= empty * 8, "{refuted} of {empty}");
}

#[test]
fn an_exact_relaxation_decides_as_brute_force_does() {
    let (cx, mut counts) = (Context::default(), [0, 0]);
    property(3000, |random| {
        let (constraints, complete) = conjunction(random);
        let Some(relaxation) = Relaxation::new(5, &constraints, None, &cx).unwrap() else { return };
        match cx.within(3_000_000, || relaxation.decide(8, 100_000, &cx)).unwrap() {
            Some(Resolution::Model(point)) => {
                assert!(all_hold(constraints.iter(), &point), "{constraints:?} at {point:?}");
                counts[0] += 1;
            }
            Some(Resolution::Conflict(conflict)) => {
                let core = || constraints.iter().filter(|constraint| constraint.reasons.is_subset(&conflict));
                assert!(!grid(3, -7, 7).any(|point| all_hold(core(), &complete(&point))), "{constraints:?}");
                counts[1] += 1;
            }
            _ => {}
        }
    });
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn linearisation_is_valid_and_rules_its_point_out() {
    let cx = Context::default();
    property(2000, |random| {
        let point: Vec<Int> = [6, 6, 6, 40, 40].map(|size| random.range(-size, size).into()).into();
        let shapes = [[3, 0, random.below(2)], [4, random.below(3), 2]];
        let mut factor = |i: usize| Factor {
            is_narrow: random.below(6) == 0,
            bounds: Bounds { lower: Some(&point[i] - random.range(0, 3)), upper: None },
            ..Factor::new(Form::var(NodeId::new(i)), point[i].clone())
        };
        let products = shapes.map(|[m, x, y]| Product { m: factor(m), x: factor(x), y: factor(y) });
        let mut lemmas = LemmaQueue::default();
        linearise(&products, Aim::Verdict, &mut lemmas, &cx).unwrap();
        assert_eq!(!lemmas.all_hold_at(&point), products.iter().any(Product::is_broken));
        for mut other in grid(3, -4, 4) {
            for [_, x, y] in shapes {
                other.push(&other[x] * &other[y]);
            }
            assert!(lemmas.all_hold_at(&other), "{lemmas:?} at {other:?}");
        }
    });
}
