//! Checking one refutation: a list of terms, and of steps that each derive a clause, down to the empty one.
//!
//! Every clause holds in each model of the assertions, whatever values its variables have. Most steps do not state
//! their clause. They give a rule its arguments, and the rule builds the clause, so there is no pattern to match.

mod arithmetic;
mod axioms;
mod clauses;
mod enumerate;
mod integers;
mod steps;
mod table;

pub use steps::Refutation;
