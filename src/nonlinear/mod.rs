//! Products of two terms that are not constants, such as `x * y`. Linear arithmetic sees each as one more unknown, and
//! this theory makes it the product. No method decides such constraints over the integers, so it goes from the exact to
//! the heuristic:
//!
//! 1. [`relax`] recognises the conjunctions whose products only spell out divisibility, as `b = a*k` says that `a`
//!    divides `b`. The *oracle*, the complete procedure in `divisibility/`, decides those.
//! 2. [`prover`] tries to refute the others as systems of polynomials.
//! 3. [`linearise`] rules out the current point by lemmas. [`confine`] at times keeps the factors small, so that
//!    finitely many lemmas are enough.
//!
//! Start with [`theory`], which is the final check. It tries the first two in turns, through [`attempts`]. [`product`]
//! has the type that the lemmas work on, and [`tuning`] the budgets and limits.

mod attempts;
mod confine;
mod linearise;
mod product;
pub mod prover;
mod relax;
#[cfg(test)]
mod tests;
mod theory;
mod tuning;

pub use linearise::{EQUAL_FACTORS, TANGENT};
pub use theory::{POLYNOMIAL_CONFLICT, Products};
