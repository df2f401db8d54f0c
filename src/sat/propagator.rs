//! The interface through which the search learns what its clauses do not say.
//!
//! A *propagator* stands for a constraint that would take too many clauses to write down. It reads the trail as that
//! grows, and does what those clauses would do: it implies literals, and reports conflicts.
//!
//! Take the constraint "at most one of `a`, `b` and `c`". When its propagator reads `a`, it implies `¬b` and `¬c`.
//! If a conflict later involves `¬b`, the search asks for its *explanation*, and is told `[¬a]`: the rest of the
//! clause `¬b ∨ ¬a`, which would have forced `¬b`. Most implied literals are never asked about, so a propagator may
//! put off the work of explaining until then. If it reads both `a` and `b`, it reports the conflict `[a, b]`.
//!
//! The solver has two propagators: linear arithmetic (`lia/solver.rs`) and the theory of equality
//! (`equality/egraph.rs`).

use super::literal::{BoolVar, Lit};
use super::reason::ExplanationId;
use super::trail::Trail;
use crate::base::{Context, Stop};

/// Something that follows the trail, and knows more about its literals than the clauses say.
///
/// The search knows a propagator by its place in a list, so each call must list them in the same order.
pub trait Propagator {
    /// Takes in the literals of `trail` that it has not seen, and may extend the trail with [`Trail::imply`]. The
    /// search calls it once the clauses force nothing more, and the propagators before it in the list have implied
    /// nothing.
    ///
    /// If the literals are inconsistent, it fills `conflict` with true literals that cannot all hold, and gives
    /// `false`.
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop>;

    /// The negations of the literals that made it imply a literal, which it gave the name `explanation`. They must all
    /// have been assigned before the implied one.
    ///
    /// The search asks when it needs the reason to learn a clause, to blame assumptions or to make a proof. It may ask
    /// more than once, but only while the implied literal is still on the trail.
    fn explain(&mut self, explanation: ExplanationId) -> &[Lit];

    /// Forgets all but the first `kept` literals of the trail. The search reports backtracking late, but always
    /// before it next calls [`Self::propagate`].
    fn backtrack(&mut self, kept: usize);

    /// The value that it would like `var` to get in a decision, or `None` if it has no wish.
    fn phase(&self, _var: BoolVar) -> Option<bool> {
        None
    }

    /// Panics if its state is corrupt, or disagrees with `trail`. Debug builds call it at each full assignment, once
    /// it has propagated that without a conflict.
    fn check_invariants(&self, trail: &Trail);
}
