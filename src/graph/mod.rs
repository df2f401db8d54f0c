//! The simplified terms, as one shared graph.
//!
//! The user's terms have some twenty operators, and many ways to say one thing. The graph has few shapes, and keeps
//! each in a normal form, so `x < y` and `not (y <= x)` are the same node. All that follows works on nodes.
//!
//! | file | its job |
//! |---|---|
//! | `node`, `view` | what a node is, and how it is read |
//! | `arena` | [`Graph`], which stores each node once, with its sort and its free variables |
//! | `boolean` | the normal forms of `and`, `xor` and `ite` |
//! | `rewriter` | [`Rewriter`], through which all other nodes are made, and its rules: `atoms`, `terms`, `operators` |
//! | `substitution` | the one way to rebuild part of the graph with other nodes in it |
//! | `evaluate`, `print`, `ranges` | the value of a node, its text, and whether it fits a sort |
//! | `monomials`, `zero_one`, `ite_trees` | the rewriter's rules for products, 0/1 terms and trees of constants |
//! | `record` | what was rewritten into what, for a proof |

mod arena;
mod boolean;
mod evaluate;
mod ite_trees;
mod monomials;
mod node;
mod print;
mod ranges;
pub mod record;
mod rewriter;
mod substitution;
#[cfg(test)]
mod tests;
mod tuning;
mod view;
mod zero_one;

pub use arena::{Graph, Witness};
pub use evaluate::node_value;
pub use monomials::{Collected, collect_factor, factors_of};
pub use node::{Expr, Form, Formula, NodeId, Shape};
pub use print::{Printer, join_some};
pub use ranges::fits_sort;
pub use record::Binding;
pub use rewriter::{Refusal, Rewriter, RewriterMark, within_limit};
pub use substitution::Substitution;
pub use tuning::REAL_GRAIN;
pub use view::{Ite, View};
