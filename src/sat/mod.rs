//! Conflict-driven clause learning, and the interface that a theory implements.
//!
//! [`Sat::search`] stops at a full assignment and leaves it in place. The caller may then add
//! variables and clauses, such as branches and lemmas, and search on from there.

mod cdcl;
mod literal;
mod theory;
mod trail;
mod tuning;

pub use cdcl::search::{Sat, SatMark, SatResult};
pub use cdcl::trace::{Label, Trace, TracedClause};
pub use literal::{BoolVar, Lit};
pub use theory::calls::{Call, Calls};
pub use theory::conjunction::{Conjunction, Goal, Predicate};
pub use theory::explanations::Explanations;
pub use theory::interface::{Candidate, FinalCheck, Point, Theory};
pub use theory::lemma::{Draft, Episode, Lemma, LemmaKind, Literal, Sink};
pub use trail::Trail;
