//! The DPLL(T) search: the state that it works on, its loop, and its models.
//!
//! | file | its job |
//! |---|---|
//! | `state` | [`Search`], which holds the graph, the clauses and the theories, and follows `push` and `pop` |
//! | `encoder`, `nested_ite` | from the graph to clauses, showing each atom and term to the theories |
//! | `dpll` | the loop |
//! | `assumptions` | what the loop assumes: for the query, for an episode, and to set assignments aside |
//! | `final_checks` | passing one point from theory to theory |
//! | `lemmas` | adding what the theories send |
//! | `model`, `valuation` | from an accepted point to a model of the user's symbols |
//! | `nested` | the searches within a search that quantifiers ask for |

mod assumptions;
mod dpll;
mod encoder;
mod final_checks;
mod lemmas;
mod model;
mod nested;
mod nested_ite;
mod state;
#[cfg(test)]
mod tests;
mod valuation;

pub use dpll::{Found, Query};
pub use model::{build_candidate, build_model};
pub use nested::{evaluate_quantifier, pursue_candidate};
pub use state::Search;
