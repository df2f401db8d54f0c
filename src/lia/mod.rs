//! Linear integer arithmetic: an exact simplex, the theory that the CDCL search talks to, and a complete procedure for
//! conjunctions.
//!
//! In reading order:
//!
//! | file | what it holds |
//! |---|---|
//! | `simplex/` | the search for a rational point within bounds; start at `simplex/check.rs` |
//! | `theory.rs` | [`Arithmetic`], the theory as the search sees it |
//! | `registration.rs` | how terms become forms over the variables of the simplex |
//! | `atoms.rs` | how inequalities become Boolean variables, each for one bound |
//! | `solver.rs` | the part that follows the trail, with the simplex or with a graph of differences |
//! | `cursor.rs`, `consequences.rs` | how either of the two reads the trail, and adds to it |
//! | `on_simplex.rs`, `propagate.rs` | literals as bounds of the simplex, and the literals that its rows imply |
//! | `on_graph.rs`, `difference.rs` | literals as edges of a graph, and the search for a negative cycle |
//! | `constraint.rs`, `polyhedron.rs`, `cone.rs` | linear programming for other procedures, with no Boolean search |
//! | `integer/` | from a rational point to an integer one |
//! | `tuning.rs` | the constants |

mod atoms;
mod cone;
mod consequences;
mod constraint;
mod cursor;
mod difference;
mod integer;
mod on_graph;
mod on_simplex;
mod polyhedron;
mod propagate;
mod registration;
mod simplex;
mod solver;
mod theory;
mod tuning;

pub use constraint::{Constraint, merge_parallel};
pub use integer::conjunction::{slicing_directions, solve_conjunction};
pub use integer::refine::{GCD_TEST, GOMORY_CUT};
pub use integer::rounding::Feasibility;
pub use polyhedron::Polyhedron;
pub use registration::ColumnSource;
pub use simplex::{Column, Fraction, Side};
pub use theory::{Arithmetic, Interval};
