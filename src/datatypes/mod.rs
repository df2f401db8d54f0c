//! Datatypes, by lemmas on demand.
//!
//! Constructors and selectors are functions like any other. A value also has a *tag*, the number of its constructor,
//! and a *rank* above those of its fields, which rules out cycles. Both are integers.

mod theory;

pub use theory::Datatypes;
