//! From solutions modulo primes to an integer model.

pub mod careful;
pub mod greedy;
pub mod pins;
#[cfg(test)]
mod tests;
