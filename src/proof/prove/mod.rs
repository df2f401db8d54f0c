//! Proving a small clause from the axioms of its terms.

pub mod congruence;
pub mod expand;
pub mod linear;
pub mod tableau;
