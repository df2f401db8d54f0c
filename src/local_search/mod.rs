//! Looking for a model by changing one value at a time. It can never refute.
//!
//! The formula is a [`Circuit`] over machine words, whose outputs are clauses. A step takes a false clause, works
//! backwards to the *critical moves* that would just make it true, and plays the one that leaves the least weight
//! of false clauses. Clauses that stay false grow heavier (Cai, Li and Zhang, "Local search for SMT on linear
//! integer arithmetic"). Linear atoms, divisibilities and products differ only in how a wish is passed backwards.
//!
//! | file | its job |
//! |---|---|
//! | `wiring` | builds the circuit from the graph |
//! | `circuit` | keeps the value of each gate up to date |
//! | `moves` | finds the critical moves of a false clause |
//! | `walk` | chooses among them, step after step |
//! | `turns` | shares the steps with the DPLL(T) search |

mod circuit;
mod moves;
#[cfg(test)]
mod tests;
mod tuning;
mod turns;
mod walk;
mod wiring;

pub use turns::{ConstantValues, LOCAL_SEARCH, LocalSearch};
