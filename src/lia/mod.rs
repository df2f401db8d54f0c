//! Linear integer arithmetic: an exact simplex, the theory that the CDCL search talks to, and a
//! complete procedure for conjunctions.

mod atoms;
mod difference;
mod integer;
mod polyhedron;
mod propagate;
mod registration;
mod simplex;
mod solver;
mod theory;
mod tuning;

pub use integer::conjunction::{slicing_directions, solve_conjunction};
pub use integer::refine::{GCD_TEST, GOMORY_CUT};
pub use integer::rounding::Feasibility;
pub use polyhedron::{Constraint, Polyhedron, merge_parallel};
pub use registration::ColumnSource;
pub use simplex::bounds::Side;
pub use simplex::column::Column;
pub use theory::Arithmetic;
