//! Equality: uninterpreted functions, congruence closure, and long `distinct`s.
//!
//! All that is known of an uninterpreted function is *congruence*: equal arguments give equal values. Two theories see
//! to it. The e-graph follows the equations that the search asserts. The final check of functions catches the
//! arguments that arithmetic has made equal, which no equation may mention.
//!
//! | file | its job |
//! |---|---|
//! | `functions` | congruence at the point, by Ackermann's lemmas |
//! | `classes` | congruence closure with explanations |
//! | `egraph` | that closure as a theory that follows the search |
//! | `distinct` | `distinct` without an atom for each pair |
//! | `fixed` | functions that are not chosen, but are those of a given model |

mod classes;
mod distinct;
mod egraph;
mod fixed;
mod functions;
#[cfg(test)]
mod tests;
mod tuning;

pub use distinct::{DISTINCT_PAIRS, Distinct};
pub use egraph::EGraph;
pub use fixed::FixedFunctions;
pub use functions::{CONGRUENCE, Functions};
