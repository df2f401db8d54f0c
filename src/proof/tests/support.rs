//! Making the constants of a test, and putting a step before the checker.

use crate::proof::calculus::{Head, Justification, Number, Prop, StepId, Steps, Store, VERSION, write};
use crate::term::{Function, Sort, Terms, Uninterpreted};

/// Symbols with one integer constant for each of `names`.
pub fn integer_symbols<const N: usize>(names: [&str; N]) -> (Terms, [Function; N]) {
    let mut symbols = Terms::default();
    let constants = names.map(|name| symbols.declare(name, &[], Sort::Int));
    (symbols, constants)
}

pub fn call(store: &mut Store, function: Function, arguments: &[&Number]) -> Number {
    store.apply(Head::Call(Uninterpreted::Declared(function)), arguments)
}

/// Asserts that the checker accepts `step` and all below it, and that the clause that it gets is a part of `clause`.
/// The script is `declarations` and a check.
///
/// The checker wants a refutation, so the negation of each literal is taken on trust, and nothing else may be.
#[track_caller]
pub fn assert_checked(steps: &mut Steps, step: StepId, clause: &[Prop], declarations: &str) {
    let mut hints: Vec<StepId> =
        clause.iter().map(|&literal| steps.add([!literal], Justification::Hole("denial"))).collect();
    hints.push(step);
    let root = steps.propagate([], hints);
    let symbols = steps.terms.symbols;
    let lines = write(steps, root, &|function| symbols.declaration(function).name.to_string()).lines;
    let proof = format!("(bezout-proof {VERSION}\n(refutation 1\n{lines}))");
    match bezout_check::Checker::default().check(&format!("{declarations}(check-sat)"), &proof) {
        Ok(report) => assert!(report.holes.keys().all(|kind| kind == "denial"), "{proof}"),
        Err(error) => panic!("{error}\n{proof}"),
    }
}
