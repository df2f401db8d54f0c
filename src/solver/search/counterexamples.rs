//! Counterexample-guided instantiation, for universals over integers alone (after Reynolds, King and Kuncak).
//!
//! At a candidate, a search of its own looks for values that break each universal. If there are none, the candidate
//! is a model. Otherwise the universal gets an instance that rules the candidate out. An instance at the numbers
//! themselves would rule out little else, so each variable becomes the nearest bound that the body puts on it, moved
//! into the same residue class. A linear body has finitely many such terms.

use super::core::Core;
use super::dpll::{Found, Query, Supplier, search};
use super::lemmas::take_in;
use super::model::supplied;
use crate::base::{Context, Map, Stop, Tactic};
use crate::graph::build::Graph;
use crate::graph::node::{Expr, Formula, NodeId, Shape};
use crate::graph::rewriting::Rewriting;
use crate::graph::sorts::wrap_into_sort;
use crate::num::{Int, Linear};
use crate::quantifiers::instantiate::{Binding, substitute};
use crate::solver::options::Engine;
use crate::solver::tuning::{MAX_ALTERNATIONS, MAX_COUNTEREXAMPLE_ROUNDS};
use crate::term::Sort;
use crate::theory::{LemmaKind, Literal, Point, Sink};

/// What a candidate makes of one universal.
enum Trial {
    Holds,
    /// Values for its variables, of which at least one list breaks it.
    Broken(Vec<Vec<Linear>>),
    Undecided,
}

/// If a search for `assumed` has `found` only a candidate, goes on for a verdict: first with counterexamples, and then
/// with a patient search, which tries other assignments too. That may end in a candidate again. Any other result is
/// returned as it is.
pub fn pursue_candidate(
    core: &mut Core,
    assumed: &[Formula],
    engine: Engine,
    found: Found,
    cx: &Context,
) -> Result<Found, Stop> {
    let found = refine(core, assumed, found, 0, cx)?;
    if !matches!(found, Found::Candidate(..)) {
        return Ok(found);
    }
    // A search must start with everything encoded, and assuming nothing does just that.
    core.assume(&[], cx)?;
    search(core, Query { assumed, goal: None, engine, is_patient: true }, cx)
}

/// Goes on from what a search for `assumed` has `found`, for as long as that is a candidate with a counterexample.
/// `depth` counts the universals that this search is on trial for.
fn refine(
    core: &mut Core,
    assumed: &[Formula],
    mut found: Found,
    depth: usize,
    cx: &Context,
) -> Result<Found, Stop> {
    if depth > MAX_ALTERNATIONS || !cx.uses(Tactic::Counterexamples) {
        return Ok(found);
    }
    for _ in 0..MAX_COUNTEREXAMPLE_ROUNDS {
        let Found::Candidate(supplier, universals, reason) = found else { break };
        let mut sink = Sink::default();
        for &name in &universals {
            let lit = core.images.lit(!Formula::of(name));
            match try_universal(core, name, &supplier, depth, cx)? {
                Trial::Holds => {}
                Trial::Broken(lists) => lists.into_iter().for_each(|values| {
                    sink.implies(LemmaKind::Instance, [lit], [Literal::Instance(name, values, 1)])
                }),
                Trial::Undecided => return Ok(Found::Candidate(supplier, universals, reason)),
            }
        }
        if sink.is_empty() {
            return Ok(Found::Sat { point: Point::Integral, supplier });
        }
        cx.fired(Tactic::Counterexamples);
        core.assume(&[], cx)?;
        take_in(core, sink, cx)?;
        found = search(core, query(assumed), cx)?;
    }
    Ok(found)
}

fn query(assumed: &[Formula]) -> Query<'_> {
    Query { assumed, goal: None, engine: Engine::Default, is_patient: false }
}

fn try_universal(
    core: &mut Core,
    name: NodeId,
    supplier: &Supplier,
    depth: usize,
    cx: &Context,
) -> Result<Trial, Stop> {
    let variables: Vec<NodeId> = core.graph.bound_variables(name).collect();
    let body = core.graph[name].formulas[0];
    let mut point = Map::default();
    for node in Rewriting::below([body.node()], &core.graph, |_, _| true, cx)? {
        let is_integral = matches!(core.graph.sort_of(node), Sort::Int | Sort::Bool);
        match core.graph[node].shape {
            _ if !is_integral => return Ok(Trial::Undecided),
            Shape::Call(_) | Shape::Bit(_) | Shape::Unit => return Ok(Trial::Undecided),
            Shape::BoolConstant(_) => {
                let holds = supplied(core, supplier, node).is_some_and(|value| value.is_one());
                point.insert(node, Expr::Bool(Formula::constant(holds)));
            }
            Shape::IntConstant(_) | Shape::Skolem(..) => {
                let value = supplied(core, supplier, node).unwrap_or(Int::ZERO);
                point.insert(node, Expr::Int(Linear::number(value)));
            }
            _ => {}
        }
    }
    let mut inner = Core::default();
    let unknowns: Vec<NodeId> =
        variables.iter().map(|&variable| inner.graph.skolem(core.graph.sort_of(variable))).collect();
    let mut copy = Rewriting { images: point.clone() };
    copy.copy([body.node()], &core.graph, &mut inner.graph, cx)?;
    let bindings = copied_bindings(&copy, &variables, unknowns.iter().copied().map(Linear::var));
    let open = copy.formula(body);
    let closed = substitute(&mut inner.graph, [open.node()], &bindings, cx)?.formula(open);
    let assumed = inner.assume(&[closed], cx)?;
    let found = search(&mut inner, query(&assumed), cx)?;
    let counterexample = match refine(&mut inner, &assumed, found, depth + 1, cx)? {
        Found::Unsat(_) => return Ok(Trial::Holds),
        Found::Sat { point: Point::Integral, supplier } => supplier,
        _ => return Ok(Trial::Undecided),
    };
    let mut value = |node| supplied(&mut inner, &counterexample, node).unwrap_or(Int::ZERO);
    let numbers: Vec<Linear> = unknowns.iter().map(|&node| Linear::number(value(node))).collect();
    let mut scratch = Graph::default();
    let mut copy = Rewriting { images: point };
    copy.copy(variables.iter().copied(), &core.graph, &mut scratch, cx)?;
    let bindings = copied_bindings(&copy, &variables, numbers.iter().cloned());
    let mut projection = Projection { graph: &mut core.graph, scratch, copy, bindings, cx };
    let (terms, is_enough) = projection.terms(body, &variables)?;
    Ok(Trial::Broken(if is_enough { vec![terms] } else { vec![terms, numbers] }))
}

