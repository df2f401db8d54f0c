//! The divisibility oracle, after "Integer Programming with GCD Constraints" by Défossez, Haase,
//! Mansutti and Pérez. `docs/architecture.md` gives the method and the reason that it terminates.
//!
//! Here `f | g` means that `g` is a multiple of `f`, which holds at `0 | 0`.

mod decide;
mod lift;
mod local;
pub mod reference;
mod system;
mod tactics;
mod theory;
mod tuning;

pub use system::finding::Finding;
pub use theory::{Divisibility, Report};
pub use tuning::MAX_MODEL_BITS;
