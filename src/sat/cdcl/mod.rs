//! The Boolean search.

mod analyse;
mod clauses;
mod invariants;
mod order;
mod reduce;
mod restart;
pub mod search;
#[cfg(test)]
mod tests;

pub mod trace;
