//! Arrays, by lemmas on demand (de Moura and Bjørner, "Generalized, efficient array decision procedures").
//!
//! `select(a, i)` reads the array `a` at `i`, and `store(a, i, v)` is `a` with `v` written at `i`. They are functions
//! like any other, so `equality/` sees to congruence. The final check here adds the instances of their axioms that the
//! point breaks, or that need a `select` which does not exist yet. We write `a[i]` for `select(a, i)`, and `K(v)` for
//! the array that has `v` everywhere.
//!
//! | file | its job |
//! |---|---|
//! | `operations` | the calls on arrays, with a name for each argument |
//! | `axioms` | one function for each axiom |
//! | `theory` | the final check: which instances to try, and in which order |
//! | `model` | the entries of each array in a model |

mod axioms;
mod model;
mod operations;
#[cfg(test)]
mod tests;
mod theory;

pub use axioms::ARRAY_AXIOM;
pub use theory::Arrays;
