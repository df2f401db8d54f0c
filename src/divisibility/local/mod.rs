//! Solutions modulo a prime.
//!
//! The *valuation* `v_p(n)` is the number of times that the prime `p` divides `n`. For non-zero numbers,
//! `f | g` holds exactly if `v_p(f) <= v_p(g)` for every prime. A *solution modulo `p`*, or *local solution*,
//! is a point that gets one prime right: no divisor is zero there, and
//!
//! ```text
//! v_p(f) <= v_p(g)                  for each f | g,
//! v_p(h) = min(v_p(f), v_p(g))      for each h = gcd(f, g).
//! ```
//!
//! Inequalities play no part. A model with no zero divisor is a solution modulo every prime, so one prime
//! without a solution leaves only the models in which a divisor is zero. The converse holds for *increasing*
//! systems, in which a divisor constrains only later variables (`system/peel.rs`). That is the
//! *local-to-global theorem* of the paper "Integer Programming with GCD Constraints".
//!
//! | file | what it is for |
//! |---|---|
//! | `solver` | which primes can fail, and the entry points that solve modulo all of those |
//! | `condition` | what a divisibility or a gcd asks of one prime |
//! | `powers` | the search for how often one prime divides each divisor |
//! | `avoid` | its last step: a point modulo the prime at which certain forms do not vanish |

pub mod avoid;
pub mod condition;
pub mod powers;
pub mod solver;
#[cfg(test)]
mod tests;
