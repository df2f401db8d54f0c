//! The commands that ask: `check-sat`, and the `get-` family.
//!
//! `check-sat` has the solver decide the assertions, and the other commands mostly read what that check has left: a
//! model after `sat`, or a proof or an unsat core after `unsat`. An *unsat core* lists the named assertions and the
//! assumptions that were needed. An *assumption* is a formula that holds for one `check-sat-assuming` only.
//!
//! The verdict that is printed is not always the solver's. After a refused command, the solver may hold other
//! assertions than the script means, and [`trusted_verdict`] then gives `unknown`.

use super::reply;
use super::reply::{Reply, list, message_literal};
use super::session::{Assumption, Check, Elaborated, NamedAssertion, Session};
use crate::base::{Map, Set, resident_bytes};
use crate::smtlib::limits::STEPS_PER_RESOURCE_UNIT;
use crate::smtlib::read::syntax::{Items, Problem, Sexp};
use crate::smtlib::resolve::environment::Meaning;
use crate::solver::{Error, Reason, Verdict};
use crate::term::{Need, Sort, Term, quote_symbol};
use smt2parser::concrete::Command as Parsed;
use smt2parser::concrete::Keyword;
use std::sync::atomic::Ordering;

/// An explanation cuts off each term after about this many bytes, so that it takes one line.
const EXPLAINED_TERM_BYTES: usize = 120;

/// Runs `work` with the idle flag down, so that Ctrl-C stops the work and not the process.
fn busy<T>(session: &mut Session, work: impl FnOnce(&mut Session) -> T) -> T {
    session.settings.idle.store(false, Ordering::Relaxed);
    let result = work(session);
    session.settings.idle.store(true, Ordering::Relaxed);
    result
}

/// Runs `check-sat` or `check-sat-assuming`. The reply is the verdict, followed by the model and an explanation if the
/// settings ask for them.
pub fn check_sat(session: &mut Session, assumptions: Items, command: Sexp) -> Result<Reply, Problem> {
    let Elaborated { read: formulas, notes } = match session.elaborate(&[], assumptions.clone()) {
        // An assumption uses a name whose declaration was refused. The user has had that error already, and the client
        // still waits for a verdict.
        Err(problem) if problem.follows_refusal => {
            let verdict = Verdict::Unknown(Reason::Incomplete(problem.message));
            session.last_check = Some(Check { verdict, assumptions: Vec::new() });
            session.solver.forget_check();
            return Ok(Reply::Text("unknown".into()));
        }
        elaborated => elaborated?,
    };
    let found = busy(session, |session| session.solver.check_assuming(&formulas))
        .map_err(|error| command.problem(error))?;
    session.commit(&notes);
    let verdict = trusted_verdict(session, found);
    let mut text = verdict_text(session, &verdict, command);
    let is_sat = verdict == Verdict::Sat;
    let assumptions = formulas
        .into_iter()
        .zip(assumptions)
        .map(|(formula, sexp)| Assumption { formula, text: sexp.to_string() });
    session.last_check = Some(Check { verdict, assumptions: assumptions.collect() });
    if session.settings.print_models && is_sat {
        text.push('\n');
        text += &model_text(session).unwrap_or_else(|error| format!("; {error}"));
    }
    if session.settings.explain {
        for line in explanation_lines(session).unwrap_or_else(|error| vec![error.to_string()]) {
            text += &format!("\n; {}", message_literal(&line).trim_matches('"'));
        }
    }
    Ok(Reply::Text(text))
}

/// The verdict to print where the solver has `found` one. It is `unknown` if a refused command may have changed it, or
/// if a proof is asked for and fails. The solver is made to forget results that later questions must not report.
fn trusted_verdict(session: &mut Session, found: Verdict) -> Verdict {
    let verdict = match found {
        Verdict::Sat | Verdict::Unsat if session.losses.is_astray() => {
            session.solver.forget_check();
            Verdict::Unknown(Reason::Incomplete("a push, pop, reset or option may have been lost".into()))
        }
        // A lost assertion casts no doubt on `unsat`, since more assertions would only add to the contradiction.
        Verdict::Sat if session.losses.lacks_assertion() => {
            Verdict::Unknown(Reason::Incomplete("an assertion was refused".into()))
        }
        Verdict::Unsat => {
            busy(session, |session| session.proofs.certify(&mut session.solver, &session.settings))
        }
        other => other,
    };
    if session.losses.lacks_assertion() || session.losses.is_astray() {
        session.solver.forget_optima();
    }
    verdict
}

