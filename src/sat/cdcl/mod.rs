//! The CDCL search.
//!
//! The search guesses a literal and draws the consequences, again and again. When a clause becomes false, it works
//! out which literals are to blame, learns a clause that forbids them together, and jumps back to where the
//! new clause forces a literal. It ends with a value for every variable, or with a conflict that needs no guess.
//!
//! In reading order:
//!
//! | file | what it holds |
//! |---|---|
//! | `search.rs` | the main loop |
//! | `state.rs` | the state of the search, and backtracking |
//! | `arena.rs` | where the clauses are stored |
//! | `watches.rs` | unit propagation, with two watched literals |
//! | `propagate.rs` | the turns of the clauses and of the propagators |
//! | `implications.rs` | the implication graph, and the marks that a walk leaves on it |
//! | `analyse.rs` | conflict analysis, up to the first unique implication point |
//! | `minimise.rs` | shortening the learned clause |
//! | `learn.rs` | adding the learned clause, and backjumping |
//! | `decide.rs`, `vsids.rs` | which literal to guess |
//! | `glue.rs` | how good a learned clause is |
//! | `restart.rs` | when to take back all guesses |
//! | `reduce.rs` | deleting learned clauses |
//! | `assumptions.rs` | searching under assumptions, and unsatisfiable cores |
//! | `insert.rs` | adding a clause while an assignment stands |
//! | `scopes.rs` | push and pop |
//! | `trace.rs`, `tracing.rs` | the derivation of each clause, for a proof, and where the search records it |
//! | `invariants.rs` | what debug builds check |

mod analyse;
mod arena;
mod assumptions;
mod decide;
mod glue;
mod implications;
mod insert;
mod invariants;
mod learn;
mod minimise;
mod propagate;
mod reduce;
mod restart;
mod scopes;
mod search;
mod state;
#[cfg(test)]
mod tests;
mod trace;
mod tracing;
mod vsids;
mod watches;

pub use scopes::SatMark;
pub use search::SatResult;
pub use state::Sat;
pub use trace::{Label, Trace, TracedClause};
