//! Taking a gcd through the conditional steps of an unrolled Euclidean loop.
//!
//! After one step of the subtracting algorithm, the pair is `ite(c, a - b, a)` and `ite(c, b, b - a)`. Whichever way `c`
//! goes, the pair has the same integer combinations as `a` and `b`, and so the same gcd. So a gcd after any number of
//! such steps is rewritten to the gcd of the first pair, with no case split.

use crate::base::Context;
use crate::graph::{Form, Graph};
use crate::num::{Int, Lattice, Linear, Var};

/// If `pair` holds `ite`s on one condition, and spans the same lattice either way, gives a short basis of that lattice.
pub fn before_euclid_step(graph: &mut Graph, pair: &[Form; 2]) -> Option<[Form; 2]> {
    let newest = pair.iter().filter_map(Form::leading_var).max()?;
    let condition = graph.as_ite(newest)?.condition;
    let pair_where = |holds: bool| {
        let resolved = |term| match graph.as_ite(term) {
            Some(ite) if ite.condition == condition => ite.branch(holds).clone(),
            _ => Form::var(term),
        };
        pair.each_ref().map(|form| form.compose(resolved))
    };
    let then = pair_where(true);
    let otherwise = pair_where(false);
    // The rewriter cannot be stopped, so the steps are counted apart and charged to the graph.
    let cx = Context::default();
    let are_alike = span_the_same_lattice(&then, &otherwise, &cx)?;
    graph.spend(cx.steps() as usize);
    are_alike.then(|| shortened(then))
}

/// Whether each form of either pair is an integer combination of the other pair.
fn span_the_same_lattice(first: &[Form; 2], second: &[Form; 2], cx: &Context) -> Option<bool> {
    let as_vectors =
        |pair: &[Form; 2]| pair.each_ref().map(|form| form.rename(|term| Var::new(term.index())));
    let first = as_vectors(first);
    let second = as_vectors(second);
    let of_first = Lattice::of(&first, cx).ok()?;
    let of_second = Lattice::of(&second, cx).ok()?;
    let holds = |lattice: &Lattice, form: &Linear| {
        lattice.least_multiple(form).is_some_and(|(multiple, _)| multiple.is_one())
    };
    Some(second.iter().all(|form| holds(&of_first, form)) && first.iter().all(|form| holds(&of_second, form)))
}

/// A pair with the same gcd, after a few additions and subtractions that make its forms shorter.
fn shortened(pair: [Form; 2]) -> [Form; 2] {
    let [mut a, mut b] = pair;
    for _ in 0..2 {
        shorten_by(&mut a, &b);
        shorten_by(&mut b, &a);
    }
    [a, b]
}

fn shorten_by(form: &mut Form, other: &Form) {
    for sign in [1, -1] {
        let changed = form.combine(&Int::ONE, &sign.into(), other);
        if changed.norm() < form.norm() {
            *form = changed;
        }
    }
}
