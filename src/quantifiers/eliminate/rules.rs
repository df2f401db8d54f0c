//! The rules that remove a variable from under `exists` by way of an equation. For example,
//! `exists k. k = x + 1 and k < y` is `x + 1 < y`.
//!
//! `driver.rs` calls [`remove_variable`] with the conjuncts that mention some variable. A rule gives a *case*: an
//! equivalent conjunction with fewer variables, and a note for the proof of how it came about.
//!
//! In the formulas, `rest` is all the other conjuncts, `rest[k := t]` is those with `t` in place of `k`, and `c | t`
//! says that `c` divides `t`.

use super::cases::{Bounds, Case, OpenConjuncts, Solution, tightest_bounds};
use crate::base::Stop;
use crate::graph::{Binding, Collected, Form, Formula, Graph, NodeId, Rewriter, collect_factor, fits_sort};
use crate::num::Int;

/// A conjunct written as `p * variable = t`, where neither `p` nor `t` mentions the variable.
struct Solved {
    equation: Formula,
    variable: NodeId,
    p: Form,
    t: Form,
}

/// A rule gives the simpler case, if it applies.
type Rule = fn(&mut OpenConjuncts, &Solved) -> Result<Option<Case>, Stop>;

/// The conjunction with fewer variables, if a rule applies. Each rule is tried on all equations before the next.
pub(super) fn remove_variable(open: &mut OpenConjuncts) -> Result<Option<Case>, Stop> {
    let mut equations = Vec::new();
    for &equation in open.conjuncts {
        let Some(form) = open.rewriter.graph.equation(equation).cloned() else { continue };
        for &variable in open.variables {
            open.cx.tick(4 * form.len())?;
            if let Some(Collected { cofactor, rest }) = isolate(&mut open.rewriter.graph, &form, variable) {
                equations.push(Solved { equation, variable, p: cofactor, t: -rest });
            }
        }
    }
    for rule in [division as Rule, one_point, divisibility, scaled_point] {
        for solved in &equations {
            open.cx.tick(4 * open.conjuncts.len())?;
            if let Some(simpler) = rule(open, solved)? {
                return Ok(Some(simpler));
            }
        }
    }
    Ok(None)
}

fn is_free_of(graph: &Graph, form: &Form, variable: NodeId) -> bool {
    form.vars().all(|term| !graph.mentions(term, variable))
}

/// Writes `form` as `cofactor * variable + rest`, if it mentions the variable and neither of those parts does.
fn isolate(graph: &mut Graph, form: &Form, variable: NodeId) -> Option<Collected> {
    let parts = collect_factor(graph, form, variable);
    let is_linear = is_free_of(graph, &parts.cofactor, variable) && is_free_of(graph, &parts.rest, variable);
    (is_linear && !parts.cofactor.is_zero()).then_some(parts)
}

/// Whether a variable ranges over the reals, where `p*k = t` has a solution for every number `p` but 0.
fn is_real(graph: &Graph, variable: NodeId) -> bool {
    graph.sorts().is_real(graph.sort_of(variable))
}

/// Whether each value is sure to be of its variable's sort. A bit-vector is an integer within a range here, and a rule
/// must not give it a value that might be outside.
fn all_fit(graph: &Graph, values: &[Binding]) -> bool {
    values.iter().all(|binding| fits_sort(graph, &binding.value, graph.sort_of(binding.variable)))
}

/// `case`, with `condition` as one more conjunct.
fn with_condition(case: Case, condition: Formula, graph: &mut Graph) -> Case {
    Case { formula: graph.and([condition, case.formula]), ..case }
}

/// The definition of division with remainder, where `q` is the variable of `solved`:
///
/// ```text
/// exists q, r. (n = d*q + r  and  0 <= r < limit  and  rest)
///     is    limit > 0  and  rest[q := div n d, r := mod n d]
/// ```
///
/// Here `limit` is `d`, `-d` or `abs(d)`. Whichever it is, it equals `abs(d)` where it is positive.
fn division(open: &mut OpenConjuncts, solved: &Solved) -> Result<Option<Case>, Stop> {
    for &remainder in open.variables {
        // The remainder stands in `n = d*q + r` with no factor, so its coefficient must be 1 or -1.
        let Some(sign) = solved.t.coefficient(remainder).filter(|a| a.is_unit()) else { continue };
        // Multiplying `p*q = t` by `-sign` gives it the shape `d*q = n - r`.
        let d = &solved.p * &-sign;
        let n = &solved.t * &-sign + &Form::var(remainder);
        let rewriter = &mut *open.rewriter;
        if !is_free_of(&rewriter.graph, &d, remainder) || !is_free_of(&rewriter.graph, &n, remainder) {
            continue;
        }
        let non_negative = rewriter.non_negative(Form::var(remainder));
        for limit in [d.clone(), -&d, rewriter.abs(d.clone())] {
            let below_limit = rewriter.non_negative(limit.clone() - &Form::var(remainder) - 1);
            if !open.conjuncts.contains(&non_negative) || !open.conjuncts.contains(&below_limit) {
                continue;
            }
            let values = [
                Binding { variable: solved.variable, value: rewriter.divide(n.clone(), d.clone()) },
                Binding { variable: remainder, value: rewriter.modulo(n, d) },
            ];
            if !all_fit(&rewriter.graph, &values) {
                return Ok(None);
            }
            let has_room = rewriter.non_negative(limit - 1);
            let rest = open.rest_with(&[solved.equation, non_negative, below_limit], &values)?;
            return Ok(Some(with_condition(rest, has_room, &mut open.rewriter.graph)));
        }
    }
    Ok(None)
}

