//! Recognising Euclid's algorithm in the programs that people verify. The rest of the solver works without this
//! folder, so a learner may skip it.
//!
//! A verifier *unrolls* a loop: it writes out some iterations as terms, with an `ite` for each `if`. Each recogniser
//! proves what it recognises, or adds only what is always true. So none of them trusts a name or a likeness.
//!
//! | file | what it recognises | what it does |
//! |---|---|---|
//! | `steps` | an iteration that keeps the gcd of a pair | rewrites the gcd to that of the pair before it |
//! | `cut_points` | an unrolled loop with remainders | has the search compare the gcds of successive pairs |
//! | `recursive` | a recursive function that is the gcd | puts the built-in `gcd` into its axiom |

mod cut_points;
mod recursive;
mod steps;
#[cfg(test)]
mod tests;
mod tuning;

pub use cut_points::add_cut_points;
pub use recursive::{body_with_gcd, defines_gcd};
pub use steps::before_euclid_step;
