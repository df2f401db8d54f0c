//! Datatypes, by lemmas on demand.
//!
//! Constructors and selectors are functions like any other, so congruence is seen to elsewhere. A value also has a
//! *tag*, which is the number of its constructor, and a *rank* above those of its fields. Both are integers, so that
//! arithmetic finds out that two constructors never make the same value, and that no value holds itself.
//!
//! | file | its job |
//! |---|---|
//! | `axioms` | one function for each axiom |
//! | `theory` | the final check, and the constructor and the fields of each value in a model |

mod axioms;
#[cfg(test)]
mod tests;
mod theory;

pub use axioms::DATATYPE_AXIOM;
pub use theory::Datatypes;
