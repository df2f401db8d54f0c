//! Proofs in the checker's calculus, which `docs/proofs.md` defines. This part knows nothing of the search: it proves
//! one valid clause at a time, and writes the steps out.
//!
//! | part | what it does |
//! |---|---|
//! | `calculus` | terms in the checker's normal form, the steps, and their text |
//! | `prove` | a tableau for small clauses, with sums of constraints and congruence at its leaves |
//! | `refute` | the slower provers for integers, divisibility and polynomials, and the replay of their journals |

mod calculus;
mod certify;
mod prove;
mod refute;
mod tuning;

pub use calculus::steps::{Rule, StepId, Steps};
pub use calculus::terms::{Head, Number, Operand, Prop, Store};
pub use calculus::write::{Holes, VERSION, write};
pub use certify::certify;
pub use prove::tableau::{Plan, Prover};
pub use tuning::{ARITHMETIC, STRUCTURAL};
