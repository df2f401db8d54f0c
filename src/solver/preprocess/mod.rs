//! Simplifying new assertions together, before they are encoded.

pub mod bezout;
pub mod congruences;
pub mod cut_points;
pub mod definitions;
pub mod signs;
pub mod substitute;
