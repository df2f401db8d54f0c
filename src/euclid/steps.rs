//! Taking a gcd back through the iterations of Euclid's algorithm, where a loop has been written out as terms. The
//! rewriter calls this when it makes a gcd.
//!
//! One iteration, or *step*, of the subtracting algorithm turns `a` and `b` into `ite(c, a - b, a)` and
//! `ite(c, b, b - a)`. Whichever way `c` goes, the new pair has the same integer combinations as `a` and `b`: it spans
//! the same *lattice*. So it has the same gcd. A gcd after any number of such steps is thus rewritten to the gcd of the
//! first pair, with no case split.

use crate::base::{Context, Stop};
use crate::graph::{Form, Graph};
use crate::num::{Int, Lattice, Linear, Var};

/// A pair with the same gcd as `pair`, and without the `ite`s on one condition. That condition is the one of the newest
/// term in `pair`. Gives `None` if that term is no `ite`, or if the two outcomes of the condition span different
/// lattices.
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
    // The rewriter cannot be stopped. So the work is counted in a context with no limits, and then charged to the
    // graph.
    let cx = Context::default();
    let are_alike = span_the_same_lattice(&then, &otherwise, &cx).ok()?;
    graph.spend(cx.steps() as usize);
    if are_alike { Some(shortened(then)) } else { None }
}

/// Whether each form of either pair is an integer combination of the other pair.
fn span_the_same_lattice(first: &[Form; 2], second: &[Form; 2], cx: &Context) -> Result<bool, Stop> {
    let as_vectors =
        |pair: &[Form; 2]| pair.each_ref().map(|form| form.rename(|term| Var::new(term.index())));
    let first = as_vectors(first);
    let second = as_vectors(second);
    let of_first = Lattice::of(&first, cx)?;
    let of_second = Lattice::of(&second, cx)?;
    let holds = |lattice: &Lattice, form: &Linear| {
        lattice.least_multiple(form).is_some_and(|least| least.value.is_one())
    };
    Ok(second.iter().all(|form| holds(&of_first, form)) && first.iter().all(|form| holds(&of_second, form)))
}

/// A pair with the same gcd, after a few additions and subtractions that make its forms shorter. It turns `a - b` and
/// `b` into `a` and `b`.
fn shortened(pair: [Form; 2]) -> [Form; 2] {
    let [mut a, mut b] = pair;
    for _ in 0..2 {
        shorten_by(&mut a, &b);
        shorten_by(&mut b, &a);
    }
    [a, b]
}

/// Adds `other` to `form`, and then subtracts it, each only if that lessens the sum of the absolute values of the
/// coefficients.
fn shorten_by(form: &mut Form, other: &Form) {
    for sign in [1, -1] {
        let changed = form.combine(&Int::ONE, &sign.into(), other);
        if changed.norm() < form.norm() {
            *form = changed;
        }
    }
}
