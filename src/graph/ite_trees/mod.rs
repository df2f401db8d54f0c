//! Comparisons of `ite` trees that have constant leaves, such as the program counter of an unrolled program.
//!
//! Such a comparison is a Boolean formula: `ite(a, 1, ite(b, 2, 3)) >= 2` is `not a`. So it needs no arithmetic at
//! all. A tree is walked once, into a *table* with the condition under which each leaf is reached. Each comparison
//! then picks its leaves from the table, so all of them together cost about as much as the tree.
//!
//! | file | its job |
//! |---|---|
//! | `tables` | walking a tree into its table |
//! | `compare` | answering a comparison from the tables |

mod compare;
mod tables;

pub use compare::{Comparison, IteTrees};
