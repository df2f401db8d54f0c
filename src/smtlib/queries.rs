//! The commands that ask: `check-sat`, and the `get-` family.

use super::environment::Meaning;
use super::options::STEPS_PER_RESOURCE_UNIT;
use super::reply::{self, Reply, list, message_literal};
use super::script::Script;
use super::syntax::{Items, Problem, Sexp};
use crate::base::{Set, resident_bytes};
use crate::solver::{Error, Reason, Verdict};
use crate::term::{Sort, Term, quote_symbol};
use smt2parser::concrete::Command as Parsed;
use std::sync::atomic::Ordering;

impl Script {
    /// Runs `work` with the idle flag down, so that Ctrl-C stops the work and not the process.
    fn busy<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.settings.idle.store(false, Ordering::Relaxed);
        let result = work(self);
        self.settings.idle.store(true, Ordering::Relaxed);
        result
    }

    pub(super) fn check_sat(&mut self, assumptions: Items, command: Sexp) -> Result<Reply, Problem> {
        let (terms, notes) = self.elaborate(&[], assumptions.clone())?;
        let mut verdict = self
            .busy(|script| script.solver.check_assuming(&terms))
            .map_err(|error| notes.locate(&error, command))?;
        self.commit(&notes);
        if verdict == Verdict::Sat && self.records.incomplete {
            verdict = Verdict::Unknown(Reason::Incomplete("an assertion was refused".into()));
        }
        let mut text = match &verdict {
            Verdict::Sat => "sat".to_string(),
            Verdict::Unsat => "unsat".to_string(),
            Verdict::Unknown(reason @ Reason::Internal(_)) => {
                format!("{}\nunknown", self.error(&command.problem(reason)))
            }
            Verdict::Unknown(reason) => {
                log::info!("unknown: {reason}");
                "unknown".to_string()
            }
        };
        self.last_check = Some((
            verdict.clone(),
            terms.into_iter().zip(assumptions.map(|sexp| sexp.to_string())).collect(),
        ));
        if self.settings.print_models && verdict == Verdict::Sat {
            text = format!("{text}\n{}", self.model().unwrap_or_else(|error| format!("; {error}")));
        }
        if self.settings.explain {
            let lines = match verdict {
                Verdict::Unknown(reason) => vec![reason.to_string()],
                _ => self.explanation().unwrap_or_else(|error| vec![error.to_string()]),
            };
            lines.iter().for_each(|line| text += &format!("\n; {}", message_literal(line).trim_matches('"')));
        }
        Ok(Reply::Text(text))
    }

    fn model(&self) -> Result<String, Error> {
        let terms = &self.solver.terms;
        let functions = self.environment.entries().filter_map(|(_, meaning)| meaning.function(terms));
        Ok(reply::model(self.solver.model()?, functions, terms, self.settings.refine_division))
    }

    fn explanation(&mut self) -> Result<Vec<String>, Error> {
        let explanation = self.busy(|script| script.solver.explain())?;
        let mut lines = explanation.steps;
        for term in explanation.involved {
            let name = self
                .records
                .named
                .iter()
                .find(|named| named.1 == term)
                .map(|named| format!("{}: ", quote_symbol(&named.0)));
            lines.push(format!("Involves {}{}", name.unwrap_or_default(), self.solver.terms.show(term, 120)));
        }
        Ok(lines)
    }

    pub(super) fn get_value(&mut self, sexps: Items, command: Sexp) -> Result<Reply, Problem> {
        let (terms, _) = self.elaborate(&[], sexps.clone())?;
        let pairs = sexps.zip(terms).map(|(sexp, term)| Ok(format!("({sexp} {})", self.solver.value(term)?)));
        Ok(list(pairs.collect::<Result<Vec<_>, Error>>().map_err(|error| command.problem(error))?))
    }

    pub(super) fn eval(&mut self, sexp: Sexp) -> Result<Reply, Problem> {
        let (terms, _) = self.elaborate(&[], [sexp])?;
        Ok(Reply::Text(self.solver.value(terms[0]).map_err(|error| sexp.problem(error))?.to_string()))
    }

    pub(super) fn get_objectives(&self, command: Sexp) -> Result<Reply, Problem> {
        let optima = self
            .solver
            .optima()
            .map_err(|error| command.problem(error))?
            .iter()
            .zip(&self.records.objectives);
        let lines: Vec<String> = optima
            .map(|(optimum, (text, maximise))| format!(" ({text} {})\n", reply::optimum(optimum, *maximise)))
            .collect();
        Ok(Reply::Text(format!("(objectives\n{})", lines.concat())))
    }

    pub(super) fn query(&mut self, command: &Parsed) -> Result<Reply, Error> {
        Ok(match command {
            Parsed::GetModel => Reply::Text(self.model()?),
            Parsed::GetInfo { flag } => self.get_info(&flag.0)?,
            Parsed::GetAssertions => {
                let texts: Option<Vec<String>> = self.records.assertions.iter().cloned().collect();
                list(texts.ok_or_else(|| {
                    Error::Unavailable(
                        "assertions are not available: set :produce-assertions before making them".into(),
                    )
                })?)
            }
            Parsed::GetAssignment => {
                self.solver.model()?;
                let named = self.environment.entries().filter_map(|(name, meaning)| match *meaning {
                    Meaning::Named(term) if self.solver.terms.sort(term) == Sort::Bool => Some((name, term)),
                    _ => None,
                });
                let pairs = named
                    .map(|(name, term)| Ok(format!("({} {})", quote_symbol(name), self.solver.value(term)?)));
                list(pairs.collect::<Result<Vec<_>, Error>>()?)
            }
            Parsed::GetUnsatCore | Parsed::GetUnsatAssumptions => {
                let mut core: Set<Term> = self.solver.unsat_core()?.iter().copied().collect();
                let mut items = Vec::new();
                if *command == Parsed::GetUnsatCore {
                    // Nothing is known of the assertions that were not tracked, so they must stay in.
                    let named =
                        self.records.named.iter().filter(|(_, term, tracked)| !tracked || core.remove(term));
                    items.extend(named.map(|named| quote_symbol(&named.0).into_owned()));
                }
                let assumptions = self.last_check.iter().flat_map(|check| &check.1);
                list(items.into_iter().chain(
                    assumptions.filter(|(term, _)| core.remove(term)).map(|assumption| assumption.1.clone()),
                ))
            }
            _ => Reply::Unsupported,
        })
    }

    fn get_info(&mut self, flag: &str) -> Result<Reply, Error> {
        let value = match flag {
            "name" => "\"bezout\"".into(),
            "version" => format!("\"{}\"", env!("CARGO_PKG_VERSION")),
            "authors" => "\"the bezout developers\"".into(),
            "error-behavior" => "continued-execution".into(),
            "assertion-stack-levels" => self.scopes.len().to_string(),
            "rlimit" => (self.solver.statistics().next().map_or(0, |steps| steps.1)
                / STEPS_PER_RESOURCE_UNIT)
                .to_string(),
            "explanation" => message_literal(&self.explanation()?.join(" ")),
            // Why3 asks whatever the answer was, and takes an error for a failure.
            "reason-unknown" => match &self.last_check {
                Some((Verdict::Unknown(reason @ (Reason::Incomplete(_) | Reason::Internal(_))), _)) => {
                    message_literal(&reason.to_string())
                }
                Some((Verdict::Unknown(reason), _)) => reason.to_string(),
                _ => "\"\"".into(),
            },
            "all-statistics" => {
                let memory = resident_bytes().map(|bytes| ("memory-kb", bytes / 1024));
                return Ok(list(
                    self.solver.statistics().chain(memory).map(|(name, count)| format!(":{name} {count}")),
                ));
            }
            _ => return Ok(Reply::Unsupported),
        };
        Ok(Reply::Text(format!("(:{flag} {value})")))
    }
}
