//! The Boolean search: conflict-driven clause learning (CDCL).
//!
//! A *clause* is a disjunction of literals. [`Sat`] looks for a value for each Boolean variable such that every clause
//! has a true literal. It does not know what the variables stand for. Whoever knows more about them than the clauses
//! say takes part in the search as a [`Propagator`].
//!
//! [`Sat::search`] stops at a full assignment and leaves it in place. The caller may then add variables and clauses,
//! such as branches and lemmas, and search on from there.
//!
//! In reading order:
//!
//! | file | what it holds |
//! |---|---|
//! | `literal.rs` | variables and literals |
//! | `reason.rs` | why a literal is true |
//! | `trail.rs` | the partial assignment, and its decision levels |
//! | `propagator.rs` | the interface through which others imply literals and report conflicts |
//! | `cdcl/` | the search itself |
//! | `explanations.rs` | a store for the explanations of a propagator |
//! | `tuning.rs` | the constants of the heuristics |

mod cdcl;
mod explanations;
mod literal;
mod propagator;
mod reason;
mod trail;
mod tuning;

pub use cdcl::{Label, Sat, SatMark, SatResult, Trace, TracedClause};
pub use explanations::Explanations;
pub use literal::{BoolVar, Lit};
pub use propagator::Propagator;
pub use reason::ExplanationId;
pub use trail::Trail;
