//! Simplifying new assertions together, before they are encoded.

pub mod definitions;
pub mod substitute;
