//! Which proof steps a refutation needs, and an order in which each comes after its *premises*, the steps that it uses.
//! `write.rs` writes them in that order.
//!
//! The order in which steps were made will not do, since a *pending* step is made first, as a bare clause, and gets its
//! premises later. For the same reason steps can come to rest on each other in a circle. Such a circle is cut by making
//! one of its steps a *hole*, which has no justification and which the checker reports.

use super::steps::{Justification, StepId, Steps};
use crate::base::{IdVec, Set};

/// How far the depth-first search has got with a step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Unseen,
    /// Its premises are being searched.
    Entered,
    Finished,
}

/// What the depth-first search has yet to do.
enum Action {
    Enter(StepId),
    Finish(StepId),
}

/// The steps that one step rests on.
pub struct Ordered {
    /// Each step comes after its premises, unless it is circular.
    pub steps: Vec<StepId>,
    /// The steps that would have to rest on themselves.
    circular: Set<StepId>,
}

impl Ordered {
    /// `root` and all the steps below it.
    pub fn below(proof: &Steps, root: StepId) -> Self {
        let mut ordered = Self { steps: Vec::new(), circular: Set::default() };
        let mut progress: IdVec<StepId, Progress> = vec![Progress::Unseen; proof.count()].into();
        let mut stack = vec![Action::Enter(root)];
        while let Some(action) = stack.pop() {
            match action {
                Action::Enter(step) if progress[step] == Progress::Unseen => {
                    progress[step] = Progress::Entered;
                    stack.push(Action::Finish(step));
                    let premises = proof[step].justification.premises();
                    stack.extend(
                        premises.filter(|&next| progress[next] == Progress::Unseen).map(Action::Enter),
                    );
                }
                Action::Enter(_) => {}
                Action::Finish(step) => {
                    // A premise that is still unfinished is on the path from the root to this step.
                    let mut premises = proof[step].justification.premises();
                    if premises.any(|premise| progress[premise] != Progress::Finished) {
                        ordered.circular.insert(step);
                    }
                    progress[step] = Progress::Finished;
                    ordered.steps.push(step);
                }
            }
        }
        ordered
    }

    /// The justification with which `step` is written: its own, or a hole if it is circular.
    pub fn justification<'a>(&self, proof: &'a Steps, step: StepId) -> &'a Justification {
        static CIRCULAR: Justification = Justification::Hole("circular");
        if self.circular.contains(&step) { &CIRCULAR } else { &proof[step].justification }
    }
}
