//! Arrays, by lemmas on demand.
//!
//! `select` and `store` are functions like any other, and the final check adds the instances of their axioms that
//! the point breaks, or that need a `select` which does not exist yet (de Moura and Bjørner, "Generalized, efficient
//! array decision procedures").

mod theory;

pub use theory::Arrays;
