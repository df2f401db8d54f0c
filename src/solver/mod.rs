//! From terms to verdicts: simplification, clause encoding, the DPLL(T) loop, scopes, cores and
//! optimisation, behind the [`Solver`] API.

mod api;
mod assertions;
mod evidence;
mod options;
mod outcome;
mod queries;
mod search;
mod theories;
mod tuning;
mod values;

pub use crate::quantifiers::recursion::Equation;
pub use api::{Solver, SymbolsMark};
pub use evidence::Proof;
pub use options::{Engine, Options};
pub use outcome::{Error, Optimum, Reason, Verdict};
pub use queries::explain::Explanation;
pub use tuning::MAX_SCOPES;
