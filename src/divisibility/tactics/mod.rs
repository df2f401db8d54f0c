//! Shortcuts that may refute a system or find its model.
//!
//! A *tactic* here is a method that is quick where it applies, and that may give no answer. The oracle is
//! complete without any of them, and each can be switched off. They work on systems in normal form.
//!
//! | file | what it is for |
//! |---|---|
//! | `compare` | conflicts and equations that the divisibility modules show |
//! | `deduce` | solving modulo the likely primes, before it is known whether the system is increasing |
//! | `intervals`, `sizes` | bounds on variables, from the inequalities and from the sizes of divisors and multiples |
//! | `finite`, `csp` | trying all the values in a box |
//! | `repair`, `ordering` | lifting a model near a point that is deep inside the inequalities |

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
