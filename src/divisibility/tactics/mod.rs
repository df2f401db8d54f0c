//! Shortcuts that may refute a system or find its model. The oracle is complete without them.

pub mod csp;
pub mod deduce;
pub mod finite;
pub mod intervals;
pub mod repair;
#[cfg(test)]
mod tests;
