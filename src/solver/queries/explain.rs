//! Saying why a check was sat or unsat, in the user's own symbols.
//!
//! 1. The problem is solved once more, with every formula as an assumption. So no symbol is substituted away, and an
//!    unsat core can name any formula.
//! 2. The formulas of a minimal unsat core, or all formulas if there is a model, are solved by a new search in which
//!    the theories of divisibility and of products report their reasoning.
//! 3. Each finding in those reports becomes a sentence.
//!
//! The *oracle* is the procedure that decides conjunctions with divisibilities and gcds, and a *finding* is one of its
//! deductions, such as that there is no solution modulo 3. A system of divisibilities is *increasing* if its variables
//! can be ordered so that each divisor divides, besides its own multiples, only forms with a later variable. Only
//! finitely many primes must then be checked to know that there is a solution (see `divisibility/system/peel.rs`).

use super::check::{Answer, decide};
use super::problem::Problem;
use super::unsat_core::minimise_core;
use crate::base::{Context, IdVec, Set};
use crate::divisibility::{Finding, Report};
use crate::graph::{NodeId, Printer, join_some};
use crate::num::{Int, Linear, Var};
use crate::solver::outcome::Reason;
use crate::solver::search::Search;
use crate::solver::tuning::MAX_SENTENCES_SHOWN;
use crate::term::{Term, Terms};

/// Why a check came out as it did. The wording is for people, and may change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The steps of the argument, one sentence each.
    pub steps: Vec<String>,
    /// After unsat, assertions and assumptions that cannot all hold. None of them is needless, unless the check of
    /// whether it is needed gave up.
    pub involved: Vec<Term>,
}

/// Solves `problem` again, and says why it is sat or unsat.
pub fn explanation(problem: Problem, cx: &Context) -> Result<Explanation, Reason> {
    let formulas: Vec<Term> = problem.formulas().collect();
    let all_assumed = Problem { assertions: &[], assumptions: &formulas, ..problem };
    let mut search = Search::default();
    match decide(&mut search, all_assumed, &[], cx)? {
        Answer::Sat(_) => {
            let reporter = solve_with_reports(all_assumed, cx)?;
            Ok(Explanation { steps: steps_to_model(&reporter, problem.terms), involved: Vec::new() })
        }
        Answer::Unsat(core) => {
            let core = minimise_core(&mut search, all_assumed, core, cx);
            let involved: Vec<Term> = core.into_iter().map(|position| formulas[position]).collect();
            let reporter = solve_with_reports(Problem { assumptions: &involved, ..all_assumed }, cx)?;
            Ok(Explanation { steps: steps_to_contradiction(&reporter, problem.terms), involved })
        }
    }
}

/// A new search that has decided `problem`, which has only assumptions, and whose theories have kept their reports.
fn solve_with_reports(problem: Problem, cx: &Context) -> Result<Search, Reason> {
    let mut search = Search::default();
    search.theories_mut().divisibility.collect_reports();
    search.theories_mut().products.collect_reports();
    decide(&mut search, problem, &[], cx)?;
    Ok(search)
}

/// Why there is a model. Of all findings, only that of an increasing system is a reason for a solution to exist.
fn steps_to_model(search: &Search, terms: &Terms) -> Vec<String> {
    let printer = Printer { graph: search.graph(), terms };
    let mut sentences = Vec::new();
    for Report { terms: nodes, satisfiable, findings } in search.theories().divisibility.reports() {
        for finding in findings {
            if *satisfiable && matches!(finding, Finding::Increasing { .. }) {
                sentences.push(sentence(&printer, nodes, finding));
            }
        }
    }
    if sentences.is_empty() {
        sentences.push("The search found a model, and it was checked.".into());
    }
    abridge(sentences)
}

/// Why there is no model: what the theories found in each conjunction that they refuted.
fn steps_to_contradiction(search: &Search, terms: &Terms) -> Vec<String> {
    let printer = Printer { graph: search.graph(), terms };
    let theories = search.theories();
    let mut sentences = Vec::new();
    for Report { terms: nodes, satisfiable, findings } in theories.divisibility.reports() {
        if !satisfiable {
            sentences.extend(findings.iter().map(|finding| sentence(&printer, nodes, finding)));
        }
    }
    sentences.extend(theories.products.reports().iter().map(|report| report.to_string()));
    if sentences.is_empty() {
        let summary = if theories.products.is_used() {
            "Boolean and linear reasoning, with linear bounds on the products, give a contradiction."
        } else {
            "Boolean and linear reasoning give a contradiction."
        };
        sentences.push(summary.into());
    }
    abridge(sentences)
}

/// Drops the sentences that repeat an earlier one, and replaces those past [`MAX_SENTENCES_SHOWN`] with their number.
fn abridge(mut sentences: Vec<String>) -> Vec<String> {
    let mut seen = Set::default();
    sentences.retain(|sentence| seen.insert(sentence.clone()));
    if sentences.len() > MAX_SENTENCES_SHOWN {
        let more = sentences.len() - MAX_SENTENCES_SHOWN;
        sentences.truncate(MAX_SENTENCES_SHOWN);
        sentences.push(format!("{more} more steps of these kinds follow."));
    }
    sentences
}

/// A finding of the divisibility oracle in words. `nodes` gives the term that each of the oracle's variables stands
/// for.
fn sentence(printer: &Printer, nodes: &IdVec<Var, NodeId>, finding: &Finding) -> String {
    let show = |form: &Option<Linear>| match form {
        Some(form) => printer.form(&form.rename(|var| nodes[var])),
        None => "an auxiliary term".into(),
    };
    match finding {
        Finding::Plain => "The constraints contradict each other once the equations are substituted.".into(),
        Finding::NoIntegerPoint => "No integer point meets the linear constraints and congruences.".into(),
        Finding::NoSolutionModulo(prime) => format!("There is no solution modulo {prime}."),
        Finding::Implied(divisor, multiple) => {
            format!("The divisibilities imply that {} divides {}.", show(divisor), show(multiple))
        }
        Finding::Sizes => {
            "Within the bounds, some non-zero multiple would be smaller than its divisor.".into()
        }
        Finding::Exhausted => "Only finitely many values are possible, and each of them fails.".into(),
        Finding::Values(form) => format!("{} is bounded, and its values were tried in turn.", show(form)),
        Finding::Increasing { order, primes } => {
            let checked = match &primes[..] {
                [] => "No prime can fail".into(),
                _ => format!(
                    "It has a solution modulo {}, and no other prime can fail",
                    join_some(primes.iter().map(Int::to_string), ", ")
                ),
            };
            format!(
                "The system is increasing in the order {}. {checked}, so it has an integer solution.",
                join_some(order.iter().map(show), " < ")
            )
        }
    }
}
