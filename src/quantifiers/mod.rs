//! Quantified formulas that the graph could not eliminate.

mod theory;

pub use theory::Quantifiers;
