//! Eliminating the quantifiers with which people spell divisibility, and those over small ranges.
//!
//! For example, `exists k. x = 2*k` says that 2 divides `x`, which the solver can decide without any quantifier.
//!
//! The body of an existential is worked on as a conjunction. Each rule below removes a variable or two from it, or
//! splits it into *cases*, since `exists` goes through `or`. What no rule removes keeps its quantifier. The result is
//! equivalent, so it serves whether the quantifier is asserted or denied.
//!
//! | the conjuncts that mention the variables | become | in |
//! |---|---|---|
//! | `t = d*q + r`, `0 <= r < abs(d)`, and more | the rest, with `div t d` for `q` and `mod t d` for `r` | `rules` |
//! | `k = t`, and more | the rest, with `t` for `k` | `rules` |
//! | `t = p*k + q*l + ...` | `gcd(p, q, ...)` divides `t` | `rules` |
//! | `t = p*k`, and bounds on `k` | `p` divides `t`, with those bounds times `p` on `t` | `rules` |
//! | `c*k = t`, and more | `c` divides `t`, and the rest with `div t c` for `k` | `rules` |
//! | `low <= k <= high`, and more | the rest, for each value in turn | `splits` |
//! | any, if the variables are all of enumerations | the rest, for each constructor in turn | `splits` |
//! | one disjunction, and more | the rest, with each option in turn | `splits` |
//!
//! A rule that would give a bit-vector a value that might be outside its range does not apply. Over the reals, no
//! rule speaks of divisibility.
//!
//! `driver` has the loop over the cases, and `cases` what the rules work on and what a proof needs to know of them.

mod cases;
mod driver;
mod rules;
mod splits;

pub use cases::{Case, CaseId, Cases, End, Rest, Solution};
pub use driver::quantify;
