//! From the user's terms to the graph.
//!
//! | file | its job |
//! |---|---|
//! | `translator` | walks a term, and has the rewriter build each part from the translations of its operands |
//! | `flatten` | finds the operands of nested sums, conjunctions and disjunctions, which are built in one go |

mod flatten;
#[cfg(test)]
mod tests;
mod translator;

pub use translator::{Translated, Translator};
