//! Linear integer arithmetic: an exact simplex, the theory that the CDCL search talks to, and a
//! complete procedure for conjunctions.

mod atoms;
mod difference;
mod integer;
mod polyhedron;
mod propagate;
mod simplex;
mod theory;
mod tuning;

pub use integer::conjunction::{slicing_directions, solve_conjunction};
pub use integer::rounding::Feasibility;
pub use polyhedron::{Constraint, Polyhedron, merge_parallel};
pub use simplex::bounds::Side;
pub use theory::Arithmetic;
