//! The divisibility oracle, after "Integer Programming with GCD Constraints" by Défossez, Haase,
//! Mansutti and Pérez. `docs/architecture.md` gives the method and the reason that it terminates.
//!
//! Here `f | g` means that `g` is a multiple of `f`, which holds at `0 | 0`.
//!
//! | part | its job |
//! |---|---|
//! | `theory` | the final check, which tries lemmas and then asks the oracle |
//! | `lemmas`, `cases` | the lemmas that rule out one point, and those that hand a finite choice to the Boolean search |
//! | `system` | a conjunction as the oracle holds it, its simplification, and the search for an increasing order |
//! | `local` | solving modulo one prime |
//! | `lift` | from an increasing order and the local solutions to a model |
//! | `decide` | the oracle's own search, which splits until the system is increasing or is refuted |
//! | `tactics` | shortcuts that often decide a system sooner |
//! | `reference` | the paper's pipeline as the paper states it, to compare with |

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

pub use cases::CASES;
pub use decide::oracle::consult;
pub use lemmas::{DIVISOR_GAP, ORACLE_CONFLICT, QUOTIENT, SIZE, cut_gaps, cut_off};
pub use system::facts::System;
pub use system::finding::Finding;
pub use system::outcome::Resolution;
pub use tactics::csp;
pub use tactics::deduce::failing_prime;
pub use theory::{Divisibility, Report};
pub use tuning::MAX_MODEL_BITS;
