//! From the user's terms to a graph of simplified ones.

pub mod build;
pub mod euclid;
pub mod ite_trees;
pub mod node;
pub mod operators;
pub mod store;
pub mod translate;
pub mod zero_one;
