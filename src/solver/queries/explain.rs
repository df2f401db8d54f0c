//! Saying why, in the user's own symbols. The problem is solved once more, with no symbol substituted
//! away, and the oracle reports its steps.

use super::check::{Decision, Problem, decide, minimise_core};
use crate::base::{Context, Set};
use crate::divisibility::{Finding, Report};
use crate::num::{Int, Linear};
use crate::solver::graph::build::Graph;
use crate::solver::graph::node::{NodeId, Shape};
use crate::solver::outcome::Reason;
use crate::solver::search::core::Core;
use crate::solver::tuning::{MAX_DEPTH_SHOWN, MAX_ITEMS_SHOWN, MAX_STEPS_SHOWN};
use crate::term::{Term, Terms, Uninterpreted, quote_symbol};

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
    let mut core = Core::default();
    let involved: Option<Vec<Term>> = match decide(&mut core, whole, &[], cx)? {
        Decision::Sat(_) => None,
        Decision::Unsat(failed) => {
            Some(minimise_core(&mut core, whole, failed, cx).into_iter().map(|i| everything[i]).collect())
        }
    };
    let mut core = Core::default();
    core.kernel.divisibility.reports = Some(Vec::new());
    decide(&mut core, Problem { assumptions: involved.as_deref().unwrap_or(&everything), ..whole }, &[], cx)?;
    let (mut steps, mut seen) = (Vec::new(), Set::default());
    let reports = core.kernel.divisibility.reports.iter().flatten();
    for Report { terms, satisfiable, findings } in
        reports.filter(|report| report.satisfiable == involved.is_none())
    {
        let printer = Printer { graph: &core.graph, terms: problem.terms, nodes: terms };
        let fits = |finding: &&Finding| !satisfiable || matches!(finding, Finding::Increasing { .. });
        steps.extend(
            findings
                .iter()
                .filter(fits)
                .map(|finding| printer.sentence(finding))
                .filter(|step| seen.insert(step.clone())),
        );
    }
    if steps.len() > MAX_STEPS_SHOWN {
        let more = steps.len() - MAX_STEPS_SHOWN;
        steps.truncate(MAX_STEPS_SHOWN);
        steps.push(format!("{more} more steps of these kinds follow."));
    } else if steps.is_empty() {
        let plain = if involved.is_some() {
            "Boolean and linear reasoning give a contradiction."
        } else {
            "The search found a model, and it was checked."
        };
        steps.push(plain.into());
    }
    Ok(Explanation { steps, involved: involved.unwrap_or_default() })
}

struct Printer<'a> {
    graph: &'a Graph,
    terms: &'a Terms,
    nodes: &'a [NodeId],
}

fn list(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = (items.len() > MAX_ITEMS_SHOWN).then(|| "...".to_string());
    items.take(MAX_ITEMS_SHOWN).chain(more).collect::<Vec<_>>().join(separator)
}

impl Printer<'_> {
    fn sentence(&self, finding: &Finding) -> String {
        let show = |form: &Option<Linear>| match form {
            Some(form) => self.form(&form.rename(|var| self.nodes[var.index()]), 0),
            None => "an auxiliary term".into(),
        };
        match finding {
            Finding::Plain => {
                "The constraints contradict each other once the equations are substituted.".into()
            }
            Finding::NoIntegerPoint => {
                "No integer point meets the linear constraints and congruences.".into()
            }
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
                        list(primes.iter().map(Int::to_string), ", ")
                    ),
                };
                format!(
                    "The system is increasing in the order {}. {checked}, so it has an integer solution.",
                    list(order.iter().map(show), " < ")
                )
            }
        }
    }

    fn form(&self, form: &Linear, depth: usize) -> String {
        let mut text = String::new();
        let terms =
            form.terms().iter().take(MAX_ITEMS_SHOWN).map(|(node, a)| (a, Some(self.node(*node, depth))));
        for (a, name) in
            terms.chain((!form.constant.is_zero() || form.is_constant()).then_some((&form.constant, None)))
        {
            text += match (text.is_empty(), a.is_negative()) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            text += &name.map_or_else(
                || a.abs().to_string(),
                |name| if a.is_unit() { name } else { format!("{}*{name}", a.abs()) },
            );
        }
        if form.len() > MAX_ITEMS_SHOWN { text + " + ..." } else { text }
    }

    fn node(&self, id: NodeId, depth: usize) -> String {
        let node = &self.graph[id];
        let name = match node.shape {
            Shape::IntConstant(function) | Shape::Call(Uninterpreted::Declared(function)) => {
                quote_symbol(&self.terms.declaration(function).name)
            }
            Shape::Gcd => "gcd".into(),
            Shape::Quotient | Shape::Call(Uninterpreted::DivByZero) => "div".into(),
            Shape::Remainder | Shape::Call(Uninterpreted::ModByZero) => "mod".into(),
            _ => "either".into(),
        };
        match node.forms.len() {
            0 => name.into_owned(),
            _ if depth == MAX_DEPTH_SHOWN => format!("{name}(...)"),
            _ => format!("{name}({})", list(node.forms.iter().map(|form| self.form(form, depth + 1)), ", ")),
        }
    }
}
