//! From rational points to integer ones. The simplex may find `x = 5/2`, where `x` must be an integer.
//!
//! Inside the Boolean search, by *branch and cut*, which splits cases and adds inequalities, and need never end:
//!
//! | file | what it holds |
//! |---|---|
//! | `refine.rs` | what to do about a fractional point |
//! | `cuts.rs` | the gcd test and Gomory's cut |
//! | `cube.rs` | rounding a point that is far from all bounds |
//!
//! For one conjunction, by a procedure that always ends:
//!
//! | file | what it holds |
//! |---|---|
//! | `conjunction.rs` | removing equations and unbounded directions |
//! | `rounding.rs` | the cheap attempt that comes before any search |
//! | `polytope.rs` | searching the bounded part that remains |

pub mod conjunction;
mod cube;
mod cuts;
mod polytope;
pub mod refine;
pub mod rounding;
#[cfg(test)]
mod tests;
