//! From terms to verdicts: simplification, clause encoding, the DPLL(T) loop, scopes, cores and
//! optimisation, behind the [`Solver`] API.

mod api;
mod assertions;
mod certify;
mod encode;
mod evidence;
mod graph;
mod options;
mod outcome;
mod preprocess;
mod queries;
mod search;
mod sorts;
mod tuning;
mod values;

pub use api::{Solver, SymbolsMark};
pub use evidence::Proof;
pub use options::{Engine, Options};
pub use outcome::{Error, Optimum, Reason, Verdict};
pub use queries::explain::Explanation;
pub use queries::recursion::Equation;
pub use tuning::MAX_SCOPES;
