//! Quantifiers. Each is an existential formula, or the negation of one, which is called *universal*.
//!
//! An existential gets new constants for its variables. A universal gets *instances*, for the terms that match its
//! patterns. That can refute it, but never shows that it holds.

pub mod eliminate;
pub mod instantiate;
mod matching;
pub mod patterns;
mod theory;
mod tuning;

pub use matching::{Argument, Pattern, Step, Universal};
pub use theory::{Quantifiers, Unchecked};
