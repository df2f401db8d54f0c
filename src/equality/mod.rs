//! Equality: congruence closure, uninterpreted functions, and long `distinct`s.

mod distinct;
mod egraph;
mod functions;
mod tuning;

pub use distinct::Distinct;
pub use functions::Functions;

pub use egraph::EGraph;
