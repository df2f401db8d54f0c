//! Lifting: from solutions modulo primes to an integer model.
//!
//! A *local solution*, or solution modulo a prime `p`, is a point where `p` divides each multiple at least as
//! often as its non-zero divisor (`local/mod.rs`). `decide/increasing.rs` asks for lifting once it knows that
//! a model exists, and `tactics/repair.rs` tries it on the off chance. "The paper" is "Integer Programming
//! with GCD Constraints".
//!
//! The variables get their values one at a time. Once a divisor has a value, its divisibilities are
//! congruences on the later variables, and the Chinese remainder theorem solves those unless two moduli share
//! a prime at which they disagree. The paper rules that out in advance, by fixing residues modulo many
//! primes, and its models have thousands of digits. Here the smallest values are tried first, and a prime is
//! dealt with only when it gets in the way.
//!
//! | file | what it is for |
//! |---|---|
//! | `greedy` | the passes over the variables, which give small models but may get stuck |
//! | `duties` | the constraints that each variable has to meet when its turn comes |
//! | `choose` | the choice of one variable's value |
//! | `pins` | the congruences that keep a prime from spoiling the next pass |
//! | `careful` | the last resort for an increasing system, which cannot get stuck |

pub mod careful;
mod choose;
mod duties;
pub mod greedy;
mod pins;
#[cfg(test)]
mod tests;
