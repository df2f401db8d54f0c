//! Proving one small clause from the axioms of its terms.
//!
//! The prover is a DPLL(T) solver in miniature, in which every clause is a step of the proof. It supposes that the
//! *goal*, the clause to prove, is false, and looks for a contradiction. It is separate from the solver's search
//! because it has another task: `certify/` gives it very many tiny problems, and it must justify all that it does.
//!
//! In this folder, the *facts* are the literals that are true on the prover's own trail.
//!
//! | file | what it holds |
//! |---|---|
//! | `atoms` | what a true atom says, and a variable for each monomial |
//! | `echelon` | Gaussian elimination that remembers how each form was combined |
//! | `linear` | the theory of linear arithmetic: sums of constraints that are contradictions |
//! | `congruence` | the theory of equality: congruence closure modulo linear equations |
//! | `prover` | what lasts from one clause to the next, and the caller's plan for a clause |
//! | `boolean` | the clauses and the trail: unit propagation, decisions and learning |
//! | `unfold` | which axioms a true formula brings in, and down to what depth |
//! | `theories` | the final check, which asks the theories from the cheapest to the costliest |
//! | `dpll` | the main loop |
//! | `lemmas` | the axioms that a lemma about products, arrays or datatypes is likely to need |

mod atoms;
mod boolean;
mod congruence;
mod dpll;
mod echelon;
mod lemmas;
mod linear;
mod prover;
mod theories;
mod unfold;

pub use atoms::{Atom, Comparison, Monomials};
pub use linear::{Multiple, refute_linear};
pub use prover::{Plan, Prover, TrueLiterals};
