//! The constructors of `and`, `or`, `xor` and the Boolean `ite`, and the ways to take a conjunction apart.
//!
//! Each gives a normal form, so that more formulas that mean the same are one node. Constants are folded away, and the
//! operands of `and` and `xor` are sorted and occur once. So `b and true and a and b` is the node `a and b`.

use super::arena::Graph;
use super::node::{Formula, Shape};
use super::view::View;
use crate::base::Set;
use smallvec::SmallVec;

impl Graph {
    /// The conjunction of `operands`. A conjunction among them stays nested, so that it stays shared.
    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut operands: SmallVec<[Formula; 8]> =
            operands.into_iter().filter(|&operand| operand != Formula::TRUE).collect();
        // Sorting puts falsehood first, and puts a formula beside its negation.
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [Formula::FALSE, ..] => Formula::FALSE,
            [only] => only,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ => Formula::of(self.intern(Shape::And, &operands, [])),
        }
    }

    /// `a or b` is `not (not a and not b)`.
    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    /// `a xor b`. The operands of the node are never negated, since `(not a) xor b` is `not (a xor b)`.
    pub fn xor(&mut self, a: Formula, b: Formula) -> Formula {
        let older = Formula::of(a.min(b).node());
        let newer = Formula::of(a.max(b).node());
        let of_nodes = if older == newer {
            Formula::FALSE
        } else if older == Formula::TRUE {
            !newer
        } else {
            Formula::of(self.intern(Shape::Xor, &[older, newer], []))
        };
        of_nodes.signed(a.is_positive() == b.is_positive())
    }

    /// `ite(condition, then, otherwise)`, or a simpler connective that says the same. The condition and the first
    /// branch of the node are never negated: the branches are swapped, or the whole is negated, instead.
    pub fn bool_ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        if !condition.is_positive() {
            return self.bool_ite(!condition, otherwise, then);
        }
        if condition == Formula::TRUE {
            return then;
        }
        // Within a branch, the truth of the condition is known.
        let given = |branch: Formula, holds: bool| {
            if branch.node() == condition.node() {
                Formula::constant(branch.is_positive() == holds)
            } else {
                branch
            }
        };
        match (given(then, true), given(otherwise, false)) {
            (a, b) if a == b => a,
            (a, b) if a == !b => self.xor(condition, b),
            (Formula::TRUE, b) => self.or([condition, b]),
            (Formula::FALSE, b) => self.and([!condition, b]),
            (a, Formula::TRUE) => self.or([!condition, a]),
            (a, Formula::FALSE) => self.and([condition, a]),
            (a, b) if a.is_positive() => Formula::of(self.intern(Shape::BoolIte, &[condition, a, b], [])),
            (a, b) => !Formula::of(self.intern(Shape::BoolIte, &[condition, !a, !b], [])),
        }
    }

    /// The operands of `formula`, if it is a conjunction and not the negation of one.
    pub fn as_conjunction(&self, formula: Formula) -> Option<&[Formula]> {
        let View::And(operands) = self.view(formula.node()) else { return None };
        formula.is_positive().then_some(operands)
    }

    /// The disjuncts of `formula`, if it is a disjunction, which is stored as a negated conjunction.
    pub fn as_disjunction(&self, formula: Formula) -> Option<impl ExactSizeIterator<Item = Formula> + '_> {
        Some(self.as_conjunction(!formula)?.iter().map(|&operand| !operand))
    }

    /// Splits `formulas` at all nested conjunctions, and gives each part once, from left to right.
    pub fn conjuncts(&self, formulas: &[Formula]) -> Vec<Formula> {
        let mut found = Vec::new();
        let mut seen = Set::default();
        let mut stack: Vec<Formula> = formulas.iter().rev().copied().collect();
        while let Some(formula) = stack.pop() {
            if !seen.insert(formula) {
                continue;
            }
            match self.as_conjunction(formula) {
                Some(operands) => stack.extend(operands.iter().rev()),
                None => found.push(formula),
            }
        }
        found
    }
}
