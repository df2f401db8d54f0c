//! Systems of constraints, their normal form, their modules, and their increasing order.

pub mod checks;
pub mod facts;
pub mod finding;
pub mod module;
pub mod outcome;
pub mod peel;
pub mod simplify;
#[cfg(test)]
pub mod tests;
