//! One check: search, build the model, have the evaluator confirm it, and shrink cores.

use crate::base::{Context, Set, Stop};
use crate::sat::{Lit, Point};
use crate::solver::graph::node::{Formula, NodeId};
use crate::solver::graph::print::Printer;
use crate::solver::graph::record::Conclusion;
use crate::solver::options::Engine;
use crate::solver::outcome::{Error, Reason};
use crate::solver::search::core::Core;
use crate::solver::search::counterexamples::refine;
use crate::solver::search::dpll::{Found, Query, search};
use crate::solver::search::model::{build_candidate, build_model};
use crate::solver::tuning::CONFIRMING_STEPS;
use crate::term::{Evaluator, Model, Reach, Term, Terms, Value, show};

/// What is being asked, as the user put it.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub terms: &'a Terms,
    pub assertions: &'a [Term],
    /// The formulas that a core may name.
    pub assumptions: &'a [Term],
    pub engine: Engine,
}

impl Problem<'_> {
    fn formulas(&self) -> impl Iterator<Item = &Term> {
        self.assertions.iter().chain(self.assumptions)
    }
}

#[derive(Clone, Debug)]
pub enum Decision {
    /// With a checked model, unless that would be too large.
    Sat(Option<Model>),
    /// With the indices of assumptions that cannot all hold.
    Unsat(Vec<usize>),
}

/// A term that was accepted once can only fail again by being stopped.
pub fn stopped(error: Error) -> Reason {
    if let Error::Stopped(reason) = error { reason } else { Reason::Incomplete(error.to_string()) }
}

/// A new search that has the assertions of `problem`.
pub fn fresh_core(problem: Problem, cx: &Context) -> Result<Core, Reason> {
    let mut core = Core::default();
    translate_all(&mut core, problem.assertions, problem.terms, cx)?
        .into_iter()
        .for_each(|formula| core.assert(formula));
    Ok(core)
}

fn translate_all(
    core: &mut Core,
    list: &[Term],
    terms: &Terms,
    cx: &Context,
) -> Result<Vec<Formula>, Reason> {
    list.iter().map(|&term| Ok(core.translate(term, terms, cx).map_err(stopped)?.formula())).collect()
}

/// The assumptions of `problem`, followed by `extra`.
pub fn assumed_formulas(
    core: &mut Core,
    problem: Problem,
    extra: &[Formula],
    cx: &Context,
) -> Result<Vec<Formula>, Reason> {
    Ok([&translate_all(core, problem.assumptions, problem.terms, cx)?, extra].concat())
}

/// Decides `problem`, whose assertions `core` has, together with the formulas `extra`.
pub fn decide(
    core: &mut Core,
    problem: Problem,
    extra: &[Formula],
    cx: &Context,
) -> Result<Decision, Reason> {
    let formulas = assumed_formulas(core, problem, extra, cx)?;
    let assumed = core.assume(&formulas, cx)?;
    let pass = core.graph.note(|record| record.last_pass());
    let query = |is_patient| Query { assumed: &assumed, goal: None, engine: problem.engine, is_patient };
    let mut found = search(core, query(false), cx)?;
    if let Found::Candidate(supplier, ..) = &found {
        let mut candidate = build_candidate(core, supplier, problem.terms, cx)?;
        let truths = std::mem::take(&mut candidate.truths);
        if is_model(problem, &candidate, cx)? {
            return Ok(Decision::Sat(Some(candidate)));
        }
        core.candidate = Some(Model { truths, ..candidate });
        // A verifier waits for the answer, and its axioms are needed by every other assignment too.
        if !core.graph.has_objects && !core.kernel.functions.has_declared() {
            found = refine(core, &assumed, found, 0, cx)?;
            if matches!(found, Found::Candidate(..)) {
                core.assume(&[], cx)?;
                found = search(core, query(true), cx)?;
            }
        }
    }
    match found {
        Found::Unsat(failed) => {
            let clause = core.kernel.sat.trace().and_then(|trace| trace.conclusion);
            let conclusion = clause.zip(pass).map(|(clause, pass)| Conclusion {
                clause,
                assumptions: problem.assumptions.to_vec(),
                pass,
            });
            core.graph.note(|record| record.conclusion = conclusion);
            let mut failed: Set<Lit> = failed.into_iter().collect();
            let has_failed = |&i: &usize| failed.remove(&core.images.lit(assumed[i]));
            Ok(Decision::Unsat((0..problem.assumptions.len()).filter(has_failed).collect()))
        }
        Found::GaveUp(node, reason) => Err(gave_up(core, problem.terms, node, reason)),
        Found::Candidate(_, universals, reason) => {
            Err(gave_up(core, problem.terms, universals.first().copied(), reason))
        }
        Found::Sat { supplier, .. }
            if let Some(&term) =
                problem.formulas().find(|&&term| problem.terms.reach(term) == Reach::Opaque) =>
        {
            core.candidate = Some(build_candidate(core, &supplier, problem.terms, cx)?);
            Err(Reason::Incomplete(format!(
                "{} is outside the decided ring: it has an opaque sort or a recursive function",
                show(problem.terms, term, 60)
            )))
        }
        Found::Sat { point: Point::Unbuilt, .. } => Ok(Decision::Sat(None)),
        Found::Sat { supplier, .. } => {
            let model = build_model(core, &supplier, problem.terms, cx)?;
            match first_falsified(problem, &model, cx)? {
                None => Ok(Decision::Sat(Some(model))),
                Some(term) => Err(Reason::Internal(format!(
                    "the model does not satisfy {}",
                    show(problem.terms, term, 80)
                ))),
            }
        }
    }
}

