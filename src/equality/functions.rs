//! The theory of uninterpreted functions. Their one law is congruence, `x = y => f(x) = f(y)`. *Ackermann's reduction*
//! states that for every pair of calls beforehand. This final check states it only for the pairs that break it.
//!
//! Each *call*, such as `f(x)`, is a term that the other theories treat as a free variable. Two calls of one function
//! *clash* if the point gives their arguments equal values, but gives the calls different ones. Many clashes are
//! accidents of the point, so the arithmetic is first asked to *spread* the arguments, which is to move the point so
//! that fewer are equal. The pairs that still clash get their lemma. If no pair clashes, the calls are the rows of a
//! table, and that is the function in the model.

use super::tuning::MIN_SPREAD_CLASHES;
use crate::base::{Context, Counter, Set, Stop, Tactic};
use crate::graph::{Form, NodeId, Shape};
use crate::term::Uninterpreted;
use crate::theory::{
    Assignment, Call, Calls, Encoding, FinalCheck, LemmaKind, LemmaQueue, Literal, ModelDraft, Point,
    Predicate, Represented, Role, Scheduler, Theory,
};
use std::collections::BTreeMap;

/// A lemma that says that a function has one value for each list of arguments.
pub const CONGRUENCE: LemmaKind = LemmaKind { name: "congruence", role: Role::Constraint };

/// How many calls are encoded.
#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    all: usize,
    of_declared_functions: usize,
}

/// The theory that enforces congruence at the point. It covers all calls, those of arrays and datatypes too.
#[derive(Debug, Default)]
pub struct Functions {
    counts: Counts,
    /// The counts when each scope opened.
    scopes: Vec<Counts>,
    /// The pairs of calls that got their lemma in this search without having been seen to clash.
    paired: Set<(NodeId, NodeId)>,
    /// Whether the last clashes were answered by spreading, so that the next must get lemmas.
    has_spread: bool,
}

/// Sends Ackermann's lemma: `x1 != y1  or ... or  xn != yn  or  f(x1, ..., xn) = f(y1, ..., yn)`.
fn send_congruence(older: &Call, newer: &Call, lemmas: &mut LemmaQueue, cx: &Context) {
    cx.count(Counter::CongruenceLemmas);
    let differences = older.arguments.iter().zip(&newer.arguments).map(|(x, y)| Predicate::NonZero(x - y));
    let agreement = Predicate::Zero(Form::var(older.term) - &Form::var(newer.term));
    lemmas.clause(CONGRUENCE, differences.chain([agreement]).map(Literal::Holds));
}

/// Asks for the arguments of the functions `heads` to be spread apart. There is one request for each position of each
/// function, since only arguments at the same position can cause a clash.
fn spread_arguments(calls: &Calls, heads: &Set<Uninterpreted>, lemmas: &mut LemmaQueue) {
    let mut lists: BTreeMap<(Uninterpreted, usize), Vec<Form>> = BTreeMap::new();
    for call in calls.all().iter().filter(|call| heads.contains(&call.head)) {
        for (position, argument) in call.arguments.iter().enumerate() {
            lists.entry((call.head, position)).or_default().push(argument.clone());
        }
    }
    for forms in lists.into_values() {
        lemmas.spread(forms);
    }
}

impl Functions {
    /// Whether any call is encoded. Division by zero counts as a function.
    pub fn has_calls(&self) -> bool {
        self.counts.all > 0
    }

    /// Whether a call of a function that the user has declared is encoded.
    pub fn has_declared_calls(&self) -> bool {
        self.counts.of_declared_functions > 0
    }

    /// Answers the clashes at the point. If there are many, and the last ones were not answered by spreading, it asks
    /// for spreading. Otherwise each call that clashes gets a lemma, with the oldest call at the same argument values.
    fn resolve_clashes(&mut self, calls: &Calls, lemmas: &mut LemmaQueue, cx: &Context) {
        let clashes: Vec<Represented> =
            calls.with_representatives().filter(|pair| pair.call.value != pair.oldest.value).collect();
        self.has_spread = !self.has_spread && clashes.len() >= MIN_SPREAD_CLASHES && cx.uses(Tactic::Spread);
        if self.has_spread {
            spread_arguments(calls, &clashes.iter().map(|clash| clash.call.head).collect(), lemmas);
        } else {
            for Represented { call, oldest } in clashes {
                send_congruence(oldest, call, lemmas, cx);
            }
        }
    }

    /// Sends the lemma for every pair of calls of one function, since an unbuilt point has no values in which to look
    /// for clashes. A pair gets it in this way only once in a search.
    fn pair_all(&mut self, calls: &[Call], lemmas: &mut LemmaQueue, cx: &Context) -> Result<(), Stop> {
        for (position, newer) in calls.iter().enumerate() {
            for older in &calls[..position] {
                cx.tick(16)?;
                if older.head == newer.head && self.paired.insert((older.term, newer.term)) {
                    send_congruence(older, newer, lemmas, cx);
                }
            }
        }
        Ok(())
    }
}

impl Theory for Functions {
    fn register(&mut self, node: NodeId, encoding: &mut Encoding) {
        if let Shape::Call(head) = encoding.graph.shape(node) {
            self.counts.all += 1;
            self.counts.of_declared_functions += usize::from(matches!(head, Uninterpreted::Declared(_)));
        }
    }

    fn start(&mut self, _: &mut Scheduler) {
        self.paired.clear();
    }

    /// Accepts the point if no two calls clash. A point without values is accepted once all pairs have their lemmas.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        _: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        // A fractional point will be replaced, and this theory has its turn again after that.
        if !self.has_calls() || assignment.point == Point::Fractional {
            return Ok(FinalCheck::Accepted);
        }
        let calls = assignment.calls(cx)?;
        if assignment.point == Point::Unbuilt {
            self.pair_all(calls.all(), lemmas, cx)?;
        } else {
            self.resolve_clashes(calls, lemmas, cx);
        }
        Ok(FinalCheck::accepted_unless(lemmas))
    }

    fn describe_model(&self, draft: &mut ModelDraft) {
        for call in draft.calls {
            // A function that comes with a sort, such as `select` or a constructor, is described by its own theory.
            if !matches!(call.head, Uninterpreted::Member(..)) {
                draft.add_row(call);
            }
        }
    }

    fn push(&mut self) {
        self.scopes.push(self.counts);
    }

    fn pop(&mut self, _: usize) {
        self.counts = self.scopes.pop().expect("a scope is open");
    }
}