/// `exists k. (k = t  and  rest)` is `rest[k := t]`.
fn one_point(open: &mut OpenConjuncts, solved: &Solved) -> Result<Option<Case>, Stop> {
    // `p*k = t` gives `k = p*t` if `p` is 1 or -1. Any other number needs the division of `scaled_point`.
    let Some(sign) = solved.p.as_constant().filter(|p| p.is_unit()) else { return Ok(None) };
    let values = [Binding { variable: solved.variable, value: &solved.t * sign }];
    if !all_fit(&open.rewriter.graph, &values) {
        return Ok(None);
    }
    open.rest_with(&[solved.equation], &values).map(Some)
}

/// `exists k. (c*k = t  and  rest)` is `c | t  and  rest[k := div t c]`, for a number `c`. For a real `k` there is no
/// condition `c | t`.
fn scaled_point(
    open: &mut OpenConjuncts,
    Solved { equation, variable, p, t }: &Solved,
) -> Result<Option<Case>, Stop> {
    if !p.is_constant() {
        return Ok(None);
    }
    let rewriter = &mut *open.rewriter;
    let values = [Binding { variable: *variable, value: rewriter.divide(t.clone(), p.clone()) }];
    if !all_fit(&rewriter.graph, &values) {
        return Ok(None);
    }
    let is_solvable = if is_real(&rewriter.graph, *variable) {
        Formula::TRUE
    } else {
        rewriter.divides(p.clone(), t.clone())
    };
    let rest = open.rest_with(&[*equation], &values)?;
    Ok(Some(with_condition(rest, is_solvable, &mut open.rewriter.graph)))
}

/// The conjuncts other than `equation` that mention `variable`.
fn others_with(open: &OpenConjuncts, variable: NodeId, equation: Formula) -> Vec<Formula> {
    let mentions_it =
        |other: &Formula| *other != equation && open.rewriter.graph.mentions(other.node(), variable);
    open.conjuncts.iter().copied().filter(mentions_it).collect()
}

/// For variables that nothing else mentions, by Bézout's identity,
///
/// ```text
/// exists k, l, ... . p*k + q*l + ... = t    is    gcd(p, q, ...) | t
/// ```
///
/// A single variable may also have constant bounds, which become bounds on `t`.
fn divisibility(open: &mut OpenConjuncts, solved: &Solved) -> Result<Option<Case>, Stop> {
    let &Solved { equation, variable, .. } = solved;
    if is_real(&open.rewriter.graph, variable) {
        return Ok(None);
    }
    // The rule gives the variable no value to put into other conjuncts, so they may only be constant bounds on it.
    let mut used = others_with(open, variable, equation);
    let mut bounds = Vec::new();
    for &other in &used {
        match open.rewriter.graph.inequality(other) {
            Some(form) if form.len() == 1 && form.coefficient(variable).is_some() => bounds.push(form),
            _ => return Ok(None),
        }
    }
    let mut divisor = solved.p.clone();
    let mut multiple = solved.t.clone();
    let mut variables = vec![variable];
    // Each further variable that only this equation mentions, and linearly, adds its factor to the gcd.
    if bounds.is_empty() {
        for &other in open.variables {
            if others_with(open, other, equation).is_empty()
                && is_free_of(&open.rewriter.graph, &divisor, other)
                && let Some(Collected { cofactor, rest }) =
                    isolate(&mut open.rewriter.graph, &multiple, other)
            {
                divisor = open.rewriter.gcd(divisor, cofactor);
                multiple = -rest;
                variables.push(other);
            }
        }
    }
    used.push(equation);
    let mut parts = vec![open.rest_without(&used)?, open.rewriter.divides(divisor, multiple)];
    for bound in &bounds {
        parts.extend(bound_times_p(open.rewriter, bound, solved));
    }
    // Where `p` is zero any value will do, but only if the bounds leave one.
    let Bounds { lower, upper } = tightest_bounds(&bounds, variable);
    if matches!((&lower, &upper), (Some(lower), Some(upper)) if lower > upper) {
        parts.push(Formula::FALSE);
    }
    let form = open.rewriter.graph.equation(equation).expect("the conjunct is an equation").clone();
    let solution = Some(Solution { equation: form, variables, fallback: lower.or(upper) });
    Ok(Some(Case { solution, ..Case::of(open.rewriter.graph.and(parts)) }))
}

/// The bound `a*k + c >= 0` without `k`, given `p*k = t`. Multiplying it by `p` gives `a*t + c*p`, and so
///
/// ```text
/// p <= 0  or  a*t + c*p >= 0          p >= 0  or  a*t + c*p <= 0
/// ```
fn bound_times_p(rewriter: &mut Rewriter, bound: &Form, Solved { p, t, .. }: &Solved) -> [Formula; 2] {
    let scaled = t.combine(bound.leading_coefficient(), &bound.constant, p);
    [Int::ONE, Int::from(-1)].map(|sign| {
        let has_other_sign = rewriter.non_negative(p * &-&sign);
        let holds = rewriter.non_negative(&scaled * &sign);
        rewriter.graph.or([has_other_sign, holds])
    })
}
