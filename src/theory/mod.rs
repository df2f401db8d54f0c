//! What passes between the search and a theory.

mod calls;
mod conjunction;
mod interface;
mod lemma;

pub use calls::{Call, Calls};
pub use conjunction::{Conjunction, Goal, Predicate};
pub use interface::{Candidate, FinalCheck, Point, Theory};
pub use lemma::{Draft, Episode, Lemma, LemmaKind, Literal, Sink};
