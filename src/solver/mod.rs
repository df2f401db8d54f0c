//! From terms to verdicts: simplification, clause encoding, the DPLL(T) loop, scopes, cores and
//! optimisation, behind the [`Solver`] API.

mod api;
mod atoms;
mod check;
mod encode;
mod engine;
mod explain;
mod graph;
mod lift_ite;
mod model;
mod operators;
mod optimise;
mod options;
mod outcome;
mod portfolio;
mod preprocess;
mod relevance;
mod search;
mod substitute;
mod translate;

pub use api::{MAX_SCOPES, Solver};
pub use explain::Explanation;
pub use options::{Engine, Options};
pub use outcome::{Error, Optimum, Reason, Verdict};