/// Binds the copies of `variables` to `values`.
fn copied_bindings(
    copy: &Rewriting,
    variables: &[NodeId],
    values: impl Iterator<Item = Linear>,
) -> Vec<Binding> {
    let bind = |(variable, value)| {
        let copied = copy.images[variable].nodes().next().expect("a variable is copied as a variable");
        Binding { variable: copied, value }
    };
    variables.iter().zip(values).map(bind).collect()
}

/// Finds terms for the variables of a body, which keep it true at a point.
struct Projection<'a> {
    graph: &'a mut Graph,
    /// Where terms are evaluated at the point.
    scratch: Graph,
    /// From `graph` to `scratch`, with numbers for the constants.
    copy: Rewriting,
    /// The numbers for the variables, in `scratch`.
    bindings: Vec<Binding>,
    cx: &'a Context,
}

impl Projection<'_> {
    /// The value of `form` at the point, unless it hangs on a quantifier.
    fn value(&mut self, form: &Linear) -> Result<Option<Int>, Stop> {
        self.copy.copy(form.vars(), self.graph, &mut self.scratch, self.cx)?;
        let open = self.copy.form(form);
        let closed = substitute(&mut self.scratch, open.vars(), &self.bindings, self.cx)?.form(&open);
        Ok(closed.as_constant().cloned())
    }

    /// The terms, and whether the body is sure to hold for them at the point.
    fn terms(&mut self, mut body: Formula, variables: &[NodeId]) -> Result<(Vec<Linear>, bool), Stop> {
        let mut terms = Vec::new();
        for (position, &variable) in variables.iter().enumerate() {
            let term = self.term(body, variable, &variables[position + 1..])?;
            let sort = self.graph.sort_of(variable);
            let value = wrap_into_sort(self.graph, term, sort);
            terms.push(value.clone());
            body =
                substitute(self.graph, [body.node()], &[Binding { variable, value }], self.cx)?.formula(body);
        }
        // A term may mention the later variables.
        let mut later = Vec::new();
        for (&variable, term) in variables.iter().zip(&mut terms).rev() {
            *term = substitute(self.graph, term.vars(), &later, self.cx)?.form(term);
            later.push(Binding { variable, value: term.clone() });
        }
        self.copy.copy([body.node()], self.graph, &mut self.scratch, self.cx)?;
        Ok((terms, self.copy.formula(body) == Formula::TRUE))
    }

    fn term(&mut self, body: Formula, variable: NodeId, later: &[NodeId]) -> Result<Linear, Stop> {
        let own = self.value(&Linear::var(variable))?.expect("the point has a value for each variable");
        let (mut period, mut nearest) = (Int::ONE, None);
        for id in Rewriting::below(
            [body.node()],
            self.graph,
            |graph, node| graph.mentions(node, variable),
            self.cx,
        )? {
            let node = self.graph[id].clone();
            match (node.shape, &node.forms[..]) {
                (Shape::Divides, [modulus, _]) | (Shape::Quotient | Shape::Remainder, [_, modulus]) => {
                    period =
                        modulus.as_constant().map_or_else(|| period.clone(), |modulus| period.lcm(modulus));
                }
                (Shape::NonNegative | Shape::Zero, [form]) if self.bounds(form, variable, later) => {
                    let Some(value) = self.value(form)? else { continue };
                    // The side of the atom that the point is on, as `side >= 0`.
                    let side = match node.shape {
                        _ if value.is_negative() => -form - 1,
                        Shape::Zero if value.is_positive() => form.clone() - 1,
                        _ => form.clone(),
                    };
                    let a = side.coefficient(variable).expect("the atom bounds the variable").clone();
                    let slack = self.value(&side)?.expect("the atom has a value").div_floor(&a.abs());
                    // Bounds from below go first, but an equation that holds is as good.
                    let rank = (a.is_negative() && !(node.shape == Shape::Zero && value.is_zero()), slack);
                    if nearest.as_ref().is_none_or(|(best, _, _)| rank < *best) {
                        nearest = Some((rank, a, side));
                    }
                }
                _ => {}
            }
        }
        let Some(((_, slack), a, side)) = nearest else { return Ok(Linear::number(own.modulo(&period))) };
        let rest = side - &(&Linear::var(variable) * &a);
        let from_below = -self.graph.quotient(rest, &a.abs()) + &slack.modulo(&period);
        Ok(if a.is_negative() { -from_below } else { from_below })
    }

    /// Whether `form` is a multiple of `variable`, plus terms whose only variables are `later`.
    fn bounds(&self, form: &Linear, variable: NodeId, later: &[NodeId]) -> bool {
        let is_known = |node| self.graph.free_variables(node).iter().all(|free| later.contains(free));
        form.coefficient(variable).is_some() && form.vars().all(|node| node == variable || is_known(node))
    }
}