/// The reply to a check. An internal error is reported as an error, before its `unknown`.
fn verdict_text(session: &mut Session, verdict: &Verdict, command: Sexp) -> String {
    match verdict {
        Verdict::Sat => "sat".to_string(),
        Verdict::Unsat => "unsat".to_string(),
        Verdict::Unknown(reason @ Reason::Internal(_)) => {
            format!("{}\nunknown", session.error(&command.problem(reason)))
        }
        Verdict::Unknown(reason) => {
            log::info!("unknown: {reason}");
            "unknown".to_string()
        }
    }
}

/// Why the last check was answered `unknown`, if it was.
fn reason_unknown(session: &Session) -> Option<&Reason> {
    match &session.last_check.as_ref()?.verdict {
        Verdict::Unknown(reason) => Some(reason),
        Verdict::Sat | Verdict::Unsat => None,
    }
}

/// The text of the last check's model, for the functions and constants whose names are in force.
fn model_text(session: &mut Session) -> Result<String, Error> {
    session.solver.share_new_sorts();
    let solver = &session.solver;
    let functions = session.environment.symbols.entries().filter_map(|(_, meaning)| meaning.function(solver));
    Ok(reply::model(session.solver.model()?, functions, solver, session.settings.refine_division)?)
}

/// Why the last check had its verdict, in sentences.
fn explanation_lines(session: &mut Session) -> Result<Vec<String>, Error> {
    if let Some(reason) = reason_unknown(session) {
        let mut lines = vec![reason.to_string()];
        // The culprit is a product that the check was working on. In messages, a *ring* is a fragment: a class of
        // input.
        if let Some(term) = session.solver.culprit()
            && !matches!(reason, Reason::Incomplete(_))
        {
            lines.push(format!("{term} is outside the decided ring."));
        }
        return Ok(lines);
    }
    let explanation = busy(session, |session| session.solver.explain())?;
    let mut lines = explanation.steps;
    // Of several names for one formula, the oldest is entered last, and stays.
    let names: Map<Term, &str> =
        session.records.named.iter().rev().map(|named| (named.formula, &*named.name)).collect();
    for term in explanation.involved {
        let name = names.get(&term).map_or_else(String::new, |name| format!("{}: ", quote_symbol(name)));
        lines.push(format!("Involves {name}{}", session.solver.show(term, EXPLAINED_TERM_BYTES)));
    }
    Ok(lines)
}

/// Runs `(get-value (term ...))`, whose reply pairs the text of each term with its value in the model.
pub fn get_value(session: &mut Session, sexps: Items, command: Sexp) -> Result<Reply, Problem> {
    let terms = session.elaborate(&[], sexps.clone())?.read;
    let values = session.solver.value_texts(&terms).map_err(|error| command.problem(error))?;
    Ok(list(sexps.zip(values).map(|(sexp, value)| format!("({sexp} {value})"))))
}

/// Z3's `(eval term)`, whose reply is the value alone.
pub fn eval(session: &mut Session, sexp: Sexp) -> Result<Reply, Problem> {
    let term = session.elaborate_one(&[], sexp)?.read;
    let values = session.solver.value_texts(&[term]).map_err(|error| sexp.problem(error))?;
    Ok(Reply::Text(values.concat()))
}

/// Z3's `(get-objectives)`: each objective with its optimum, one to a line.
pub fn get_objectives(session: &Session, command: Sexp) -> Result<Reply, Problem> {
    let optima = session.solver.optima().map_err(|error| command.problem(error))?;
    let mut text = String::from("(objectives\n");
    for (optimum, objective) in optima.iter().zip(&session.records.objectives) {
        text += &format!(" ({} {})\n", objective.text, reply::optimum(optimum, objective.direction));
    }
    Ok(Reply::Text(text + ")"))
}

/// Z3's `(labels)`. The program verifier Boogie labels subformulas with `:lblpos` and `:lblneg`. The reply lists the
/// labels of those that the model relies on, which tells Boogie the path on which the program fails.
pub fn get_labels(session: &mut Session, command: Sexp) -> Result<Reply, Problem> {
    let mut items = vec!["labels".to_string()];
    // A check that ran out of time or memory has found no path. Boogie would report one as an error, exclude it, and
    // spend the whole limit again. But a model that is only not known to be optimal has a path.
    let ran_out = matches!(reason_unknown(session), Some(Reason::Timeout | Reason::Memory));
    let has_best_model = !session.records.objectives.is_empty() && session.solver.model().is_ok();
    if ran_out && !has_best_model {
        return Ok(list(items));
    }
    let labels = &session.records.labels;
    let claims: Vec<Need> =
        labels.iter().map(|label| Need { formula: label.formula, truth: label.reported_at }).collect();
    let needed = session.solver.depends_on(&claims).map_err(|error| command.problem(error))?;
    let mut seen = Set::default();
    for (label, is_needed) in labels.iter().zip(needed) {
        if is_needed && seen.insert(&label.name) {
            items.push(quote_symbol(&label.name).into_owned());
        }
    }
    Ok(list(items))
}

