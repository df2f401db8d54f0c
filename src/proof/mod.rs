//! Proofs of `unsat`, in the calculus of the separate checker, which `docs/proofs.md` defines.
//!
//! A proof is a list of *proof steps*. Each gives a clause, and the last one gives the empty clause. In this folder a
//! plain "step" is a proof step, and the unit of `cx.tick` is called a step of work. Nothing is proved during the
//! search. Afterwards, each clause that the refutation rests on is proved anew, by provers that know nothing of the
//! search. So a wrong lemma cannot become a wrong proof: it becomes a *hole*, a step that has no justification.
//!
//! Each part uses only the parts above it.
//!
//! | part | what it does |
//! |---|---|
//! | `tuning` | the limits, and how hard each attempt at a clause tries |
//! | `calculus` | terms in the checker's normal form, the axioms and rules, and the text of a proof |
//! | `prove` | a small DPLL(T) that proves one valid clause, with linear arithmetic and congruence for its theories |
//! | `refute` | the slower provers for integers, divisibility and polynomials, the last resort of `prove` |
//! | `certify` | goes back from the empty clause of the search, and has each step that it needs proved |

mod calculus;
mod certify;
mod prove;
mod refute;
#[cfg(test)]
mod tests;
mod tuning;

pub use calculus::{Holes, VERSION, Written};
pub use certify::{Conclusion, Evidence, certify};
