//! All that the Boolean search knows of a theory.

use super::literal::{BoolVar, Lit};
use super::trail::Trail;
use crate::base::{Context, Stop, handle};

handle! {
    /// A propagator's own name for the explanation of one literal that it has implied.
    ExplanationId
}

/// Something that follows the trail, and knows more about its literals than the clauses say.
pub trait Propagator {
    /// Takes in the literals of `trail` that it has not seen, and may extend the trail with [`Trail::imply`]. The
    /// search calls it whenever unit propagation has come to rest.
    ///
    /// If the literals are inconsistent, it fills `conflict` with true literals that cannot all hold, and gives `false`.
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop>;

    /// The negations of the literals behind one that it has implied. The search asks only if a conflict involves
    /// that literal, and always before the literal is undone.
    fn explain(&mut self, explanation: ExplanationId) -> &[Lit];

    /// Forgets all but the first `kept` literals of the trail. The search reports backtracking late, but always
    /// before it next calls [`Self::propagate`].
    fn backtrack(&mut self, kept: usize);

    /// The value that it would like `var` to get in a decision.
    fn phase(&self, _var: BoolVar) -> Option<bool> {
        None
    }

    /// Panics if its state is corrupt, or disagrees with `trail`. Debug builds call it at each full assignment, once
    /// it has propagated that without a conflict.
    fn check_invariants(&self, trail: &Trail);
}