/// Answers a question that holds no term. Any other command is `unsupported`.
pub fn query(session: &mut Session, command: &Parsed) -> Result<Reply, Error> {
    match command {
        Parsed::GetModel => Ok(Reply::Text(model_text(session)?)),
        Parsed::GetInfo { flag: Keyword(flag) } => get_info(session, flag),
        Parsed::GetProof if session.solver.options().proofs => {
            let proof = busy(session, |session| session.solver.proof_of_check(session.proofs.checks))?;
            Ok(Reply::Text(proof.to_string()))
        }
        Parsed::GetAssertions => get_assertions(session),
        Parsed::GetAssignment => get_assignment(session),
        Parsed::GetUnsatCore => get_unsat_core(session, &session.records.named),
        Parsed::GetUnsatAssumptions => get_unsat_core(session, &[]),
        _ => Ok(Reply::Unsupported),
    }
}

/// The text of all assertions. It fails if any was made while `:produce-assertions` was off.
fn get_assertions(session: &Session) -> Result<Reply, Error> {
    let texts: Option<Vec<String>> = session.records.assertions.iter().cloned().collect();
    let message = "assertions are not available: set :produce-assertions before making them";
    texts.map(list).ok_or_else(|| Error::Unavailable(message.into()))
}

/// The truth value of each `:named` formula.
fn get_assignment(session: &mut Session) -> Result<Reply, Error> {
    // This fails if there is no model.
    session.solver.model()?;
    let mut names = Vec::new();
    let mut formulas = Vec::new();
    for (name, meaning) in session.environment.symbols.entries() {
        if let Meaning::Named(term) = meaning
            && session.solver.sort(term) == Sort::Bool
        {
            names.push(quote_symbol(name));
            formulas.push(term);
        }
    }
    let values = session.solver.value_texts(&formulas)?;
    Ok(list(names.iter().zip(values).map(|(name, value)| format!("({name} {value})"))))
}

/// The members of the unsat core among `named` and the assumptions of the last check. Each formula of the solver's core
/// is reported once.
fn get_unsat_core(session: &Session, named: &[NamedAssertion]) -> Result<Reply, Error> {
    let mut unreported: Set<Term> = session.solver.unsat_core()?.iter().copied().collect();
    let mut items = Vec::new();
    for assertion in named {
        // Nothing is known of the assertions that were not tracked, so they must stay in.
        if !assertion.is_tracked || unreported.remove(&assertion.formula) {
            items.push(quote_symbol(&assertion.name).into_owned());
        }
    }
    for assumption in session.last_check.iter().flat_map(|check| &check.assumptions) {
        if unreported.remove(&assumption.formula) {
            items.push(assumption.text.clone());
        }
    }
    Ok(list(items))
}

/// Runs `(get-info :flag)`.
fn get_info(session: &mut Session, flag: &str) -> Result<Reply, Error> {
    let value = match flag {
        "name" => "\"bezout\"".into(),
        "version" => format!("\"{}\"", env!("CARGO_PKG_VERSION")),
        "authors" => "\"the bezout developers\"".into(),
        "error-behavior" => "continued-execution".into(),
        "assertion-stack-levels" => session.depth().to_string(),
        "rlimit" => {
            // The first counter is the number of steps.
            let steps = session.solver.statistics().next().map_or(0, |(_, count)| count);
            (steps / STEPS_PER_RESOURCE_UNIT).to_string()
        }
        "explanation" => message_literal(&explanation_lines(session)?.join(" ")),
        // After `unknown`, this is a formula that splits the check into two that should be easier.
        "split" => session.solver.split().map(|formula| session.solver.show(formula, usize::MAX))?,
        // The verifier Why3 asks this whatever the verdict was, and takes an error for a failure. So without an
        // `unknown`, the reason is an empty string.
        "reason-unknown" => match reason_unknown(session) {
            Some(reason @ (Reason::Incomplete(_) | Reason::Internal(_))) => {
                message_literal(&reason.to_string())
            }
            Some(reason) => reason.to_string(),
            None => "\"\"".into(),
        },
        "all-statistics" => {
            let memory = resident_bytes().map(|bytes| ("memory-kb", bytes / 1024));
            return Ok(list(
                session.solver.statistics().chain(memory).map(|(name, count)| format!(":{name} {count}")),
            ));
        }
        _ => return Ok(Reply::Unsupported),
    };
    Ok(Reply::Text(format!("(:{flag} {value})")))
}
