//! Factoring that can be stopped and taken up again, and proofs of the primes that it finds.
//!
//! Words are left to `num-prime`. A longer number gets a few steps of Fermat's method, then Pollard's rho for its
//! small factors, and then the quadratic sieve, with rho going on beside it.

mod divisors;
mod primality;
mod probable;
mod rho;
mod sieve;
mod split;
#[cfg(test)]
mod tests;

pub use divisors::Divisors;
pub use primality::{certificate, prove_primes};
pub use split::factor;
