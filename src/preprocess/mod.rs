//! Simplifying new assertions together, before they are encoded.

pub mod bezout;
pub mod congruences;
pub mod definitions;
pub mod signs;
pub mod substitute;
