use super::avoid::{Avoidance, avoid};
use super::solver::{LocalOutcome, solve_locally};
use crate::base::{Context, Reasons, property};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::num::{Int, Linear, grid};

#[test]
fn local_solutions_exist_exactly_when_brute_force_finds_one() {
    let cx = Context::default();
    let mut failures = 0;
    property(600, |random| {
        let mut system = System::over(2);
        let mut form =
            || std::iter::repeat_with(|| Linear::random(random, 2, 3)).find(|form| !form.is_zero()).unwrap();
        system.divisibilities =
            (0..3).map(|_| DivisibilityFact::new(form(), form(), &Reasons::none())).collect();
        let solves = |prime: &Int, point: &[Int]| {
            system.divisibilities.iter().all(|fact| {
                let value = fact.divisor.eval(point);
                !value.is_zero() && prime.pow(value.valuation(prime)).divides(&fact.multiple.eval(point))
            })
        };
        match solve_locally(&system, &cx).unwrap() {
            LocalOutcome::Solved(solutions) => {
                assert!(solutions.iter().all(|solution| solves(&solution.prime, &solution.point)))
            }
            LocalOutcome::Failed(failed) => {
                assert!(!grid(2, -32, 32).any(|point| solves(&failed.prime, &point)), "{system:?}");
                failures += 1;
            }
        }
    });
    assert!(failures > 30);
}

#[test]
fn subspaces_are_avoided_exactly_when_they_leave_a_point() {
    let (cx, mut covered) = (Context::default(), 0);
    property(500, |random| {
        let size = random.pick(&[2, 3]);
        let prime = Int::from(size);
        let mut form = || Linear::random(random, 3, 3).map(|a| a.modulo(&prime));
        let mut subspaces: Vec<Vec<Linear>> =
            (0..8).map(|i| (0..1 + i % 2).map(|_| form()).collect()).collect();
        subspaces.retain(|forms| !forms.iter().any(Linear::is_constant));
        let is_inside =
            |i: usize, point: &[Int]| subspaces[i].iter().all(|form| prime.divides(&form.eval(point)));
        match avoid(3, &subspaces, &prime, &cx).unwrap() {
            Avoidance::Point(point) => assert!(!(0..subspaces.len()).any(|i| is_inside(i, &point))),
            Avoidance::Cover(cover) => {
                assert!(grid(3, 0, size - 1).all(|point| cover.iter().any(|i| is_inside(i, &point))));
                covered += 1;
            }
        }
    });
    assert!(covered > 20);
}
