//! The variables of the simplex. Each is one column of its system of equations, the tableau (`tableau.rs`).

use crate::base::handle;

handle! {
    /// A variable of the simplex. A *structural* one is an unknown of the problem, and a *slack* is a name for a linear
    /// form over structural ones. For `x + 2*y <= 7`, `x` and `y` are structural, and the slack `s = x + 2*y` has the
    /// bound `s <= 7`.
    Column
}
