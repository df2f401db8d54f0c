//! From terms to verdicts: simplification, clause encoding, the DPLL(T) loop, scopes, cores and
//! optimisation, behind the [`Solver`] API.

mod api;
mod assertions;
pub(crate) mod encode;
mod evidence;
mod options;
pub(crate) mod outcome;
pub(crate) mod queries;
pub(crate) mod search;
mod sorts;
pub(crate) mod tuning;
mod values;

pub use api::{Solver, SymbolsMark};
pub use evidence::Proof;
pub use options::{Engine, Options};
pub use outcome::{Error, Optimum, Reason, Verdict};
pub use queries::explain::Explanation;
pub use queries::recursion::Equation;
pub use tuning::MAX_SCOPES;
