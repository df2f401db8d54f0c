//! Seeded property tests of the library. `BEZOUT_CASES` and `BEZOUT_SEED` choose the cases.

mod brute_force;
#[path = "../support/choices.rs"]
mod choices;
mod damage;
mod engines;
mod finite_sorts;
mod formulas;
mod incremental;
mod linear;
mod products;
mod proofs;
mod quantifiers;
