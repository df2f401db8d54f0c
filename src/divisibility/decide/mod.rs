//! The oracle's search.

pub mod far_bounds;
pub mod increasing;
pub mod node;
pub mod oracle;
pub mod solve;
pub mod splits;
pub mod stuck;
#[cfg(test)]
mod tests;
