//! What passes between the search and a theory.
//!
//! A *term* here is a variable that names an integer term of the problem. All theories use the same names.

pub mod calls;
pub mod conjunction;
pub mod explanations;
pub mod interface;
pub mod lemma;
