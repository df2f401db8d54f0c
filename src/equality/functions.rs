//! Uninterpreted functions, by Ackermann's reduction on demand.
//!
//! Each application is an integer term that the other theories treat as free. The final check enters the
//! applications that the assignment needs in a table for each function. Two that have equal arguments but
//! different values *clash*. Many clashes are accidents of the point, so the arithmetic is first asked to spread the
//! arguments. The pairs that still clash get the lemma that says they must agree.

use super::tuning::MIN_SPREAD_CLASHES;
use crate::base::{Context, Counter, Map, Set, Stop, Tactic};
use crate::num::{Int, Linear, Var};
use crate::term::{Model, Tables, Uninterpreted};
use crate::theory::{Candidate, FinalCheck, LemmaKind, Literal, Point, Predicate, Sink, Theory};
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
struct Application {
    head: Uninterpreted,
    arguments: Box<[Linear]>,
}

#[derive(Debug, Default)]
pub struct Functions {
    applications: Map<Var, Application>,
    /// The terms, oldest first, and how many there were when each scope opened.
    order: Vec<Var>,
    scopes: Vec<usize>,
    /// The pairs that got their lemma in this search without having been seen to clash.
    paired: Set<(Var, Var)>,
    /// Whether the last clashes were answered by spreading.
    has_spread: bool,
    /// Those of the last point that was accepted.
    pub tables: Tables,
    /// If given, the functions are not to be chosen, but are those of this model.
    pub fixed: Option<Model>,
}

/// Sends that an application has the value that `model` gives it, whatever its arguments are.
fn send_table(
    term: Var,
    application: &Application,
    model: &Model,
    sink: &mut Sink,
    cx: &Context,
) -> Result<(), Stop> {
    let has_value = |value: &Int| Literal::Holds(Predicate::Zero(Linear::var(term) - value));
    let rows = model.tables.get(&application.head).into_iter().flatten();
    for (arguments, value) in rows.clone() {
        cx.tick(16)?;
        let differs = application
            .arguments
            .iter()
            .zip(arguments)
            .map(|(form, argument)| Literal::Holds(Predicate::NonZero(form.clone() - argument)));
        sink.clause(LemmaKind::Congruence, differs.chain([has_value(value)]));
    }
    let is_at = |arguments: &Vec<Int>| {
        Literal::All(
            application
                .arguments
                .iter()
                .zip(arguments)
                .map(|(form, argument)| Predicate::Zero(form.clone() - argument))
                .collect(),
        )
    };
    sink.clause(
        LemmaKind::Congruence,
        rows.map(|row| is_at(row.0)).chain([has_value(&model.default_of(application.head))]),
    );
    Ok(())
}

impl Functions {
    pub fn define(&mut self, term: Var, head: Uninterpreted, arguments: Box<[Linear]>) {
        self.applications.insert(term, Application { head, arguments });
        self.order.push(term);
    }

    pub fn has_any(&self) -> bool {
        !self.order.is_empty()
    }

    pub fn has_declared(&self) -> bool {
        self.order.iter().any(|term| matches!(self.applications[term].head, Uninterpreted::Declared(_)))
    }

    fn send_congruence(&self, first: Var, second: Var, sink: &mut Sink, cx: &Context) {
        cx.count(Counter::CongruenceLemmas);
        let pairs = self.applications[&first].arguments.iter().zip(&self.applications[&second].arguments);
        let agree = Predicate::Zero(Linear::var(first) - &Linear::var(second));
        let options = pairs.map(|(a, b)| Predicate::NonZero(a - b)).chain([agree]);
        sink.clause(LemmaKind::Congruence, options.map(Literal::Holds));
    }

    fn tabulate(
        &mut self,
        terms: &[Var],
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<(), Stop> {
        let mut firsts: Map<(Uninterpreted, Vec<Int>), (Var, Int)> = Map::default();
        let mut clashes = Vec::new();
        for &term in terms {
            let Application { head, arguments } = &self.applications[&term];
            cx.tick(8 + arguments.len())?;
            let key: (_, Vec<Int>) = (*head, arguments.iter().map(|form| candidate.value(form)).collect());
            let value = candidate.value(&Linear::var(term));
            if let Some(model) = self.fixed.as_ref().filter(|model| model.lookup(*head, &key.1) != value) {
                send_table(term, &self.applications[&term], model, sink, cx)?;
                continue;
            }
            let (first, known) = firsts.entry(key).or_insert_with(|| (term, value.clone()));
            if *known != value {
                clashes.push((*first, term));
            }
        }
        self.has_spread = !self.has_spread && clashes.len() >= MIN_SPREAD_CLASHES && cx.uses(Tactic::Spread);
        if self.has_spread {
            // The arguments in one place of one function make a list.
            let heads: Set<Uninterpreted> =
                clashes.iter().map(|clash| self.applications[&clash.0].head).collect();
            let mut lists: BTreeMap<(Uninterpreted, usize), Vec<Linear>> = BTreeMap::new();
            for Application { head, arguments } in terms
                .iter()
                .map(|term| &self.applications[term])
                .filter(|application| heads.contains(&application.head))
            {
                arguments
                    .iter()
                    .enumerate()
                    .for_each(|(i, form)| lists.entry((*head, i)).or_default().push(form.clone()));
            }
            lists.into_values().for_each(|forms| sink.spread(forms));
        } else {
            clashes.into_iter().for_each(|(first, second)| self.send_congruence(first, second, sink, cx));
        }
        if sink.is_empty() {
            for ((head, arguments), (_, value)) in firsts {
                self.tables.entry(head).or_default().insert(arguments, value);
            }
        }
        Ok(())
    }

    /// With no values to look for clashes in, every pair needs its lemma.
    fn pair_all(&mut self, terms: &[Var], sink: &mut Sink, cx: &Context) -> Result<(), Stop> {
        for (i, &second) in terms.iter().enumerate() {
            for &first in &terms[..i] {
                cx.tick(16)?;
                if self.applications[&first].head == self.applications[&second].head
                    && self.paired.insert((first, second))
                {
                    self.send_congruence(first, second, sink, cx);
                }
            }
        }
        Ok(())
    }
}

impl Theory for Functions {
    fn start(&mut self) {
        self.paired.clear();
        self.tables.clear();
    }

    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        // A fractional point will be replaced, and this stage has its turn again after that.
        if self.order.is_empty() || candidate.point() == Point::Fractional {
            return Ok(FinalCheck::Accepted);
        }
        self.tables.clear();
        let mut terms = candidate.conjunction(cx)?.terms.clone();
        terms.retain(|term| self.applications.contains_key(term));
        terms.sort_unstable();
        if candidate.point() == Point::Unbuilt {
            self.pair_all(&terms, sink, cx)?;
        } else {
            self.tabulate(&terms, candidate, sink, cx)?;
        }
        Ok(if sink.is_empty() { FinalCheck::Accepted } else { FinalCheck::Refined })
    }

    fn push(&mut self) {
        self.scopes.push(self.order.len());
    }

    fn pop(&mut self, _: usize) {
        let kept = self.scopes.pop().expect("a scope is open");
        self.order.drain(kept..).for_each(|term| _ = self.applications.remove(&term));
    }
}
