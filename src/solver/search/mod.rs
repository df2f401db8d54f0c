//! The DPLL(T) loop, the incremental state that it works on, and its models.

pub mod candidate;
pub mod core;
pub mod counterexamples;
pub mod dpll;
pub mod guess;
pub mod lemmas;
pub mod model;
pub mod objects;
mod witnesses;
