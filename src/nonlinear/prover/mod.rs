//! Refuting a conjunction as a system of polynomial constraints.
//!
//! Every divisibility and gcd is spelled out with witnesses, and equations substitute variables away. Then
//! these take turns, until one finds a contradiction or none finds anything new, and a case split follows:
//!
//! | part | what it finds |
//! |---|---|
//! | `residues` | that there is no solution modulo a small number |
//! | `ideals` | divisibilities, as members of the ideal that the equations and a divisor generate |
//! | `cone` | a non-negative combination of products of inequalities, and of squares, that is negative |
//! | `cofactors` | bounds, by cancelling a factor of known sign from an inequality |
//!
//! With a `journal`, each deduction is written down for a proof.

mod cases;
mod cofactors;
mod cone;
mod groebner;
mod ideals;
pub mod journal;
mod residues;
mod search;
mod slice;
mod system;

pub use cases::{Case, Split, by_residues, by_sign, refute_by_cases};
pub use search::{refute, refute_polynomials};
pub use slice::slice;
pub use system::{Link, PolySystem, Row};
