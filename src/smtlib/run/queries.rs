//! The commands that ask: `check-sat`, and the `get-` family.

use super::reply;
use super::reply::{Reply, list, message_literal};
use super::session::Session;
use crate::base::{Map, Set, resident_bytes};
use crate::smtlib::limits::STEPS_PER_RESOURCE_UNIT;
use crate::smtlib::read::syntax::{Items, Problem, Sexp};
use crate::smtlib::resolve::environment::Meaning;
use crate::solver::{Error, Reason, Verdict};
use crate::term::{Sort, Term, quote_symbol};
use smt2parser::concrete::Command as Parsed;
use std::sync::atomic::Ordering;

/// Runs `work` with the idle flag down, so that Ctrl-C stops the work and not the process.
fn busy<T>(session: &mut Session, work: impl FnOnce(&mut Session) -> T) -> T {
    session.settings.idle.store(false, Ordering::Relaxed);
    let result = work(session);
    session.settings.idle.store(true, Ordering::Relaxed);
    result
}

pub fn check_sat(session: &mut Session, assumptions: Items, command: Sexp) -> Result<Reply, Problem> {
    let (terms, notes) = match session.elaborate(&[], assumptions.clone()) {
        Err(problem) if problem.is_echo => {
            session.last_check = Some((Verdict::Unknown(Reason::Incomplete(problem.message)), Vec::new()));
            session.solver.forget_check();
            return Ok(Reply::Text("unknown".into()));
        }
        elaborated => elaborated?,
    };
    let mut verdict = busy(session, |session| session.solver.check_assuming(&terms))
        .map_err(|error| command.problem(error))?;
    session.commit(&notes);
    if session.is_astray() && !matches!(verdict, Verdict::Unknown(_)) {
        verdict =
            Verdict::Unknown(Reason::Incomplete("a push, pop, reset or option may have been lost".into()));
        session.solver.forget_check();
    } else if verdict == Verdict::Sat && session.records.incomplete {
        verdict = Verdict::Unknown(Reason::Incomplete("an assertion was refused".into()));
    } else if verdict == Verdict::Unsat {
        verdict = busy(session, |session| session.proofs.certify(&mut session.solver, &session.settings));
    }
    if session.records.incomplete || session.is_astray() {
        session.solver.forget_optima();
    }
    let mut text = match &verdict {
        Verdict::Sat => "sat".to_string(),
        Verdict::Unsat => "unsat".to_string(),
        Verdict::Unknown(reason @ Reason::Internal(_)) => {
            format!("{}\nunknown", session.error(&command.problem(reason)))
        }
        Verdict::Unknown(reason) => {
            log::info!("unknown: {reason}");
            "unknown".to_string()
        }
    };
    session.last_check =
        Some((verdict.clone(), terms.into_iter().zip(assumptions.map(|sexp| sexp.to_string())).collect()));
    if session.settings.print_models && verdict == Verdict::Sat {
        text = format!("{text}\n{}", model_text(session).unwrap_or_else(|error| format!("; {error}")));
    }
    if session.settings.explain {
        let lines = explanation_lines(session).unwrap_or_else(|error| vec![error.to_string()]);
        lines.iter().for_each(|line| text += &format!("\n; {}", message_literal(line).trim_matches('"')));
    }
    Ok(Reply::Text(text))
}

fn model_text(session: &mut Session) -> Result<String, Error> {
    session.solver.share_new_sorts();
    let solver = &session.solver;
    let functions = session.environment.symbols.entries().filter_map(|(_, meaning)| meaning.function(solver));
    Ok(reply::model(session.solver.model()?, functions, solver, session.settings.refine_division)?)
}

fn explanation_lines(session: &mut Session) -> Result<Vec<String>, Error> {
    if let Some((Verdict::Unknown(reason), _)) = &session.last_check {
        let culprit = session.solver.culprit().filter(|_| !matches!(reason, Reason::Incomplete(_)));
        return Ok([reason.to_string()]
            .into_iter()
            .chain(culprit.map(|term| format!("{term} is outside the decided ring.")))
            .collect());
    }
    let explanation = busy(session, |session| session.solver.explain())?;
    let mut lines = explanation.steps;
    let names: Map<Term, &str> =
        session.records.named.iter().rev().map(|named| (named.1, &*named.0)).collect();
    for term in explanation.involved {
        let name = names.get(&term).map_or_else(String::new, |name| format!("{}: ", quote_symbol(name)));
        lines.push(format!("Involves {name}{}", session.solver.show(term, 120)));
    }
    Ok(lines)
}

pub fn get_value(session: &mut Session, sexps: Items, command: Sexp) -> Result<Reply, Problem> {
    let (terms, _) = session.elaborate(&[], sexps.clone())?;
    let values = session.solver.value_texts(&terms).map_err(|error| command.problem(error))?;
    Ok(list(sexps.zip(values).map(|(sexp, value)| format!("({sexp} {value})"))))
}

