//! Exact arithmetic: integers, linear forms, polynomials, lattices, congruences and primes.
//!
//! The files, in reading order:
//!
//! | file | what it is for |
//! |---|---|
//! | `gcd`, `int` | integers of any size, and their greatest common divisors |
//! | `linear`, `polynomial` | linear forms and polynomials with integer coefficients |
//! | `change` | changes of variables, which solve a linear equation over the integers |
//! | `crt`, `congruences` | congruences in one variable, and in many |
//! | `lattice`, `lll` | the integer combinations of some forms, and short bases of a lattice |
//! | `primes`, `factor/` | small primes and coprime bases; factoring, and proofs of primality |
//! | `tuning` | the limits and sizes of these |

mod change;
mod congruences;
mod crt;
mod factor;
mod gcd;
mod int;
mod lattice;
mod linear;
pub mod lll;
mod polynomial;
pub mod primes;
mod tuning;

pub use change::{Change, Changes, align, eliminate, reduce_equation};
pub use congruences::{Congruences, Insertion};
pub use crt::{Progression, mixed_crt, nearest};
pub use factor::{Divisors, Neighbours, certificate, factor, prove_primes};
pub use gcd::of_words as gcd_of_words;
pub use int::{Bezout, Int, ParseIntError};
pub use lattice::{Lattice, LeastConstant, combinations};
#[cfg(test)]
pub use linear::grid;
pub use linear::{Linear, Var, scope};
pub use polynomial::{Collected, Monomial, Poly};
