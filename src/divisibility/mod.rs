//! The divisibility oracle, after "Integer Programming with GCD Constraints" by Défossez, Haase,
//! Mansutti and Pérez. `docs/architecture.md` gives the method and the reason that it terminates.
//!
//! Here `f | g` means that `g` is a multiple of `f`, which holds at `0 | 0`.

mod cases;
mod decide;
mod lemmas;
mod lift;
mod local;
pub mod reference;
mod system;
mod tactics;
mod theory;
mod tuning;

pub use decide::oracle::consult;
pub use lemmas::{cut_gaps, cut_off};
pub use system::facts::System;
pub use system::finding::Finding;
pub use system::outcome::Resolution;
pub use tactics::csp;
pub use tactics::deduce::failing_prime;
pub use theory::{Divisibility, Report};
pub use tuning::MAX_MODEL_BITS;
