//! What the oracle answers.

use crate::base::Reasons;
use crate::num::Int;

/// What comes with the verdict that a system is satisfiable: a model, or `None` if one exists but is too
/// large to build or was not wanted.
///
/// The verdict must not wait for a model, since the least model can be exponentially longer than the system.
pub type ModelIfBuilt = Option<Vec<Int>>;

/// The verdict on a whole system.
#[derive(Debug)]
pub enum Resolution {
    /// The system is satisfied by these values, one for each variable.
    Model(Vec<Int>),
    /// The local-to-global theorem says that there is a model. None was built, because it would be too large
    /// or because the system has a goal.
    Satisfiable,
    /// The constraints that follow from these assumptions have no solution.
    Conflict(Reasons),
}
