//! Shortcuts that may refute a system or find its model.
//!
//! The *oracle* decides *systems*: conjunctions of linear constraints, gcd equations and divisibilities
//! `f | g` (`f` divides `g`). A *tactic* here is a method that is quick where it applies, and that may give
//! no answer. The oracle is complete without any of them, and each can be switched off. `decide/solve.rs`
//! runs them on systems that it has simplified.
//!
//! | file | what it is for |
//! |---|---|
//! | `compare` | conflicts and equations from all the forms that each divisor must divide |
//! | `deduce` | solving modulo the primes that are likely to refute the system |
//! | `intervals`, `sizes` | bounds on variables, from the inequalities and from how large a multiple must be |
//! | `finite`, `csp` | trying all the values in a box |
//! | `repair`, `ordering` | building a model near a point that is deep inside the inequalities |

pub mod compare;
pub mod csp;
pub mod deduce;
pub mod finite;
pub mod intervals;
mod ordering;
pub mod repair;
pub mod sizes;
#[cfg(test)]
mod tests;
