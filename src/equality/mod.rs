//! Equality: uninterpreted functions, and long `distinct`s.

mod distinct;
mod functions;
mod tuning;

pub use distinct::Distinct;
pub use functions::Functions;
