//! What the oracle answers. The *oracle* decides *systems*: conjunctions of linear constraints, gcd equations
//! and divisibilities `f | g` (`f` divides `g`).
//!
//! It can know that a system is satisfiable without having a model, by the *local-to-global theorem*: for
//! suitable systems, solutions modulo each prime imply an integer solution (`decide/increasing.rs`).

use crate::base::Reasons;
use crate::num::Int;

/// What comes with the verdict that a system is satisfiable: a value for each variable, or `None` if a model
/// exists but is too large to build or was not wanted. `None` never means "unsatisfiable".
///
/// The verdict must not wait for a model, since the least model can be exponentially longer than the system.
pub type ModelIfBuilt = Option<Vec<Int>>;

/// The verdict on a whole system.
#[derive(Debug)]
pub enum Resolution {
    /// The system is satisfied by these values, one for each variable.
    Model(Vec<Int>),
    /// The local-to-global theorem says that there is a model. None was built, because it would be too large,
    /// or because the question was whether a form (the system's *goal*) can be arbitrarily large.
    Satisfiable,
    /// The constraints that follow from these assumptions have no solution.
    Conflict(Reasons),
}
