//! What can be asked of the search: verdicts, unsat cores, optima, explanations and splits.
//!
//! | file | its job |
//! |---|---|
//! | `problem` | what is being asked: assertions, assumptions, objectives, and bounds on objectives |
//! | `confirm` | evaluating the user's formulas in a model, before anyone is told of it |
//! | `check` | one check, from which the queries below are built |
//! | `unsat_core` | making an unsat core minimal |
//! | `optimise` | closing in on the optimum of each objective |
//! | `boundedness` | whether an objective has an optimum at all |
//! | `portfolio` | several searches that race on one check |
//! | `explain` | saying why, in the user's own symbols |
//! | `split` | choosing a formula that splits a hard check in two |

mod boundedness;
pub mod check;
pub mod confirm;
pub mod explain;
pub mod optimise;
pub mod portfolio;
pub mod problem;
pub mod split;
pub mod unsat_core;
