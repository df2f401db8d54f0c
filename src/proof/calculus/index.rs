//! The handles of a proof's nodes and formulas. They point into the proof's own `Store` of terms, and not into the
//! solver's graph. A formula relates to its node as a literal does to its variable.

use crate::base::handle;

handle! {
    /// A node of a proof's term store: an operator applied to operands. A node is newer, and so greater, than the nodes
    /// in its operands.
    ProofNode
}

handle! {
    /// A formula of a proof: a node or its negation. The lowest bit is set in the negation, so the two are neighbours
    /// in a sorted list.
    Prop
}

impl Prop {
    /// The first node of every store is the conjunction of nothing, which is true.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    /// The formula that says that `node` holds.
    pub fn of(node: ProofNode) -> Self {
        Self::new(2 * node.index())
    }

    pub fn node(self) -> ProofNode {
        ProofNode::new(self.index() / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The formula `true` or the formula `false`.
    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// This formula if `keep`, and otherwise its negation.
    pub fn signed(self, keep: bool) -> Self {
        if keep { self } else { !self }
    }
}

impl std::ops::Not for Prop {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
