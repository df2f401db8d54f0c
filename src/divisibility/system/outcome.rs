//! What the oracle finds.

use crate::base::Reasons;
use crate::num::Int;

/// A model, or `None` if one exists but is too large to build or was not wanted.
pub type Witness = Option<Vec<Int>>;

/// What becomes of a whole system.
#[derive(Debug)]
pub enum Resolution {
    Model(Vec<Int>),
    /// The theorem says that there is a model. It is too large to build, or the system has a goal.
    Satisfiable,
    Conflict(Reasons),
}