/// Drops from an unsatisfiable set of assumptions each one that is not needed. A limit leaves a
/// core that is still right.
pub fn minimise_core(core: &mut Core, problem: Problem, mut members: Vec<usize>, cx: &Context) -> Vec<usize> {
    let mut needed = 0;
    while needed < members.len() {
        let rest = [&members[..needed], &members[needed + 1..]].concat();
        let assumptions: Vec<Term> = rest.iter().map(|&i| problem.assumptions[i]).collect();
        match decide(core, Problem { assumptions: &assumptions, ..problem }, &[], cx) {
            Ok(Decision::Unsat(smaller)) => {
                needed = smaller.partition_point(|&i| i < needed);
                members = smaller.into_iter().map(|i| rest[i]).collect();
            }
            Ok(Decision::Sat(_)) | Err(Reason::Incomplete(_)) => needed += 1,
            Err(_) => break,
        }
    }
    members
}

/// Whether a candidate can be shown to satisfy `problem`, quantifiers and all.
fn is_model(problem: Problem, candidate: &Model, cx: &Context) -> Result<bool, Stop> {
    if problem.formulas().any(|&term| problem.terms.reach(term) > Reach::Integers) {
        return Ok(false);
    }
    match cx.within(CONFIRMING_STEPS, || first_falsified(problem, candidate, cx)) {
        Err(Stop::Undecided) => Ok(false),
        outcome => Ok(outcome? == Some(None)),
    }
}

fn first_falsified(problem: Problem, model: &Model, cx: &Context) -> Result<Option<Term>, Stop> {
    let mut evaluator = Evaluator::new(problem.terms, model, judge);
    for &term in problem.formulas() {
        match evaluator.value(term, cx) {
            // The search has witnesses for such a quantifier, but the model has no names for them.
            Err(Stop::Undecided) if problem.terms.reach(term) == Reach::Objects => {}
            value if value.clone()? != Value::Bool(true) => return Ok(Some(term)),
            _ => {}
        }
    }
    Ok(None)
}

pub fn gave_up(core: &Core, terms: &Terms, node: Option<NodeId>, reason: &str) -> Reason {
    let name = |node| Printer { graph: &core.graph, terms }.node(node, 0);
    Reason::Incomplete(node.map_or_else(
        || reason.into(),
        |node| format!("{} is outside the decided ring: {reason}", name(node)),
    ))
}

/// Whether a closed quantified formula holds in `model`, by a search of its own with the model's values put in.
pub fn judge(formula: Term, terms: &Terms, model: &Model, cx: &Context) -> Result<bool, Stop> {
    if let Some(&truth) = model.truths.get(&formula) {
        return Ok(truth);
    } else if terms.reach(formula) > Reach::Integers {
        return Err(Stop::Undecided);
    }
    let mut core = Core::default();
    core.translator.model = Some(model.clone());
    let formula = core
        .translate(formula, terms, cx)
        .map_err(|_| cx.tick(0).err().unwrap_or(Stop::Undecided))?
        .formula();
    if formula.node() == Formula::TRUE.node() {
        return Ok(formula.is_positive());
    }
    core.kernel.functions.fixed = Some(model.clone());
    for sign in [formula.is_positive(), !formula.is_positive()] {
        // The formula has no free symbol, so it holds exactly if it is satisfiable.
        let assumed = core.assume(&[formula.signed(sign)], cx)?;
        let query = |is_patient| Query { assumed: &assumed, goal: None, engine: Engine::Default, is_patient };
        let found = search(&mut core, query(false), cx)?;
        let mut found = refine(&mut core, &assumed, found, 0, cx)?;
        if matches!(found, Found::Candidate(..)) {
            core.assume(&[], cx)?;
            found = search(&mut core, query(true), cx)?;
        }
        match found {
            Found::Sat { .. } => return Ok(sign),
            Found::Unsat(_) => return Ok(!sign),
            Found::GaveUp(..) | Found::Candidate(..) => {}
        }
    }
    Err(Stop::Undecided)
}
