//! The axiom of a recursive definition, and recognising by proof that it defines the gcd.
//!
//! Take a domain and a measure that is never negative. If the body gives the gcd whenever its calls do so on all
//! lesser pairs of the domain, then by induction the function is the gcd there. That is one query.

use super::check::{Decision, decide, fresh_core};
use super::problem::Problem;
use crate::base::{Context, Map};
use crate::solver::options::Engine;
use crate::solver::tuning::INDUCTION_STEPS;
use crate::term::{Function, Kind, Op, Quantifier, Reach, Sort, Term, TermError, Terms};
use std::collections::BTreeSet;

/// What a domain asks of each argument: nothing, or to be at least this.
const DOMAINS: [[Option<i64>; 2]; 5] =
    [[None, None], [Some(0), Some(0)], [Some(1), Some(0)], [Some(0), Some(1)], [Some(1), Some(1)]];
/// The arguments whose sizes a measure adds up.
const MEASURES: [&[usize]; 3] = [&[1], &[0], &[0, 1]];

type Built = Result<Term, TermError>;

/// That `function` gives `body` for all values of `variables`.
#[derive(Clone, Debug)]
pub struct Equation {
    pub function: Function,
    pub variables: Vec<Term>,
    pub body: Term,
}

/// Whether a bounded effort, within the limits of `cx`, shows that `assertions` cannot all hold.
pub fn is_refuted(terms: &Terms, assertions: &[Term], cx: &Context) -> bool {
    let problem = Problem { terms, assertions, assumptions: &[], engine: Engine::Default };
    let attempt = || {
        // Translation shares the budget, since it eliminates quantifiers and multiplies products out.
        let decision = fresh_core(problem, cx).and_then(|mut core| decide(&mut core, problem, &[], cx));
        Ok(matches!(decision, Ok(Decision::Unsat(_))))
    };
    cx.within(INDUCTION_STEPS, attempt) == Ok(Some(true))
}

fn is_within(terms: &mut Terms, domain: [Option<i64>; 2], pair: &[Term]) -> Built {
    let mut bounds = Vec::new();
    for (&argument, least) in pair.iter().zip(domain).filter_map(|(argument, least)| Some((argument, least?)))
    {
        let least = terms.number(least.into());
        bounds.push(terms.apply(Op::Ge, &[argument, least])?);
    }
    terms.apply(Op::And, &bounds)
}

fn size(terms: &mut Terms, measure: &[usize], pair: &[Term]) -> Built {
    let sizes = measure.iter().map(|&i| terms.apply(Op::Abs, &[pair[i]])).collect::<Result<Vec<_>, _>>()?;
    terms.apply(Op::Add, &sizes)
}

fn calls_in(terms: &Terms, function: Function, body: Term) -> Vec<Term> {
    let (mut seen, mut stack) = (BTreeSet::new(), vec![body]);
    while let Some(term) = stack.pop() {
        if terms.reach(term) >= Reach::Recursion && seen.insert(term) {
            stack.extend(terms.arguments(term));
        }
    }
    seen.into_iter().filter(|&term| terms.kind(term) == Kind::Call(function)).collect()
}

/// The formulas that say that the step of the induction fails at `pair`, for which the function gives `body`.
fn counterexample(
    terms: &mut Terms,
    function: Function,
    pair: &[Term],
    body: Term,
    domain: [Option<i64>; 2],
    measure: &[usize],
) -> Result<[Term; 2], TermError> {
    let (own_size, mut images) = (size(terms, measure, pair)?, Map::default());
    for call in calls_in(terms, function, body) {
        let inner = terms.arguments(call).to_vec();
        let sizes = [size(terms, measure, &inner)?, own_size];
        let conditions = [is_within(terms, domain, &inner)?, terms.apply(Op::Lt, &sizes)?];
        let parts = [terms.apply(Op::And, &conditions)?, terms.apply(Op::Gcd, &inner)?, call];
        images.insert(call, terms.apply(Op::Ite, &parts)?);
    }
    let sides = [terms.replace(body, images), terms.apply(Op::Gcd, pair)?];
    Ok([is_within(terms, domain, pair)?, terms.apply(Op::Distinct, &sides)?])
}

/// Where the function is proved to be the gcd, if anywhere. The attempts end at the limits of `cx`.
fn gcd_domain(
    terms: &mut Terms,
    function: Function,
    variables: &[Term],
    body: Term,
    cx: &Context,
) -> Result<Option<Term>, TermError> {
    let declaration = terms.declaration(function);
    if *declaration.parameters != [Sort::Int; 2] || declaration.result != Sort::Int || terms.is_folded(body) {
        return Ok(None);
    }
    let pair = ["a", "b"].map(|name| terms.declare_constant(name, Sort::Int));
    let body = terms.replace(body, variables.iter().copied().zip(pair).collect());
    for (domain, measure) in DOMAINS.into_iter().flat_map(|domain| MEASURES.map(|measure| (domain, measure)))
    {
        let assertions = counterexample(terms, function, &pair, body, domain, measure)?;
        if is_refuted(terms, &assertions, cx) {
            return is_within(terms, domain, variables).map(Some);
        } else if cx.tick(0).is_err() {
            break;
        }
    }
    Ok(None)
}

/// The axiom of a well-sorted equation. The call is its pattern, so it unfolds on demand.
pub fn defining_axiom(terms: &mut Terms, equation: &Equation, cx: &Context) -> Built {
    let Equation { function, ref variables, mut body } = *equation;
    let call = terms.call(function, variables)?;
    if let Some(applies) = gcd_domain(terms, function, variables, body, cx)? {
        let gcd = terms.apply(Op::Gcd, variables)?;
        body = terms.apply(Op::Ite, &[applies, gcd, body])?;
    }
    let parts = [terms.intern(Kind::Trigger, &[call], Sort::Bool), terms.apply(Op::Eq, &[call, body])?];
    let guarded = terms.apply(Op::Implies, &parts)?;
    terms.quantify(Quantifier::Forall, variables, guarded)
}

/// Whether `axioms` is a conjunction of such axioms, of which one has had the gcd put in.
pub fn defines_gcd(terms: &Terms, axioms: Term) -> bool {
    let below = |term: Term, place: usize| terms.arguments(term).iter().rev().nth(place).copied();
    let has_gcd = |&axiom: &Term| {
        let equation = below(below(axiom, 0)?, 0)?;
        let (call, branch) = (below(equation, 1)?, below(below(equation, 0)?, 1)?);
        let is_recursive =
            matches!(terms.kind(call), Kind::Call(function) if terms.declaration(function).is_recursive);
        Some(
            is_recursive
                && terms.kind(branch) == Kind::Op(Op::Gcd)
                && terms.arguments(branch) == terms.arguments(call),
        )
    };
    terms.kind(axioms) == Kind::Op(Op::And)
        && terms.arguments(axioms).iter().filter_map(has_gcd).any(|found| found)
}
