//! The theory of `distinct(x1, ..., xn)` with many arguments. The rewriter writes a short `distinct` out as `xi != xj`
//! for each pair. A long one would take too many atoms, so it stays one atom, and this final check enforces it.
//!
//! Two of its forms *clash* if the point gives them the same value. Many clashes are accidents of the point, so the
//! arithmetic is first asked to *spread* the forms, which is to move the point so that fewer are equal. Only the pairs
//! that still clash get a lemma. A `distinct` that is false needs a clash, and gets a lemma if there is none.

use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::graph::{Form, NodeId, Shape, View};
use crate::num::Int;
use crate::sat::Lit;
use crate::theory::{
    Assignment, Encoding, FinalCheck, LemmaKind, LemmaQueue, Literal, NeededAtom, Point, Predicate, Role,
    Scheduler, Theory,
};

/// What `distinct` says of one pair, or what its negation says of all pairs.
pub const DISTINCT_PAIRS: LemmaKind = LemmaKind { name: "distinct", role: Role::Constraint };

/// The theory of the `distinct`s that are not written out in pairs.
#[derive(Debug, Default)]
pub struct Distinct {
    /// How many `distinct`s are encoded.
    count: usize,
    /// The count when each scope opened.
    scopes: Vec<usize>,
    /// Whether the last clashes were answered by spreading, so that the next must get lemmas.
    has_spread: bool,
    /// The literals that have had the lemmas for all their pairs in this search.
    expanded: Set<Lit>,
}

/// The difference of each pair of `forms`.
fn all_differences(forms: &[Form], cx: &Context) -> Result<Vec<Form>, Stop> {
    let mut differences = Vec::new();
    for (position, later) in forms.iter().enumerate() {
        for earlier in &forms[..position] {
            cx.tick(16)?;
            differences.push(later - earlier);
        }
    }
    Ok(differences)
}

/// The difference between each form and the last one before it that has the same value at the point.
fn clashes(forms: &[Form], assignment: &Assignment) -> Vec<Form> {
    let mut last_with_value: Map<Int, &Form> = Map::default();
    let mut differences = Vec::new();
    for form in forms {
        if let Some(earlier) = last_with_value.insert(assignment.value(form), form) {
            differences.push(form - earlier);
        }
    }
    differences
}

/// Sends `distinct(..., x, ..., y, ...) => x - y != 0`, for each of these differences.
fn send_apart(distinct: Lit, differences: Vec<Form>, lemmas: &mut LemmaQueue) {
    for difference in differences {
        lemmas.implies(DISTINCT_PAIRS, [distinct], [Literal::Holds(Predicate::NonZero(difference))]);
    }
}

/// Sends `not distinct(x1, ..., xn) => x2 - x1 = 0 or x3 - x1 = 0 or ...`.
fn send_some_equal(not_distinct: Lit, differences: Vec<Form>, lemmas: &mut LemmaQueue) {
    let equations = differences.into_iter().map(|difference| Literal::Holds(Predicate::Zero(difference)));
    lemmas.implies(DISTINCT_PAIRS, [not_distinct], equations);
}

impl Theory for Distinct {
    fn register(&mut self, node: NodeId, encoding: &mut Encoding) {
        self.count += usize::from(encoding.graph.shape(node) == Shape::Distinct);
    }

    fn start(&mut self, _: &mut Scheduler) {
        self.has_spread = false;
        self.expanded.clear();
    }

    /// Checks each `distinct` that the assignment needs to be true or false.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        _: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        // A fractional point will be replaced, and this theory has its turn again after that.
        if self.count == 0 || assignment.point == Point::Fractional {
            return Ok(FinalCheck::Accepted);
        }
        let conjunction = assignment.conjunction(cx)?;
        let may_spread = !self.has_spread && cx.uses(Tactic::Spread);
        self.has_spread = false;
        for &NeededAtom { formula, lit } in &conjunction.other_atoms {
            let View::Distinct(forms) = assignment.graph.view(formula.node()) else { continue };
            cx.tick(32 * forms.len())?;
            // An unbuilt point has no values, so only the lemmas for all pairs can make sure of it.
            let has_values = assignment.point == Point::Integral;
            let clashes = clashes(forms, assignment);
            if !formula.is_positive() {
                let is_satisfied = has_values && !clashes.is_empty();
                if !is_satisfied && self.expanded.insert(lit) {
                    send_some_equal(lit, all_differences(forms, cx)?, lemmas);
                }
            } else if !has_values {
                if self.expanded.insert(lit) {
                    send_apart(lit, all_differences(forms, cx)?, lemmas);
                }
            } else if may_spread && !clashes.is_empty() {
                self.has_spread = true;
                lemmas.spread(forms.to_vec());
            } else {
                send_apart(lit, clashes, lemmas);
            }
        }
        Ok(FinalCheck::accepted_unless(lemmas))
    }

    fn push(&mut self) {
        self.scopes.push(self.count);
    }

    fn pop(&mut self, _: usize) {
        self.count = self.scopes.pop().expect("a scope is open");
    }
}
