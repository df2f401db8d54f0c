//! Linear integer arithmetic: an exact simplex, the theory that the CDCL search talks to, and a
//! complete procedure for conjunctions.

mod bounded;
mod conjunction;
mod cuts;
mod implied;
mod optimise;
mod polyhedron;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;
mod theory;

pub use conjunction::{Feasibility, solve_conjunction};
pub use polyhedron::{Constraint, Polyhedron, merge_parallel};
pub use simplex::Side;
pub use theory::{Arithmetic, ArithmeticMark};
