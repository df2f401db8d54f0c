//! Which nodes of the graph are encoded, and which literal stands for each formula. The encoder and the theories write
//! this while they register nodes. The final checks and the proofs read it.
//!
//! A node is *encoded* once the encoder has dealt with it, which gives a formula its literal. The clauses that tie the
//! literal to the formula come later, and only for the signs with which the formula is *used* in some clause. If
//! `a and b` has the literal `l`, then a use of `l` brings `l => a` and `l => b`. A *negative* use, of `not l`, brings
//! `not l => not a or not b`.
//!
//! Every change is logged, so that closing a scope (the `pop` of SMT-LIB) can take it back.

use crate::base::{Context, IdVec, Map, Set, Stop};
use crate::graph::{Form, Formula, Graph, NodeId, Shape};
use crate::sat::{BoolVar, Lit};

/// How far one node is encoded.
#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    Unknown,
    /// A formula has a literal. It may also have the clauses by which the literal implies it, and those by which the
    /// negated literal implies its negation.
    Formula { lit: Lit, has_positive_clauses: bool, has_negative_clauses: bool },
    /// A term has been shown to the theories.
    Term,
}

/// One change to the map, which closing a scope takes back.
#[derive(Clone, Copy, Debug)]
enum Change {
    Encoded(NodeId),
    /// The formula has got the clauses by which its literal implies it.
    Clauses(Formula),
    /// The node has joined `below_quantifiers`.
    BelowQuantifier(NodeId),
    /// An entry was pushed on `lit_sources`.
    LitSource,
}

/// What a Boolean variable stands for, unless it is an atom that a theory has made for itself.
#[derive(Clone, Copy, Debug)]
pub enum LitSource {
    /// The formula of this node.
    Node(NodeId),
    /// An `ite` of objects equals the branch that it takes where its condition has the truth value `holds`.
    Branch { ite: NodeId, holds: bool },
}

/// The literals for `form >= 0` and `form <= 0`, of an equation `form = 0`.
#[derive(Clone, Copy, Debug)]
pub struct EquationSides {
    pub at_least: Lit,
    pub at_most: Lit,
}

/// A *leaf* of a nested `ite`, with the literal that says that the conditions lead to it. The leaves of
/// `ite(a, x, ite(b, y, z))` are `x`, `y` and `z`, and `y` is reached if `not a and b`.
#[derive(Clone, Debug)]
pub struct IteLeaf {
    pub is_reached: Lit,
    pub value: Form,
}

/// The state of the map when a scope opened.
#[derive(Clone, Copy, Debug)]
pub struct EncodingMark(usize);

/// What the encoder has done so far, by node.
#[derive(Debug, Default)]
pub struct EncodingMap {
    states: IdVec<NodeId, State>,
    /// The nodes below an encoded quantifier. They are not encoded until an instance needs them.
    below_quantifiers: Set<NodeId>,
    /// The sides of each equation that is used negatively.
    sides: Map<NodeId, EquationSides>,
    /// The leaves of each nested `ite` that is encoded as one term.
    leaves: Map<NodeId, Vec<IteLeaf>>,
    /// For a term that is 0 or 1, the literal that says that it is 1, where one is needed.
    truths: Map<NodeId, Lit>,
    /// How many encoded nodes have a variable divisor.
    variable_divisors: usize,
    /// Whether a proof is wanted, so that whoever makes a variable must say what it stands for.
    keeps_sources: bool,
    /// The sources, in increasing order of their variables.
    lit_sources: Vec<(BoolVar, LitSource)>,
    /// The log of changes, oldest first.
    changes: Vec<Change>,
    /// The encoder's list of formulas that are used in a clause, and may still lack their own clauses.
    pub pending_uses: Vec<Formula>,
    /// The encoder's list of terms that a theory has asked for.
    pub requested_terms: Vec<NodeId>,
}

// Reading.
impl EncodingMap {
    pub fn is_encoded(&self, node: NodeId) -> bool {
        !matches!(self.states.get(node), None | Some(State::Unknown))
    }

    /// Whether a node is encoded, or is below a quantifier that is. Preprocessing must not replace such a constant by a
    /// term that it equals, because nothing is substituted in what is encoded already, nor in the instances of a
    /// quantifier.
    pub fn has_seen(&self, node: NodeId) -> bool {
        self.is_encoded(node) || self.below_quantifiers.contains(&node)
    }

    /// The literal of a formula that is encoded.
    pub fn lit(&self, formula: Formula) -> Lit {
        let State::Formula { lit, .. } = self.states[formula.node()] else {
            unreachable!("a formula is encoded before it is used")
        };
        lit.signed(formula.is_positive())
    }

    /// Whether the clauses exist by which the literal of an encoded formula implies it.
    pub fn has_clauses(&self, formula: Formula) -> bool {
        let State::Formula { has_positive_clauses, has_negative_clauses, .. } = self.states[formula.node()]
        else {
            unreachable!("a formula is encoded before it is used")
        };
        if formula.is_positive() { has_positive_clauses } else { has_negative_clauses }
    }

    /// Whether some encoded node [has a variable divisor](crate::graph::View::has_variable_divisor).
    pub fn has_variable_divisors(&self) -> bool {
        self.variable_divisors > 0
    }

    /// The sides of an equation between numbers that is used negatively.
    pub fn sides(&self, equation: NodeId) -> EquationSides {
        self.sides[&equation]
    }

