//! What the prover for one clause keeps from one clause to the next, and what a caller can tell it about a clause.
//!
//! The prover is a small DPLL(T), whose loop is in `dpll.rs`. It supposes that its *goal*, the clause to prove, is
//! false. It *unfolds* the formulas that become true, which is to bring in the axioms of their terms, down to the depth
//! that an *effort* allows.

use super::linear::Multiple;
use crate::base::{Context, Map, Set, Stop};
use crate::proof::calculus::{ProofNode, Prop, StepId, Steps};

/// What the caller knows of how a clause follows. It only guides the search, so a bad plan cannot make a bad proof.
#[derive(Debug, Default)]
pub struct Plan {
    /// Steps whose clauses the search starts with.
    pub hints: Vec<StepId>,
    /// The nodes whose insides should not matter. If there are any, all that is above them is unfolded, and the depth
    /// of an effort is counted from them on. Otherwise it is counted from the literals of the goal and of the hints.
    pub boundary: Set<ProofNode>,
    /// Multiples of equations that linear arithmetic may use, where those equations are true.
    pub multiples: Vec<Multiple>,
    /// Formulas to decide before any other.
    pub splits: Vec<Prop>,
}

/// An assignment that linear arithmetic and congruence could not refute.
pub struct TrueLiterals<'a> {
    /// The literals that are true.
    pub facts: &'a [Prop],
    /// The terms that have been unfolded. Only the gcds and remainders among these need be given their meaning.
    pub terms: &'a [ProofNode],
    /// About how many steps of work the search for a refutation may take.
    pub budget: u64,
}

/// The last resort among the theories. It looks for a step whose clause denies some of the facts, over the integers.
///
/// It is a callback because it calls the prover in its turn, for each small step of what it has found.
pub type IntegerTheory = fn(&mut Prover, TrueLiterals) -> Result<Option<StepId>, Stop>;

/// Proves clauses, one at a time, into one proof. [`Prover::prove`] is in `dpll.rs`.
pub struct Prover<'a> {
    pub steps: Steps<'a>,
    /// Unit clauses that hold of a node in this problem, though not in general, such as that a remainder is below its
    /// divisor. They are used like axioms of the node.
    pub invariants: Map<ProofNode, Vec<StepId>>,
    /// If this is set, the invariants of this node and of newer ones may not be used. That keeps the proof of an
    /// invariant, or of what it rests on, from being circular.
    pub oldest_unproved: Option<ProofNode>,
    pub(super) integer_theory: IntegerTheory,
    /// The divisions for which the latest attempt has stated the axiom that relates a division by `b` to that by `-b`.
    /// Both are listed, so that the axiom is not stated again from the other side.
    pub(super) mirrored: Set<ProofNode>,
    /// Whether the premises of a proof by trying all values are being proved. They must not be proved in that way too,
    /// or the recursion might not end.
    pub is_enumerating: bool,
    /// How many *journals*, the logs of the provers for integers, are being turned into proof steps, one inside the
    /// other.
    pub replay_depth: usize,
    pub cx: &'a Context,
}

impl<'a> Prover<'a> {
    pub fn new(steps: Steps<'a>, integer_theory: IntegerTheory, cx: &'a Context) -> Self {
        Self {
            steps,
            invariants: Map::default(),
            oldest_unproved: None,
            integer_theory,
            mirrored: Set::default(),
            is_enumerating: false,
            replay_depth: 0,
            cx,
        }
    }

    /// The invariants of `node`, if it has any and they may be used.
    pub(super) fn usable_invariants(&self, node: ProofNode) -> Option<&[StepId]> {
        if self.oldest_unproved.is_some_and(|oldest| node >= oldest) {
            return None;
        }
        self.invariants.get(&node).map(Vec::as_slice)
    }
}
