//! From the user's terms to a graph of simplified ones.

pub mod build;
pub mod evaluate;
pub mod foreign;
pub mod ite_trees;
pub mod monomials;
pub mod node;
pub mod operators;
pub mod print;
pub mod record;
pub mod rewriting;
pub mod sorts;
pub mod store;
pub mod zero_one;
