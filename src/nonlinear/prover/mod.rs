//! Refuting a conjunction as a system of polynomial constraints over the integers.
//!
//! No method decides such systems, so the prover only looks for a contradiction, and may give up. It never finds a
//! model. The theory of products calls it during the search (`attempts.rs`). `proof/refute/` calls it afterwards, and
//! has it write down its deductions.
//!
//! First every divisibility and gcd is spelled out with new variables, so that `d | m` becomes `m = d * k`, and
//! equations substitute variables away. Then several kinds of deduction take turns, until one finds a contradiction or
//! none finds anything new. Then the prover splits into cases, and starts again in each.
//!
//! The files, in reading order:
//!
//! | file | what it is for |
//! |---|---|
//! | `polynomials` | reading constraints as polynomials, and solving an equation for a variable |
//! | `journal` | writing each deduction down, if a proof is wanted |
//! | `system` | the constraints, each with its reasons |
//! | `tidy`, `substitution`, `normalise` | simplifying the constraints, and eliminating variables |
//! | `cases` | the depth-first search through case splits |
//! | `residues` | finding that there is no solution modulo a small number |
//! | `groebner`, `ideals` | finding divisibilities, as members of the ideal of the equations and a divisor |
//! | `linear_program` | the constraints as linear ones, with a variable for each monomial |
//! | `squares`, `products` | strengthening that program by squares, and by products of inequalities |
//! | `cofactors` | finding bounds, by cancelling a factor of known sign from an inequality |
//! | `splits` | choosing what to split on |
//! | `search` | the main loop, which gives each deduction its turn |
//! | `slice` | choosing the part of a large conjunction that the prover sees |
//! | `tuning` | the limits on all of these |

mod cases;
mod cofactors;
mod groebner;
mod ideals;
pub mod journal;
mod linear_program;
mod normalise;
pub(super) mod polynomials;
mod products;
mod residues;
mod search;
mod slice;
mod splits;
mod squares;
mod substitution;
mod system;
mod tidy;
pub(super) mod tuning;

pub use cases::{Case, Consequence, Split, by_residues, by_sign, refute_by_cases};
pub use search::{refute, refute_polynomials};
pub use slice::slice;
pub use system::{Alias, Link, LinkPart, NonMultiple, PolyRow, PolySystem, Slab};
