//! Proofs of `unsat`, in the calculus of the separate checker, which `docs/proofs.md` defines.
//!
//! A proof is a list of steps. Each step gives a clause, and the last one gives the empty clause. Nothing is proved
//! during the search. Afterwards, each clause that the refutation rests on is proved anew, by provers that know nothing
//! of the search. So a wrong lemma cannot become a wrong proof: it becomes a *hole*, a step that has no justification.
//!
//! Each part uses only the parts above it.
//!
//! | part | what it does |
//! |---|---|
//! | `tuning` | the limits, and how hard each attempt at a clause tries |
//! | `calculus` | terms in the checker's normal form, the axioms and rules, and the text of a proof |
//! | `prove` | a small DPLL(T) that proves one valid clause, with linear arithmetic and congruence for its theories |
//! | `refute` | the slower provers for integers, divisibility and polynomials, which `prove` calls back as a last resort |
//! | `certify` | goes back from the empty clause of the search, and has each step that it needs proved |

mod calculus;
mod certify;
mod prove;
mod refute;
#[cfg(test)]
mod tests;
mod tuning;

pub use calculus::{Holes, VERSION};
pub use certify::{Conclusion, Evidence, certify};
