//! The solver as Rust programs, and the script runner, see it.
//!
//! [`Solver`] is one struct. Its methods are spread over these files, in the order in which a program calls them.
//!
//! | file | its job |
//! |---|---|
//! | `state` | the struct, and what it keeps of the last check |
//! | `terms` | making terms |
//! | `asserting` | assertions, objectives and scopes |
//! | `checks` | deciding the assertions, and optimising the objectives |
//! | `values` | after `sat`: reading the model |
//! | `evidence` | unsat cores, explanations and proofs |
//! | `scripts` | what the script runner needs besides the public API |

mod asserting;
mod checks;
mod evidence;
mod scripts;
mod state;
mod terms;
mod values;

pub use evidence::Proof;
pub use scripts::SymbolsMark;
pub use state::Solver;
