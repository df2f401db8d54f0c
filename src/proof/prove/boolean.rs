//! The Boolean part of the prover for one clause: clauses, a trail of true literals, unit propagation and learning. The
//! loop in `dpll.rs` drives it. Every clause here is a proof step, and the *goal* is the clause to prove.
//!
//! It is much plainer than the solver's CDCL, since its problems are small. Each literal lists all the clauses that
//! have it, in place of watched literals. A conflict is resolved all the way back to the decisions, and not just to the
//! first literal that explains it alone.
//!
//! A literal on the trail is *supposed* if no clause has forced it. The first suppositions are the negations of the
//! goal's literals, and the later ones are decisions. A conflict that rests on no decision proves the goal.

use crate::base::{Context, IdVec, Map, Set, handle};
use crate::proof::calculus::{ProofNode, Prop, StepId, Steps};
use smallvec::SmallVec;
use std::collections::VecDeque;

handle! {
    /// A clause that one search has taken in.
    ClauseId
}

/// Whether a clause that is not yet satisfied calls for a decision. Every clause propagates, whatever this says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relevance {
    /// It never does. This is for lemmas, which are there only to rule out assignments.
    Never,
    /// It does while this formula is true.
    While(Prop),
}

impl Relevance {
    pub const ALWAYS: Self = Self::While(Prop::TRUE);
}

/// A clause that the search has taken in.
struct Clause {
    /// The step that has its literals.
    step: StepId,
    relevance: Relevance,
    /// Where to look first for a literal that is not false.
    cursor: usize,
}

/// A true literal on the trail.
#[derive(Clone, Copy)]
struct Assignment {
    literal: Prop,
    /// The clause that has forced it, unless it is supposed.
    reason: Option<StepId>,
}

/// A clause that denies the suppositions behind a conflict.
struct Learned {
    step: StepId,
    /// The place on the trail of the latest of those suppositions.
    latest: usize,
}

/// The state of the Boolean search for one goal.
#[derive(Default)]
pub struct BooleanSearch {
    clauses: IdVec<ClauseId, Clause>,
    /// The steps of `clauses`, so that none is taken in twice.
    known: Set<StepId>,
    /// For each literal, the clauses that have it.
    occurrences: Map<Prop, SmallVec<[ClauseId; 2]>>,
    /// The clauses that may have become units, or false.
    to_visit: VecDeque<ClauseId>,
    trail: Vec<Assignment>,
    /// For each node that has a value, its place on the trail.
    places: Map<ProofNode, usize>,
    /// How many literals at the start of the trail come from denying the goal.
    denials: usize,
    /// How many literals at the start of the trail [`Self::next_to_unfold`] has given out.
    unfolded: usize,
}

impl BooleanSearch {
    /// Starts the trail with `true` and the negation of each literal of `goal`. If that cannot be done, the goal is a
    /// tautology, and this gives a literal that makes it one: `true`, or one whose negation is in the goal too.
    pub fn deny(&mut self, goal: &[Prop]) -> Option<Prop> {
        self.assign(Prop::TRUE, None);
        for &literal in goal {
            match self.value(literal) {
                Some(true) => return Some(literal),
                Some(false) => {}
                None => self.assign(!literal, None),
            }
        }
        self.denials = self.trail.len();
        None
    }

    /// The true literals, in the order of the trail.
    pub fn true_literals(&self) -> Vec<Prop> {
        self.trail.iter().map(|assignment| assignment.literal).collect()
    }

    /// The next literal of the trail whose axioms have yet to be brought in, which is called *unfolding* it. Each
    /// literal is given once for each time that it becomes true.
    pub fn next_to_unfold(&mut self) -> Option<Prop> {
        let literal = self.trail.get(self.unfolded)?.literal;
        self.unfolded += 1;
        Some(literal)
    }

    fn value(&self, literal: Prop) -> Option<bool> {
        self.places.get(&literal.node()).map(|&place| self.trail[place].literal == literal)
    }

    /// Puts `literal` on the trail, and queues the clauses in which it makes a literal false.
    fn assign(&mut self, literal: Prop, reason: Option<StepId>) {
        debug_assert_eq!(self.value(literal), None);
        self.places.insert(literal.node(), self.trail.len());
        self.trail.push(Assignment { literal, reason });
        if let Some(weakened) = self.occurrences.get(&!literal) {
            self.to_visit.extend(weakened);
        }
    }

