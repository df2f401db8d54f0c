//! Simplifying new assertions together, before they are encoded.
//!
//! The rewriter sees one term at a time. A pass here sees all the new assertions, as a list of conjuncts, and may use
//! some to simplify the others. No pass loses a model, so more can be asserted later. A pass may rewrite a formula into
//! one that is equivalent under the assertions, add one that follows from them, or name a value that is said to exist.
//! It may also remove a constant that the search has not yet seen, if a model can work its value out afterwards.
//!
//! | file | its job |
//! |---|---|
//! | `pipeline` | lists the passes, in order |
//! | `definitions` | the constants that have been solved for, and putting their definitions in |
//! | `solve_equations`, `recover_ite`, `two_values` | three ways to propose a definition |
//! | `skolemise` | names what is asserted to exist |
//! | `signs` | drops the cases of `mod`, `div` and `abs` that the asserted signs rule out |
//! | `recover_gcd`, `dropped` | turns Bézout's identity back into a gcd, and remembers the equations that went |
//! | `domain_bounds` | bounds a term that a disjunction gives a few values |
//! | `congruences` | merges the congruences of one form |

mod congruences;
mod definitions;
mod domain_bounds;
mod dropped;
mod pipeline;
mod recover_gcd;
mod recover_ite;
mod signs;
mod skolemise;
mod solve_equations;
#[cfg(test)]
mod tests;
mod tuning;
mod two_values;

pub use definitions::{Resolver, SolvedConstants};
pub use dropped::DroppedEquations;
pub use pipeline::Preprocessor;
