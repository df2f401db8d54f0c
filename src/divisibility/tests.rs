use super::leaf::{lift_carefully, solve_locally};
use super::peel::Peeling;
use super::*;
use crate::base::{Counter, Random, Tactics};
use crate::lia::Constraint;
use crate::num::{Changes, Int, Linear, Var, grid};

pub fn holds(system: &System, point: &[Int]) -> bool {
    let at = |form: &Linear| form.eval(point);
    let divides = |fact: &Fact<2>| at(&fact.forms[0]).divides(&at(&fact.forms[1]));
    system.inequalities.iter().all(|row| !at(&row.form).is_negative())
        && system.equations.iter().all(|row| at(&row.form).is_zero())
        && system.disequations.iter().all(|row| !at(&row.form).is_zero())
        && system.divisibilities.iter().all(divides)
        && !system.non_divisibilities.iter().any(divides)
        && system.gcds.iter().all(|Fact { forms: [h, f, g], .. }| at(h) == at(f).gcd(&at(g)))
}

fn random_system(random: &mut Random) -> System {
    let mut system = System { vars: 3, ..System::default() };
    for tag in 0..random.range(2, 6) as usize {
        let (kind, reasons) = (random.below(12), Reasons::single(tag));
        let [f, g, h] = [(); 3].map(|()| Linear::random(random, 3, 3));
        match kind {
            0..=2 => system.inequalities.push(Constraint::new(f, &reasons)),
            3 => system.disequations.push(Constraint::new(f, &reasons)),
            4..=7 => system.divisibilities.push(Fact::new([f, g], &reasons)),
            8 => system.non_divisibilities.push(Fact::new([f, g], &reasons)),
            9 => system.add_gcd([h, f, g], &reasons),
            _ => system.add_gcd([Linear::number(random.range(1, 4)), f, g], &reasons),
        }
    }
    // Tight bounds on single variables bring the tactics into play, whose reasons are easy to get wrong.
    for tag in 6..6 + 2 * random.below(5) {
        let (var, sign) = (Linear::var(Var::new(random.below(3))), Int::from([1, -1][tag % 2]));
        system
            .inequalities
            .push(Constraint::new(&var * &sign + &Int::from(random.range(-2, 5)), &Reasons::single(tag)));
    }
    system
}

#[test]
fn the_oracle_agrees_with_brute_force_with_and_without_tactics() {
    let mut random = Random::new(9);
    let (mut refuted, mut undecided) = (0, 0);
    for _ in 0..std::env::var("BEZOUT_CASES").map_or(3000, |cases| cases.parse().unwrap()) {
        let system = random_system(&mut random);
        let mut verdicts = Vec::new();
        for tactics in [Tactics::ALL, Tactics::NONE] {
            let mut cx = Context::default();
            cx.tactics = tactics;
            match cx.within(3_000_000, || consult(&system, 100_000, random.below(2) == 0, &cx)).unwrap() {
                Some(Answer::Model(point)) => {
                    assert!(holds(&system, &point), "{system:?} at {point:?}");
                    verdicts.push(true);
                }
                Some(Answer::Conflict(conflict)) => {
                    let core = system.filtered(|_, reasons| reasons.is_subset(&conflict));
                    assert!(!grid(3, -9, 9).any(|point| holds(&core, &point)), "{core:?}");
                    verdicts.push(false);
                    refuted += 1;
                }
                Some(Answer::Satisfiable) => panic!("no model for {system:?}"),
                None => undecided += 1,
            }
        }
        assert!(verdicts.windows(2).all(|pair| pair[0] == pair[1]), "{system:?}");
    }
    assert!(refuted > 300 && undecided < refuted / 50, "{refuted} refuted, {undecided} undecided");
}

#[test]
fn local_solutions_exist_exactly_when_brute_force_finds_one() {
    let (mut random, cx) = (Random::new(10), Context::default());
    let mut failures = 0;
    for _ in 0..600 {
        let mut system = System { vars: 2, ..System::default() };
        let mut form = || {
            std::iter::repeat_with(|| Linear::random(&mut random, 2, 3)).find(|form| !form.is_zero()).unwrap()
        };
        system.divisibilities = (0..3).map(|_| Fact::new([form(), form()], &Reasons::none())).collect();
        let solves = |prime: &Int, point: &[Int]| {
            system.divisibilities.iter().all(|Fact { forms: [f, g], .. }| {
                let value = f.eval(point);
                !value.is_zero() && prime.pow(value.valuation(prime)).divides(&g.eval(point))
            })
        };
        match solve_locally(&system, &cx).unwrap() {
            Ok(solutions) => {
                assert!(solutions.iter().all(|solution| solves(&solution.prime, &solution.point)))
            }
            Err(failed) => {
                assert!(!grid(2, -32, 32).any(|point| solves(&failed.prime, &point)), "{system:?}");
                failures += 1;
            }
        }
    }
    assert!(failures > 30);
}

#[test]
fn careful_lifting_finds_a_model_of_every_increasing_system() {
    let (mut random, cx) = (Random::new(11), Context::default());
    for _ in 0..2000 {
        let mut system = random_system(&mut random);
        system.non_divisibilities.clear();
        if system.simplify(&mut Changes::default(), &cx).is_err()
            || system.gcds.iter().any(|gcd| gcd.forms[2].is_zero())
        {
            continue;
        }
        let peeling = Peeling::new(&system, &system.modules(&cx).unwrap(), &cx).unwrap();
        if peeling.remaining.is_empty() && solve_locally(&system, &cx).unwrap().is_ok() {
            let (straight, restore) = peeling.straighten(&system, &cx).unwrap();
            assert!(holds(
                &system,
                &restore(lift_carefully(&straight, &cx).unwrap().unwrap_or_else(|| panic!("{straight:?}")))
            ));
        }
    }
    assert!(cx.counted(Counter::CarefulLifts) > 100);
}

#[test]
fn a_module_holds_only_multiples_of_its_divisor() {
    let (mut random, cx) = (Random::new(12), Context::default());
    for _ in 0..200 {
        let system = random_system(&mut random);
        let modules = system.modules(&cx).unwrap();
        for point in grid(3, -5, 5).filter(|point| holds(&system, point)) {
            for module in &modules {
                assert!(
                    module
                        .multiples
                        .basis()
                        .all(|(form, _)| module.divisor.eval(&point).divides(&form.eval(&point)))
                );
            }
        }
    }
}
