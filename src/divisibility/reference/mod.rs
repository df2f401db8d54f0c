//! The pipeline of the paper "Integer Programming with GCD Constraints", for comparison with the oracle (the
//! solver's usual procedure for divisibility) and for the readers of the paper.
//!
//! It starts from an *integer program with gcd constraints*: inequalities, and gcds that are compared with
//! constants. The integer points of the inequalities are written as *shifted cones*, sums of a point and
//! natural multiples of some vectors. On each cone the gcds become divisibilities, which gives a *triple*.
//! Triples are split until they are *3-increasing*, which lets them be decided one prime at a time, and a
//! model is then built as in the paper's proof. This takes time exponential in the length of the constants.
//!
//! It shares the normal form, modules, peeling, the local solver and the lifting with the oracle. It uses
//! neither the oracle's search (`decide/`) nor its tactics.
//!
//! | file | what it is for |
//! |---|---|
//! | `engine` | the pipeline as a whole, which can stand in for the oracle |
//! | `program` | the cases of sign and value into which a program is split |
//! | `cones` | the integer points of one case, as shifted cones |
//! | `triple` | the system of divisibilities that one cone gives, and its local solutions |
//! | `increasing` | the further splitting that makes those systems 3-increasing |
//! | `s_terms`, `literal` | the paper's construction of a model, and the forms and primes that it needs |
//! | `paper` | the public interface to all of these |

mod cones;
mod engine;
mod increasing;
mod literal;
pub mod paper;
mod program;
mod s_terms;
#[cfg(test)]
mod tests;
mod triple;

pub use engine::{Answer, OUTSIDE, decide};
