//! Simplifying new assertions together, before they are encoded.

pub mod bezout;
pub mod definitions;
pub mod substitute;