    /// The leaves of `ite`, if the `ite`s nested in it are encoded as part of it.
    pub fn leaves(&self, ite: NodeId) -> Option<&[IteLeaf]> {
        self.leaves.get(&ite).map(Vec::as_slice)
    }

    /// The literal that says that `term` is 1 and not 0, if it has one.
    pub fn truth(&self, term: NodeId) -> Option<Lit> {
        self.truths.get(&term).copied()
    }

    pub fn keeps_sources(&self) -> bool {
        self.keeps_sources
    }

    /// What `var` stands for. It is `None` unless sources are kept, and for an atom that a theory has made for itself.
    pub fn lit_source(&self, var: BoolVar) -> Option<LitSource> {
        let position = self.lit_sources.binary_search_by_key(&var, |&(var, _)| var).ok()?;
        let (_, source) = self.lit_sources[position];
        Some(source)
    }
}

// Writing.
impl EncodingMap {
    /// Asks the map to keep the source of each variable, which a proof needs. Call it before anything is encoded.
    pub fn keep_sources(&mut self) {
        self.keeps_sources = true;
    }

    pub(super) fn set_lit_source(&mut self, var: BoolVar, source: LitSource) {
        if self.keeps_sources {
            self.lit_sources.push((var, source));
            self.changes.push(Change::LitSource);
        }
    }

    /// Makes `lit` stand for the formula `node`, which is being registered.
    pub fn set_literal(&mut self, node: NodeId, lit: Lit) {
        debug_assert!(!self.is_encoded(node), "a formula has one literal");
        self.states.grow_to(node.index() + 1, State::default);
        self.states[node] = State::Formula { lit, has_positive_clauses: false, has_negative_clauses: false };
    }

    /// Takes note that all the theories have seen `node`. If it is a formula, it must have its literal.
    pub fn set_encoded(&mut self, node: NodeId, graph: &Graph) {
        if !graph.shape(node).is_formula() {
            self.states.grow_to(node.index() + 1, State::default);
            self.states[node] = State::Term;
        }
        debug_assert!(self.is_encoded(node), "a formula has a literal");
        self.variable_divisors += usize::from(graph.view(node).has_variable_divisor());
        self.changes.push(Change::Encoded(node));
    }

    /// Takes note that the literal of `formula` now implies it.
    pub fn set_has_clauses(&mut self, formula: Formula) {
        if let Some(has_clauses) = self.has_clauses_mut(formula) {
            *has_clauses = true;
        }
        self.changes.push(Change::Clauses(formula));
    }

    /// The flag that says whether the clauses for this sign of the formula exist, if the formula is encoded.
    fn has_clauses_mut(&mut self, formula: Formula) -> Option<&mut bool> {
        let State::Formula { has_positive_clauses, has_negative_clauses, .. } =
            &mut self.states[formula.node()]
        else {
            return None;
        };
        Some(if formula.is_positive() { has_positive_clauses } else { has_negative_clauses })
    }

    pub fn set_sides(&mut self, equation: NodeId, sides: EquationSides) {
        self.sides.insert(equation, sides);
    }

    pub fn set_leaves(&mut self, ite: NodeId, leaves: Vec<IteLeaf>) {
        self.leaves.insert(ite, leaves);
    }

    pub fn set_truth(&mut self, term: NodeId, lit: Lit) {
        self.truths.insert(term, lit);
    }

    /// Makes [`Self::has_seen`] true of all the nodes below `quantifier`, without encoding them.
    pub fn mark_seen_below(&mut self, quantifier: NodeId, graph: &Graph, cx: &Context) -> Result<(), Stop> {
        let mut stack: Vec<NodeId> = graph.children(quantifier).collect();
        while let Some(node) = stack.pop() {
            // The limits are checked only at the end. A marked node is never entered again, so a walk that stopped
            // half-way would leave the nodes below it unmarked for good.
            cx.spend(2);
            if !self.is_encoded(node) && self.below_quantifiers.insert(node) {
                self.changes.push(Change::BelowQuantifier(node));
                stack.extend(graph.children(node));
            }
        }
        cx.tick(0)
    }

    /// The present state, to come back to with [`Self::truncate`].
    pub fn mark(&self) -> EncodingMark {
        EncodingMark(self.changes.len())
    }

    /// Forgets what was encoded since `mark`. The nodes must still be in the graph.
    pub fn truncate(&mut self, mark: EncodingMark, graph: &Graph) {
        self.pending_uses.clear();
        for change in self.changes.split_off(mark.0).into_iter().rev() {
            match change {
                Change::Encoded(node) => {
                    if let State::Term = std::mem::take(&mut self.states[node]) {
                        self.leaves.remove(&node);
                        self.truths.remove(&node);
                    }
                    self.variable_divisors -= usize::from(graph.view(node).has_variable_divisor());
                }
                Change::Clauses(formula) => {
                    if let Some(has_clauses) = self.has_clauses_mut(formula) {
                        *has_clauses = false;
                    }
                    if !formula.is_positive() && graph.shape(formula.node()) == Shape::Zero {
                        self.sides.remove(&formula.node());
                    }
                }
                Change::BelowQuantifier(node) => {
                    self.below_quantifiers.remove(&node);
                }
                Change::LitSource => {
                    self.lit_sources.pop();
                }
            }
        }
    }
}
