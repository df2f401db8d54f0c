//! Conflict-driven clause learning, and the interface that a theory implements.
//!
//! [`Sat::search`] stops at a full assignment and leaves it in place. The caller may then add
//! variables and clauses, such as branches and lemmas, and search on from there.

mod cdcl;
mod explanations;
mod literal;
mod propagator;
mod trail;
mod tuning;

pub use cdcl::search::{Sat, SatMark, SatResult};
pub use cdcl::trace::{Label, Trace, TracedClause};
pub use explanations::Explanations;
pub use literal::{BoolVar, Lit};
pub use propagator::{ExplanationId, Propagator};
pub use trail::Trail;
