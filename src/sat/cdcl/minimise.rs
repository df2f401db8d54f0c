//! Minimisation: dropping the literals of a learned clause that its other literals make redundant.
//!
//! Conflict analysis (`analyse.rs`) calls this as its last stage. The *reason* of a literal is the clause that has
//! forced it, and its *antecedents* are the other literals of that clause. To *resolve* with the reason is to put the
//! antecedents in the literal's place. A *level* is one decision with what follows from it, and the *root* level
//! follows from no decision.
//!
//! Suppose that analysis gives `¬u ∨ ¬a ∨ ¬c`, and that on the trail `a` has forced `b`, and `b` has forced `c`:
//!
//! ```text
//! learned                            ¬u ∨ ¬a ∨ ¬c
//! resolve with c's reason, ¬b ∨ c    ¬u ∨ ¬a ∨ ¬b
//! resolve with b's reason, ¬a ∨ b    ¬u ∨ ¬a
//! ```
//!
//! Going on with resolution has removed `¬c` and brought in nothing new. In general a literal is *redundant* if it is
//! not a decision, and each of its antecedents is in the clause, is at the root level, or is itself redundant. The
//! shorter clause is stronger, and cheaper to propagate.
//!
//! The test is a depth-first walk back through the antecedents. It leaves its results as marks on the variables
//! (`implications.rs`), so that the tests of the clause's other literals do not repeat the work.

use super::glue::LevelSet;
use super::implications::{ImplicationGraph, Mark, Marks};
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::reason::Reason;
use crate::sat::trail::Level;

/// A variable on the path of the walk.
#[derive(Clone, Copy, Debug)]
struct Frame {
    var: BoolVar,
    /// The place among its antecedents at which the walk goes on, when it comes back to this variable.
    resume_at: usize,
}

/// The working memory of minimisation.
#[derive(Clone, Debug, Default)]
pub struct Minimiser {
    /// The path from the literal under test to the variable that is being looked at. It is empty between two tests.
    path: Vec<Frame>,
}

impl Minimiser {
    /// Removes the redundant literals of `learned`, but never the first. Its variables must be marked as seen, and
    /// `levels` must hold their levels.
    pub fn minimise(
        &mut self,
        learned: &mut Vec<Lit>,
        levels: &LevelSet,
        marks: &mut Marks,
        graph: &mut ImplicationGraph,
    ) {
        let asserting = learned[0];
        learned.retain(|&lit| lit == asserting || !self.is_redundant(lit.var(), levels, marks, graph));
    }

    /// Whether the walk shows that the literal of `tested` in the learned clause is redundant. The walk gives up early
    /// where success is unlikely, so `false` is no proof of the contrary.
    #[inline]
    fn is_redundant(
        &mut self,
        tested: BoolVar,
        levels: &LevelSet,
        marks: &mut Marks,
        graph: &mut ImplicationGraph,
    ) -> bool {
        let trail = graph.trail;
        if trail.reason(tested) == Reason::Decision {
            return false;
        }
        self.path.push(Frame { var: tested, resume_at: 0 });
        while let Some(Frame { var, resume_at }) = self.path.pop() {
            // Step 1. Find the next antecedent that is not yet accounted for. If there is none, `var` is redundant.
            let needs_visit = |lit: Lit| {
                lit.var() != var && marks.get(lit.var()) != Mark::Seen && trail.level_of(lit) > Level::ROOT
            };
            let remaining = &graph.antecedents(var)[resume_at..];
            let Some(offset) = remaining.iter().position(|&lit| needs_visit(lit)) else {
                marks.set(var, Mark::Seen);
                continue;
            };
            let antecedent = remaining[offset];
            self.path.push(Frame { var, resume_at: resume_at + offset + 1 });

            // Step 2. Give up if that antecedent has failed before, or is a decision. Give up, too, if the clause has
            // no literal of its level, since the walk would then all but surely end at that level's decision.
            if marks.get(antecedent.var()) == Mark::Unremovable
                || trail.reason(antecedent.var()) == Reason::Decision
                || !levels.contains(trail.level_of(antecedent))
            {
                self.abandon_path(tested, marks);
                return false;
            }

            // Step 3. Test the antecedent in the same way.
            self.path.push(Frame { var: antecedent.var(), resume_at: 0 });
        }
        true
    }

    /// Empties the path after a failure. Each variable on it rests on the next, so they all fail. But `tested` keeps
    /// its mark: it stays in the clause, where it may make other literals redundant.
    fn abandon_path(&mut self, tested: BoolVar, marks: &mut Marks) {
        while let Some(frame) = self.path.pop() {
            if frame.var != tested {
                marks.set(frame.var, Mark::Unremovable);
            }
        }
    }
}
