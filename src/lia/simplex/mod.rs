//! Rational points: the tableau, the search within bounds, optimisation, and what a row implies.

pub mod bounds;
pub mod column;
pub mod crash;
pub mod implied;
pub mod invariants;
pub mod optimise;
pub mod spread;
pub mod tableau;
