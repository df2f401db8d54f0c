//! Looking for a model by changing one value at a time. It can never refute.
//!
//! The formula is turned into a *circuit* over machine words, whose inputs are the constants and whose outputs are the
//! clauses. Each iteration takes a few false clauses, and works backwards to their *critical moves*: the changes of one
//! input that would just make a clause true. It plays the move that leaves the least weight of false clauses, and
//! clauses that stay false grow heavier (Cai, Li and Zhang, "Local search for SMT on linear integer arithmetic").
//! Linear atoms, divisibilities and products differ only in the rule for working backwards through them.
//!
//! | file | its job |
//! |---|---|
//! | `wiring` | builds the circuit from the graph |
//! | `circuit` | keeps the value of each gate up to date |
//! | `moves` | finds the critical moves of a false clause |
//! | `walk` | chooses among them, iteration after iteration |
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
