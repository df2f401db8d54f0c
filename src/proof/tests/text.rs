//! Which steps the text of a refutation has.

use super::support::{call, integer_symbols};
use crate::proof::calculus::{Holes, Justification, Number, StepId, Steps, Store, Written, write};

fn text(steps: &Steps, root: StepId) -> Written {
    write(steps, root, &|function| steps.terms.symbols.declaration(function).name.to_string())
}

#[test]
fn only_what_the_root_rests_on_is_written() {
    let (symbols, constants) = integer_symbols(["x", "unused"]);
    let steps = &mut Steps::new(Store::new(&symbols));
    let [atom, unused] = constants.map(|constant| {
        let term = call(&mut steps.terms, constant, &[]);
        steps.terms.at_least(&term, &Number::of(3))
    });
    steps.assume(unused);
    let pending = steps.add([atom], Justification::Pending(0));
    let denial = steps.add([!atom], Justification::Hole("theory"));
    let root = steps.propagate([], [pending, denial]);
    let assumption = steps.assume(atom);
    steps.justify(pending, Justification::Same(assumption));
    let expected = "(f0 x () Int)\n(t0 f0)\n(t1 >= (+ -3 1 t0))\n\
                    (0 hole theory (-t1))\n(1 assume t1)\n(2 propagate () 1 0)\n";
    let Written { lines, holes } = text(steps, root);
    assert_eq!(lines, expected);
    assert_eq!(holes, Holes::from([("theory", 1)]));
}

#[test]
fn a_circle_of_steps_is_cut_by_a_hole() {
    let (symbols, []) = integer_symbols([]);
    let steps = &mut Steps::new(Store::new(&symbols));
    let root = steps.add([], Justification::Pending(0));
    let inner = steps.propagate([], [root]);
    steps.justify(root, Justification::Propagate([inner].into()));
    let expected = "(0 hole circular ())\n(1 propagate () 0)\n";
    let Written { lines, holes } = text(steps, root);
    assert_eq!(lines, expected);
    assert_eq!(holes, Holes::from([("circular", 1)]));
}
