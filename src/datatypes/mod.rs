//! Datatypes, by lemmas on demand.
//!
//! A datatype such as `List = nil | cons(head, tail)` has *constructors*, `nil` and `cons`, which make its values, and
//! *selectors*, `head` and `tail`, which read their fields.
//!
//! Constructors and selectors are functions like any other, so `equality/` sees to congruence. A value also has a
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
