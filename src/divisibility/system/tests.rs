//! Random systems and a brute-force oracle for them, which the tests of the other folders share.

use super::facts::{DivisibilityFact, GcdFact, System};
use super::module::{Module, modules_of};
use super::peel::{Peeling, Straightened};
use super::simplify::simplify;
use crate::base::{Choices, Context, Reasons, catch_conflict, property};
use crate::lia::Constraint;
use crate::num::{Changes, Int, Linear, Var, grid};

/// Whether `point` is a model, by the definitions alone.
pub fn holds(system: &System, point: &[Int]) -> bool {
    let at = |form: &Linear| form.eval(point);
    let divides = |fact: &DivisibilityFact| at(&fact.divisor).divides(&at(&fact.multiple));
    system.inequalities.iter().all(|row| !at(&row.form).is_negative())
        && system.equations.iter().all(|row| at(&row.form).is_zero())
        && system.disequations.iter().all(|row| !at(&row.form).is_zero())
        && system.divisibilities.iter().all(divides)
        && !system.non_divisibilities.iter().any(divides)
        && system.gcds.iter().all(|gcd| at(&gcd.result) == at(&gcd.left).gcd(&at(&gcd.right)))
}

/// A few constraints of any kind on three variables, each under a tag of its own.
pub fn random_system(random: &mut Choices) -> System {
    let mut system = System::over(3);
    for tag in 0..random.range(2, 6) as usize {
        let kind = random.below(12);
        let reasons = Reasons::single(tag);
        let [f, g, h] = [(); 3].map(|()| Linear::random(random, 3, 3));
        match kind {
            0..=2 => system.inequalities.push(Constraint::new(f, &reasons)),
            3 => system.disequations.push(Constraint::new(f, &reasons)),
            4..=7 => system.divisibilities.push(DivisibilityFact::new(f, g, &reasons)),
            8 => system.non_divisibilities.push(DivisibilityFact::new(f, g, &reasons)),
            9 => system.add_gcd(GcdFact::new(h, f, g, &reasons)),
            _ => system.add_gcd(GcdFact::new(Linear::number(random.range(1, 4)), f, g, &reasons)),
        }
    }
    // Tight bounds on single variables bring the tactics into play, whose reasons are easy to get wrong.
    for tag in 6..6 + 2 * random.below(5) {
        let var = Linear::var(Var::new(random.below(3)));
        let sign = Int::from([1, -1][tag % 2]);
        system
            .inequalities
            .push(Constraint::new(&var * &sign + &Int::from(random.range(-2, 5)), &Reasons::single(tag)));
    }
    system
}

#[test]
fn a_module_holds_only_multiples_of_its_divisor() {
    let cx = Context::default();
    property(200, |random| {
        let system = random_system(random);
        let modules = modules_of(&system, &cx).unwrap();
        for point in grid(3, -5, 5).filter(|point| holds(&system, point)) {
            for module in &modules {
                assert!(
                    module
                        .multiples
                        .basis()
                        .all(|member| module.divisor.eval(&point).divides(&member.value.eval(&point)))
                );
            }
        }
    });
}

/// The points of a box around zero that satisfy `system`, which has three variables.
pub fn solutions(system: &System, radius: i64) -> impl Iterator<Item = Vec<Int>> + '_ {
    grid(3, -radius, radius).filter(|point| holds(system, point))
}

/// Checks that the constraints behind `conflict` have no solution near zero.
pub fn assert_refutes(conflict: &Reasons, system: &System) {
    let core = system.following_from(conflict);
    assert_eq!(solutions(&core, 6).next(), None, "{core:?}");
}

/// A random system in normal form that has three variables still, if it comes out so.
pub fn simplified_system(random: &mut Choices, cx: &Context) -> Option<System> {
    let mut system = random_system(random);
    simplify(&mut system, &mut Changes::default(), cx).ok()?;
    (system.vars == 3 && !system.has_absolute_value()).then_some(system)
}

#[test]
fn the_normal_form_has_the_same_solutions() {
    let (cx, mut refuted) = (Context::default(), 0);
    property(500, |random| {
        let system = random_system(random);
        let (mut simple, mut changes) = (system.clone(), Changes::default());
        if let Err(conflict) = catch_conflict(simplify(&mut simple, &mut changes, &cx)).unwrap() {
            refuted += 1;
            return assert_refutes(&conflict, &system);
        }
        if simple.vars > 4 {
            return;
        }
        for mut point in grid(simple.vars, -3, 3) {
            let expected = holds(&simple, &point);
            changes.restore_point(&mut point);
            assert_eq!(holds(&system, &point), expected, "{system:?} at {point:?}");
        }
    });
    assert!(refuted > 20);
}

#[test]
fn a_peeled_system_is_increasing_and_has_the_same_solutions() {
    let (cx, mut peeled) = (Context::default(), 0);
    property(1000, |random| {
        let Some(system) = simplified_system(random, &cx) else { return };
        let peeling = Peeling::new(&system, &modules_of(&system, &cx).unwrap(), &cx).unwrap();
        if peeling.has_increasing_order() {
            peeled += 1;
            let Straightened { system: straight, way_back } = peeling.straighten(&system, &cx).unwrap();
            assert!(modules_of(&straight, &cx).unwrap().iter().all(Module::is_increasing));
            assert!(
                grid(3, -3, 3)
                    .all(|point| holds(&straight, &point) == holds(&system, &way_back.restore(point)))
            );
        }
    });
    assert!(peeled > 50);
}
