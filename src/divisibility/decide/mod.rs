//! The oracle's search, which decides any system.
//!
//! The *oracle* decides *systems*: conjunctions of linear constraints, gcd equations and divisibilities
//! `f | g` (`f` divides `g`). A system is *increasing* if its variables can be ordered so that a divisor,
//! once it has a value, constrains only later variables (`system/peel.rs`). The paper "Integer Programming
//! with GCD Constraints" decides those by its *local-to-global theorem*, one prime at a time. This search
//! reduces every other system to those, by case splits that each remove a dimension. Tactics often end it
//! sooner, but it terminates without them.
//!
//! | file | what it is for |
//! |---|---|
//! | `oracle` | the entry points: a system goes in, and a model or a small conflict comes out |
//! | `descent` | the state of the depth-first search, and how cases are assumed and taken back |
//! | `solve` | what is tried at each node of the search, from cheap to costly |
//! | `guess`, `far_bounds` | when the tactics that look for a model run, and for how long |
//! | `increasing` | the leaves, which the local-to-global theorem decides |
//! | `stuck` | the nodes that have no increasing order, and must be split |
//! | `region`, `splits`, `factoring` | what a split is, and how one is chosen |

mod descent;
mod factoring;
mod far_bounds;
mod guess;
mod increasing;
pub mod oracle;
mod region;
mod solve;
mod splits;
mod stuck;
#[cfg(test)]
mod tests;