    /// Takes in the clause of `step`, and tells whether it is new.
    pub fn add(&mut self, steps: &Steps, step: StepId, relevance: Relevance, cx: &Context) -> bool {
        if !self.known.insert(step) {
            return false;
        }
        let id = self.clauses.push(Clause { step, relevance, cursor: 0 });
        let literals = &steps[step].clause;
        for &literal in literals {
            self.occurrences.entry(literal).or_default().push(id);
        }
        cx.spend(4 * literals.len());
        self.to_visit.push_back(id);
        true
    }

    /// Unit propagation. Gives a clause all of whose literals are false, if it meets one.
    pub fn propagate(&mut self, steps: &Steps) -> Option<StepId> {
        while let Some(id) = self.to_visit.pop_front() {
            let Clause { step, cursor, .. } = self.clauses[id];
            let literals = &steps[step].clause;
            let from_cursor = (cursor..literals.len()).chain(0..cursor);
            let mut not_false = from_cursor.filter(|&place| self.value(literals[place]) != Some(false));
            let Some(first) = not_false.next() else { return Some(step) };
            // A clause may have the same literal twice.
            let literal = literals[first];
            let is_unit = self.value(literal).is_none() && not_false.all(|other| literals[other] == literal);
            self.clauses[id].cursor = first;
            if is_unit {
                self.assign(literal, Some(step));
            }
        }
        None
    }

    /// Learns from a clause that is false. If the conflict rests on no decision, gives the step that proves the goal.
    /// Otherwise it undoes the latest decision that has a part in it, whose negation the learned clause will then
    /// force.
    pub fn resolve_conflict(&mut self, steps: &mut Steps, conflict: StepId, cx: &Context) -> Option<StepId> {
        let Learned { step, latest } = self.analyse(steps, conflict);
        cx.spend(self.trail.len());
        if latest < self.denials {
            return Some(step);
        }
        for undone in self.trail.drain(latest..) {
            self.places.remove(&undone.literal.node());
        }
        self.unfolded = self.unfolded.min(latest);
        self.add(steps, step, Relevance::Never, cx);
        // A clause that came in after the decision may be a unit without it. So all are visited again, newest first.
        self.to_visit = self.clauses.ids().rev().collect();
        cx.spend(self.clauses.len());
        None
    }

    /// Goes back along the trail from a conflict, and replaces each forced literal by the other literals of its reason,
    /// until only suppositions are left. The checker can follow that by unit propagation through the reasons, in the
    /// order of the trail, so they justify the new step.
    fn analyse(&self, steps: &mut Steps, conflict: StepId) -> Learned {
        let mut is_involved = vec![false; self.trail.len()];
        self.mark(&steps[conflict].clause, &mut is_involved);
        let mut hints = vec![conflict];
        let mut clause = Vec::new();
        let mut latest = 0;
        for (place, assignment) in self.trail.iter().enumerate().rev() {
            if !is_involved[place] {
                continue;
            }
            if let Some(reason) = assignment.reason {
                self.mark(&steps[reason].clause, &mut is_involved);
                hints.push(reason);
            } else {
                clause.push(!assignment.literal);
                latest = latest.max(place);
            }
        }
        // A conflict among suppositions alone is already the clause to learn.
        let step = if hints.len() == 1 { conflict } else { steps.propagate(clause, hints.into_iter().rev()) };
        Learned { step, latest }
    }

    /// Marks the places on the trail at which `literals` got their values.
    fn mark(&self, literals: &[Prop], is_involved: &mut [bool]) {
        for literal in literals {
            is_involved[self.places[&literal.node()]] = true;
        }
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// The first of `literals` that has no value.
    pub fn first_open(&self, literals: &[Prop]) -> Option<Prop> {
        literals.iter().copied().find(|&literal| self.value(literal).is_none())
    }

    /// A literal to decide: the first without a value in the newest clause that is relevant and not yet satisfied.
    pub fn wanted_literal(&self, steps: &Steps) -> Option<Prop> {
        let is_true = |literal: Prop| self.value(literal) == Some(true);
        for clause in self.clauses.iter().rev() {
            let literals = &steps[clause.step].clause;
            if let Relevance::While(formula) = clause.relevance
                && is_true(formula)
                && let Some(open) = self.first_open(literals)
                && !literals.iter().any(|&literal| is_true(literal))
            {
                return Some(open);
            }
        }
        None
    }

    /// Supposes a literal that has no value.
    pub fn decide(&mut self, literal: Prop) {
        self.assign(literal, None);
    }
}
