//! Uninterpreted functions.

mod functions;

pub use functions::Functions;
