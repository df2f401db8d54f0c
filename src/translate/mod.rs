//! From the user's terms to the graph.

mod translator;

pub use translator::Translator;
