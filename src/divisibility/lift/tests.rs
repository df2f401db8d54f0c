use super::careful::lift_carefully;
use super::greedy::{Lift, lift_greedily};
use crate::base::{Context, Counter, property};
use crate::divisibility::local::solver::solve_locally;
use crate::divisibility::system::module::modules_of;
use crate::divisibility::system::peel::{Peeling, Straightened};
use crate::divisibility::system::simplify::simplify;
use crate::divisibility::system::tests::{holds, random_system, simplified_system, solutions};
use crate::num::Changes;

#[test]
fn careful_lifting_finds_a_model_of_every_increasing_system() {
    let cx = Context::default();
    property(2000, |random| {
        let mut system = random_system(random);
        system.non_divisibilities.clear();
        if simplify(&mut system, &mut Changes::default(), &cx).is_err() || system.has_absolute_value() {
            return;
        }
        let peeling = Peeling::new(&system, &modules_of(&system, &cx).unwrap(), &cx).unwrap();
        if peeling.has_increasing_order() && solve_locally(&system, &cx).unwrap().solutions().is_some() {
            let Straightened { system: straight, way_back } = peeling.straighten(&system, &cx).unwrap();
            let point = lift_carefully(&straight, &cx).unwrap().unwrap_or_else(|| panic!("{straight:?}"));
            assert!(holds(&system, &way_back.restore(point)));
        }
    });
    assert!(cx.counted(Counter::CarefulLifts) > 100);
}

#[test]
fn greedy_lifting_gives_only_models_and_finds_most_that_brute_force_does() {
    let (cx, mut satisfiable, mut lifted) = (Context::default(), 0, 0);
    property(1000, |random| {
        let Some(system) = simplified_system(random, &cx) else { return };
        satisfiable += usize::from(solutions(&system, 4).next().is_some());
        if let Lift::Model(point) = lift_greedily(&system, &cx).unwrap() {
            assert!(holds(&system, &point), "{system:?} at {point:?}");
            lifted += 1;
        }
    });
    assert!(2 * lifted > satisfiable && satisfiable > 100, "{lifted} of {satisfiable}");
}
