//! Terms in a normal form. Scripts and proofs both build theirs here, so equal terms are one node.

pub mod node;
pub mod polynomial;
pub mod sorts;
pub mod store;
mod substitute;
