//! What a proof is made of.

pub mod axioms;
pub mod steps;
pub mod terms;
pub mod write;
