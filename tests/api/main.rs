//! Seeded property tests of the library. `BEZOUT_CASES` and `BEZOUT_FIRST` choose the seeds.

mod brute_force;
mod engines;
mod formulas;
mod incremental;
mod linear;
