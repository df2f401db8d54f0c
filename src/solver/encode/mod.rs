//! From the graph to clauses and the atoms of the theories, and back to a conjunction.

pub mod encoder;
pub mod images;
pub mod kernel;
pub mod relevance;
