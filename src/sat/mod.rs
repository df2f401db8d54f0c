//! Conflict-driven clause learning, modulo a theory.
//!
//! [`Sat::search`] stops at a full assignment and leaves it in place. The caller may then add
//! variables and clauses, such as branches and lemmas, and search on from there.

mod analyse;
mod clauses;
mod literal;
mod order;
mod propagate;
mod reduce;
mod restart;
mod scope;
mod search;
#[cfg(test)]
mod tests;
mod trail;

pub use literal::{BoolVar, Lit};
pub use scope::SatMark;
pub use search::{Sat, Search};
pub use trail::Trail;

use crate::base::{Context, Stop};

/// What the search needs from a theory.
pub trait Theory {
    /// Takes in the literals of `trail` that it has not seen, and may extend the trail with
    /// [`Trail::imply`]. On inconsistency it fills `conflict` with true literals that cannot all
    /// hold, and gives `false`.
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop>;

    /// Forgets all but the first `kept` literals of the trail.
    fn backtrack(&mut self, kept: usize);

    /// The value that the theory would like for a decision on `var`.
    fn phase(&self, var: BoolVar) -> Option<bool>;
}