pub fn eval(session: &mut Session, sexp: Sexp) -> Result<Reply, Problem> {
    let (terms, _) = session.elaborate(&[], [sexp])?;
    Ok(Reply::Text(session.solver.value_texts(&terms).map_err(|error| sexp.problem(error))?.concat()))
}

pub fn get_objectives(session: &Session, command: Sexp) -> Result<Reply, Problem> {
    let optima = session
        .solver
        .optima()
        .map_err(|error| command.problem(error))?
        .iter()
        .zip(&session.records.objectives);
    let lines: Vec<String> = optima
        .map(|(optimum, (text, maximise))| format!(" ({text} {})\n", reply::optimum(optimum, *maximise)))
        .collect();
    Ok(Reply::Text(format!("(objectives\n{})", lines.concat())))
}

/// Z3's `(labels)`, by which Boogie finds the failing path.
pub fn get_labels(session: &mut Session, command: Sexp) -> Result<Reply, Problem> {
    // A check that ran out of time or memory has found no path. Boogie would report one as an error, exclude it, and
    // spend the whole limit again. But a model that is only not known to be optimal has a path.
    let ran_out = matches!(session.last_check, Some((Verdict::Unknown(Reason::Timeout | Reason::Memory), _)));
    let has_best_model = !session.records.objectives.is_empty() && session.solver.model().is_ok();
    if ran_out && !has_best_model {
        return Ok(list(["labels".into()]));
    }
    let labels = &session.records.labels;
    let claims: Vec<(Term, bool)> = labels.iter().map(|label| (label.1, label.2)).collect();
    let needed = session.solver.depends_on(&claims).map_err(|error| command.problem(error))?;
    let mut seen = Set::default();
    let reported = labels.iter().zip(needed).filter(|(label, needed)| *needed && seen.insert(&label.0));
    Ok(list(
        ["labels".into()].into_iter().chain(reported.map(|(label, _)| quote_symbol(&label.0).into_owned())),
    ))
}

pub fn query(session: &mut Session, command: &Parsed) -> Result<Reply, Error> {
    Ok(match command {
        Parsed::GetModel => Reply::Text(model_text(session)?),
        Parsed::GetInfo { flag } => get_info(session, &flag.0)?,
        Parsed::GetProof if session.solver.options().proofs => Reply::Text(
            busy(session, |session| session.solver.proof_of_check(session.proofs.checks))?.to_string(),
        ),
        Parsed::GetAssertions => {
            let texts: Option<Vec<String>> = session.records.assertions.iter().cloned().collect();
            list(texts.ok_or_else(|| {
                Error::Unavailable(
                    "assertions are not available: set :produce-assertions before making them".into(),
                )
            })?)
        }
        Parsed::GetAssignment => {
            session.solver.model()?;
            let named = session.environment.symbols.entries().filter_map(|(name, meaning)| match meaning {
                Meaning::Named(term) if session.solver.sort(term) == Sort::Bool => Some((name, term)),
                _ => None,
            });
            let (names, terms): (Vec<&str>, Vec<Term>) = named.unzip();
            let values = session.solver.value_texts(&terms)?;
            list(
                names
                    .into_iter()
                    .zip(values)
                    .map(|(name, value)| format!("({} {value})", quote_symbol(name))),
            )
        }
        Parsed::GetUnsatCore | Parsed::GetUnsatAssumptions => {
            let mut core: Set<Term> = session.solver.unsat_core()?.iter().copied().collect();
            let mut items = Vec::new();
            if *command == Parsed::GetUnsatCore {
                // Nothing is known of the assertions that were not tracked, so they must stay in.
                let named =
                    session.records.named.iter().filter(|(_, term, tracked)| !tracked || core.remove(term));
                items.extend(named.map(|named| quote_symbol(&named.0).into_owned()));
            }
            let assumptions = session.last_check.iter().flat_map(|check| &check.1);
            list(items.into_iter().chain(
                assumptions.filter(|(term, _)| core.remove(term)).map(|assumption| assumption.1.clone()),
            ))
        }
        _ => Reply::Unsupported,
    })
}

fn get_info(session: &mut Session, flag: &str) -> Result<Reply, Error> {
    let value = match flag {
        "name" => "\"bezout\"".into(),
        "version" => format!("\"{}\"", env!("CARGO_PKG_VERSION")),
        "authors" => "\"the bezout developers\"".into(),
        "error-behavior" => "continued-execution".into(),
        "assertion-stack-levels" => session.depth().to_string(),
        "rlimit" => (session.solver.statistics().next().map_or(0, |steps| steps.1) / STEPS_PER_RESOURCE_UNIT)
            .to_string(),
        "explanation" => message_literal(&explanation_lines(session)?.join(" ")),
        "split" => session.solver.split().map(|formula| session.solver.show(formula, usize::MAX))?,
        // Why3 asks whatever the answer was, and takes an error for a failure.
        "reason-unknown" => match &session.last_check {
            Some((Verdict::Unknown(reason @ (Reason::Incomplete(_) | Reason::Internal(_))), _)) => {
                message_literal(&reason.to_string())
            }
            Some((Verdict::Unknown(reason), _)) => reason.to_string(),
            _ => "\"\"".into(),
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
