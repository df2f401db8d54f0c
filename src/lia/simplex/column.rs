//! The variables of the simplex.

use crate::base::handle;

handle! {
    /// A variable of the simplex. A *structural* one is an unknown of the problem, and a *slack* is a name for a linear
    /// form over structural ones.
    Column
}
