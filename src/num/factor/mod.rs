//! Factoring that can be stopped and taken up again, and proofs of the primes that it finds.
//!
//! The solver factors constants to list their divisors: `x | 91` leaves `x` only a few values. A *word*, which is a
//! number of up to 64 bits, is left to `num-prime`. A longer number gets trial division and a short try of Fermat's
//! method, then Pollard's rho for its small factors, and then the quadratic sieve, with rho going on beside it.
//!
//! The files, in reading order:
//!
//! | file | what it is for |
//! |---|---|
//! | `probable` | the test of Miller and Rabin, which says when to stop splitting |
//! | `rho` | Pollard's rho method |
//! | `modular`, `matrix`, `sieve` | the quadratic sieve, and the arithmetic and linear algebra that it needs |
//! | `split` | giving those methods their turns, and keeping their progress |
//! | `primality` | proving that the factors are prime |
//! | `divisors` | all divisors of a number, from its primes |

mod divisors;
mod matrix;
mod modular;
mod primality;
mod probable;
mod rho;
mod sieve;
mod split;
#[cfg(test)]
mod tests;

pub use divisors::{Divisors, Neighbours};
pub use primality::{certificate, prove_primes};
pub use split::factor;
