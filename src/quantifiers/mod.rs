//! Quantifiers. Each is an existential formula, or the negation of one, which is called *universal*.
//!
//! Some are eliminated as they are translated. Of the rest, an existential gets new constants for its variables, its
//! *witnesses*. A universal gets *instances*: copies of its body with terms for its variables. Instances can refute
//! it, but finitely many never show that it holds. So a point that satisfies them is only a *candidate* for a model.
//!
//! | part | its job |
//! |---|---|
//! | `eliminate` | removes the quantifiers that spell a divisibility or range over a few values |
//! | `instantiate` | makes an instance, or the body for witnesses |
//! | `pattern`, `triggers` | the terms whose presence calls for an instance, and how they are chosen |
//! | `matching` | E-matching: finds such terms among those of an assignment |
//! | `theory` | the final check, which sends witnesses and rounds of instances |
//! | `counterexamples`, `projection` | finds the instance that a candidate breaks, over integers |
//! | `witnesses` | evaluates quantified formulas over other sorts in a model |
//! | `recursion` | a recursive definition as a universal, and the proof that it terminates |

mod counterexamples;
pub mod eliminate;
mod instantiate;
mod matching;
mod pattern;
mod projection;
pub mod recursion;
#[cfg(test)]
mod tests;
mod theory;
mod triggers;
mod tuning;
mod witnesses;

pub use counterexamples::{Subsearch, SubsearchAnswer, Trial, TrialOutcome};
pub use instantiate::skolemise;
pub use theory::{INSTANCE, Quantifiers, SKOLEM};
pub use tuning::{MAX_ALTERNATIONS, MAX_COUNTEREXAMPLE_ROUNDS};
pub use witnesses::WitnessedEvaluator;
