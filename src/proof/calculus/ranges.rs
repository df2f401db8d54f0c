//! The bounds of truth values and bit-vectors.
//!
//! In a proof these are integers: a truth value is 0 or 1, and a bit-vector of width `w` is from 0 to `2^w - 1`. So a
//! node of such a sort is within its bounds. But any integer term can be written where such a value belongs, so a
//! clause that is true only of proper values has extra literals, which say that the term is out of bounds.

use super::format::{LOWER_BOUND, UPPER_BOUND};
use super::index::{ProofNode, Prop};
use super::number::Number;
use super::steps::{Argument, StepId, Steps};
use crate::term::Sort;

/// The formulas that keep a number within a sort.
struct Bounds {
    /// `number >= 0`.
    lower: Prop,
    /// `number <= greatest`.
    upper: Prop,
}

impl Steps<'_> {
    /// The bounds of `sort` on `number`, if it is `Bool` or a sort of bit-vectors.
    fn bounds(&mut self, number: &Number, sort: Sort) -> Option<Bounds> {
        let greatest = self.terms.symbols.sorts.greatest(sort)?;
        let lower = self.terms.non_negative(&number.poly);
        let upper = self.terms.at_least(&Number::of(greatest), number);
        Some(Bounds { lower, upper })
    }

    /// The literals `number < 0` and `number > greatest`, for the greatest value of `sort`. There are none if `sort`
    /// has no bounds, or if `number` is a single node of that very sort.
    pub(super) fn out_of_range(&mut self, number: &Number, sort: Sort) -> Vec<Prop> {
        let is_of_sort = number.as_node().is_some_and(|node| self.terms.sort(node) == sort);
        match self.bounds(number, sort) {
            Some(Bounds { lower, upper }) if !is_of_sort => vec![!lower, !upper],
            _ => Vec::new(),
        }
    }

    /// The unit clauses `node >= 0` and `node <= greatest`, if the sort of `node` has such bounds.
    pub fn range(&mut self, node: ProofNode) -> Vec<StepId> {
        if let Some(known) = self.ranges.get(&node) {
            return known.clone();
        }
        let Some(Bounds { lower, upper }) = self.bounds(&Number::node(node), self.terms.sort(node)) else {
            return Vec::new();
        };
        let steps = vec![
            self.build([lower], "range", [Argument::Node(node), Argument::Integer(LOWER_BOUND.into())]),
            self.build([upper], "range", [Argument::Node(node), Argument::Integer(UPPER_BOUND.into())]),
        ];
        self.ranges.insert(node, steps.clone());
        steps
    }
}
