//! The divisibility oracle, after "Integer Programming with GCD Constraints" by Défossez, Haase,
//! Mansutti and Pérez. `docs/architecture.md` gives the method and the reason that it terminates.
//!
//! The *oracle* decides a *system*: a conjunction of linear constraints over the integers, gcd equations and
//! divisibilities. We write `f | g` if `g`, the *multiple*, is a multiple of `f`, the *divisor*. That holds
//! at `0 | 0`. Both may have variables, as in `x + 2 | y + 1`, which is what puts this beyond linear
//! arithmetic.
//!
//! A system is *increasing* if its variables can be ordered so that a divisor, once it has a value,
//! constrains only later variables. The paper's *local-to-global theorem* says that such a system has a model
//! if it can be solved modulo each prime, and *lifting* builds that model. The oracle splits any other system
//! into cases, until each is increasing or refuted.
//!
//! | part | its job |
//! |---|---|
//! | `theory` | the final check, which tries lemmas and then asks the oracle |
//! | `lemmas`, `cases` | lemmas that rule out one point, and lemmas that hand a finite choice to the Boolean search |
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
pub use decide::oracle::{Shrinking, consult};
pub use lemmas::{DIVISOR_GAP, ORACLE_CONFLICT, QUOTIENT, SIZE, cut_gaps, cut_off};
pub use system::facts::System;
pub use system::finding::Finding;
pub use system::outcome::Resolution;
pub use tactics::csp;
pub use tactics::deduce::failing_prime;
pub use theory::{Divisibility, Report};
pub use tuning::MAX_MODEL_BITS;
