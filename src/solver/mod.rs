//! From terms to verdicts: the [`Solver`] of the Rust API, and the DPLL(T) search behind it.
//!
//! A call goes down three layers. `api` keeps what the user has said, `queries` turns each question into one or more
//! searches and checks what they find, and `search` runs CDCL together with the theories.
//!
//! | file | its job |
//! |---|---|
//! | `options` | the settings, and the limits that follow from them |
//! | `outcome` | verdicts, optima and errors |
//! | `api/` | [`Solver`] and its methods |
//! | `assertions` | the stack of assertions, and the search that follows it |
//! | `queries/` | verdicts, unsat cores, optima, explanations and splits |
//! | `search/` | the DPLL(T) loop, its state and its models |
//! | `theories/` | which theories there are, and the calls that make their sorts and terms |
//! | `tuning` | the tuning constants and fixed limits |

mod api;
mod assertions;
mod options;
mod outcome;
mod queries;
mod search;
mod theories;
mod tuning;

pub use crate::quantifiers::recursion::Equation;
pub use api::{Proof, Solver, SymbolsMark};
pub use options::{Engine, Options};
pub use outcome::{Error, Optimum, Reason, Verdict};
pub use queries::explain::Explanation;
pub use tuning::MAX_SCOPES;
