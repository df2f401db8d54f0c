//! Saying why, in the user's own symbols. The problem is solved once more, with no symbol substituted
//! away, and the oracle reports its steps.

use super::check::{Decision, decide, minimise_core};
use super::problem::Problem;
use crate::base::IdVec;
use crate::base::{Context, Set};
use crate::divisibility::{Finding, Report};
use crate::graph::{NodeId, Printer, join_some};
use crate::num::Int;
use crate::num::{Linear, Var};
use crate::solver::outcome::Reason;
use crate::solver::search::Search;
use crate::solver::tuning::MAX_STEPS_SHOWN;
use crate::term::Term;

/// Why a check came out as it did. The wording is for people, and may change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The steps of the argument, one sentence each.
    pub steps: Vec<String>,
    /// After unsat, assertions and assumptions that cannot all hold, none of them needless.
    pub involved: Vec<Term>,
}

pub fn explanation(problem: Problem, cx: &Context) -> Result<Explanation, Reason> {
    let everything = [problem.assertions, problem.assumptions].concat();
    let whole = Problem { assertions: &[], assumptions: &everything, ..problem };
    let mut search = Search::default();
    let involved: Option<Vec<Term>> = match decide(&mut search, whole, &[], cx)? {
        Decision::Sat(_) => None,
        Decision::Unsat(failed) => {
            Some(minimise_core(&mut search, whole, failed, cx).into_iter().map(|i| everything[i]).collect())
        }
    };
    let mut search = Search::default();
    search.theories_mut().divisibility.collect_reports();
    search.theories_mut().products.collect_reports();
    decide(
        &mut search,
        Problem { assumptions: involved.as_deref().unwrap_or(&everything), ..whole },
        &[],
        cx,
    )?;
    let (mut steps, mut seen) = (Vec::new(), Set::default());
    let reports = search.theories().divisibility.reports().iter();
    for Report { terms, satisfiable, findings } in
        reports.filter(|report| report.satisfiable == involved.is_none())
    {
        let printer = Printer { graph: search.graph(), terms: problem.terms };
        let fits = |finding: &&Finding| !satisfiable || matches!(finding, Finding::Increasing { .. });
        steps.extend(
            findings
                .iter()
                .filter(fits)
                .map(|finding| sentence(&printer, terms, finding))
                .filter(|step| seen.insert(step.clone())),
        );
    }
    let by_products = search.theories().products.reports().iter().filter(|_| involved.is_some());
    steps.extend(by_products.map(|step| step.to_string()).filter(|step| seen.insert(step.clone())));
    if steps.len() > MAX_STEPS_SHOWN {
        let more = steps.len() - MAX_STEPS_SHOWN;
        steps.truncate(MAX_STEPS_SHOWN);
        steps.push(format!("{more} more steps of these kinds follow."));
    } else if steps.is_empty() {
        let plain = if involved.is_some() && search.theories().products.is_used() {
            "Boolean and linear reasoning, with linear bounds on the products, give a contradiction."
        } else if involved.is_some() {
            "Boolean and linear reasoning give a contradiction."
        } else {
            "The search found a model, and it was checked."
        };
        steps.push(plain.into());
    }
    Ok(Explanation { steps, involved: involved.unwrap_or_default() })
}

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
