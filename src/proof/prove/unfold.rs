//! Unfolding: bringing in the axioms of a formula once it is true, and those of the terms in a true atom. This is how
//! the prover for one clause, in `dpll.rs`, gets its clauses. Once `p and q` is true, for example, it gets
//! `not (p and q) or p` and `not (p and q) or q`.
//!
//! This is the Tseitin encoding, done lazily and only in the direction that is needed. It is also cut off at a depth.
//! The terms of a goal may be huge, while the reason why it holds is usually in their top few levels. Each node has an
//! *allowance*, the number of levels that may still be unfolded from it. The formulas in its axioms, and its children,
//! get one less. A node whose allowance is 0 is opaque.
//!
//! The caller's plan may have a *boundary*, a set of nodes whose insides should not matter. Levels are then counted
//! only from those nodes down.

use super::boolean::{BooleanSearch, Relevance};
use super::prover::{Plan, Prover};
use crate::base::{Map, Set};
use crate::proof::calculus::{
    Application, Axiom, Branch, Head, MaskSide, Number, ProofNode, Prop, StepId, Steps, Store,
};
use crate::proof::tuning::{Effort, FEW_OPERANDS};
use crate::term::{Foreign, Member, Uninterpreted};

/// How many levels may be unfolded from a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Allowance {
    Levels(u32),
    /// The node is above the boundary of the plan, where levels are not counted.
    Unlimited,
}

impl Allowance {
    /// The allowance one level further down.
    fn below(self) -> Self {
        match self {
            Self::Levels(levels) => Self::Levels(levels - 1),
            Self::Unlimited => Self::Unlimited,
        }
    }
}

/// How far one attempt has unfolded its goal.
pub struct Unfolding<'a> {
    goal: &'a [Prop],
    boundary: &'a Set<ProofNode>,
    effort: Effort,
    /// The greatest allowance that each node has been given. An opaque node has no entry.
    allowances: Map<ProofNode, Allowance>,
    /// The terms whose axioms have been brought in, in that order.
    terms: Vec<ProofNode>,
}

impl<'a> Unfolding<'a> {
    /// Gives the literals of `goal` their allowance, and `search` the hints of the plan.
    pub fn start(
        prover: &Prover,
        search: &mut BooleanSearch,
        goal: &'a [Prop],
        plan: &'a Plan,
        effort: Effort,
    ) -> Self {
        let boundary = &plan.boundary;
        let mut unfolding = Self { goal, boundary, effort, allowances: Map::default(), terms: Vec::new() };
        let allowance =
            if boundary.is_empty() { Allowance::Levels(effort.depth) } else { Allowance::Unlimited };
        for literal in goal {
            unfolding.allow(literal.node(), allowance);
        }
        for &hint in &plan.hints {
            unfolding.add_clause(prover, search, hint, Relevance::ALWAYS, allowance);
        }
        unfolding
    }

    /// The terms whose axioms have been brought in.
    pub fn terms(&self) -> &[ProofNode] {
        &self.terms
    }

    /// Raises the allowance of `node` to `allowance`. On the boundary, that is at most the depth of the effort.
    fn allow(&mut self, node: ProofNode, mut allowance: Allowance) {
        if self.boundary.contains(&node) {
            allowance = allowance.min(Allowance::Levels(self.effort.depth));
        }
        if allowance > Allowance::Levels(0) {
            let known = self.allowances.entry(node).or_insert(allowance);
            *known = allowance.max(*known);
        }
    }

    /// Gives `search` a clause, whose formulas get `allowance` if it is new.
    fn add_clause(
        &mut self,
        prover: &Prover,
        search: &mut BooleanSearch,
        step: StepId,
        relevance: Relevance,
        allowance: Allowance,
    ) {
        if search.add(&prover.steps, step, relevance, prover.cx) {
            for literal in &prover.steps[step].clause {
                self.allow(literal.node(), allowance);
            }
        }
    }

    /// Brings in the axioms for `literal`, which has become true, unless it is opaque.
    pub fn unfold(&mut self, prover: &mut Prover, search: &mut BooleanSearch, literal: Prop) {
        let Some(&allowance) = self.allowances.get(&literal.node()) else { return };
        for axiom in formula_axioms(&prover.steps.terms, literal, self.goal) {
            let step = prover.steps.define(literal.node(), axiom);
            self.add_clause(prover, search, step, Relevance::While(literal), allowance.below());
        }
        // An atom is not a level of its own, so its terms get its whole allowance.
        if prover.steps.terms.head(literal.node()).is_atom() {
            self.unfold_terms(prover, search, literal.node(), allowance);
        }
    }

    /// Brings in the axioms of the terms in `atom`, and of the terms below them. A term is unfolded only once.
    fn unfold_terms(
        &mut self,
        prover: &mut Prover,
        search: &mut BooleanSearch,
        atom: ProofNode,
        allowance: Allowance,
    ) {
        let mut stack: Vec<(ProofNode, Allowance)> =
            prover.steps.terms[atom].children().map(|term| (term, allowance)).collect();
        while let Some((term, offered)) = stack.pop() {
            let was_unfolded = self.allowances.contains_key(&term);
            self.allow(term, offered);
            if was_unfolded {
                continue;
            }
            let Some(&allowance) = self.allowances.get(&term) else { continue };
            self.terms.push(term);
            for axiom in term_axioms(prover, term, self.effort) {
                self.add_clause(prover, search, axiom, Relevance::ALWAYS, allowance.below());
            }
            if let Some(remainder) = remainder_beside(&mut prover.steps.terms, term) {
                stack.push((remainder, allowance));
            }
            // A branch of an `ite` is reached through its equation, once that is true. A Skolem constant stays opaque.
            let application = &prover.steps.terms[term];
            if !matches!(application.head, Head::Ite | Head::Witness(_)) {
                stack.extend(application.children().map(|child| (child, allowance.below())));
            }
        }
    }
}

/// The axioms that say what follows from `literal`, if it is a connective or `distinct`.
fn formula_axioms(terms: &Store, literal: Prop, goal: &[Prop]) -> Vec<Axiom> {
    let application = &terms[literal.node()];
    match (application.head, literal.is_positive()) {
        (Head::And, true) => (0..application.operands.len()).map(Axiom::AndImpliesConjunct).collect(),
        (Head::And, false) => vec![Axiom::ConjunctsImplyAnd],
        (Head::Ite, true) => Branch::BOTH.map(Axiom::IteImpliesBranch).into(),
        (Head::Ite, false) => Branch::BOTH.map(Axiom::BranchImpliesIte).into(),
        (Head::Distinct, true) => differing_pairs(terms, literal.node(), goal),
        (Head::Distinct, false) => vec![Axiom::DistinctOrEqualPair],
        _ => Vec::new(),
    }
}

/// The axioms that two operands of a true `distinct` differ. Of a long one, only the operands that `goal` may be about
/// are paired: those all of whose nodes are in one other literal of the goal.
fn differing_pairs(terms: &Store, distinct: ProofNode, goal: &[Prop]) -> Vec<Axiom> {
    let application = &terms[distinct];
    let count = application.operands.len();
    let operand = |place: usize| &application.argument(place).poly;
    let mentions = |literal: Prop, place: usize| {
        literal.node() != distinct
            && operand(place).vars().all(|node| terms[literal.node()].children().any(|child| child == node))
    };
    let is_wanted =
        |&place: &usize| count <= FEW_OPERANDS || goal.iter().any(|&literal| mentions(literal, place));
    let places: Vec<usize> = (0..count).filter(is_wanted).collect();
    let mut axioms = Vec::new();
    for (position, &later) in places.iter().enumerate() {
        for &earlier in &places[..position] {
            // Of two different constants, the axiom would be a tautology.
            let are_constants = operand(later).degree() == 0 && operand(earlier).degree() == 0;
            if !are_constants || operand(later) == operand(earlier) {
                axioms.push(Axiom::PairDiffers { later, earlier });
            }
        }
    }
    axioms
}

/// The steps that say what is known of `term`: the bounds of its sort, its invariants (see [`Prover::invariants`]), and
/// those of its axioms that are linear. The provers for integers state the other axioms when they need them.
fn term_axioms(prover: &mut Prover, term: ProofNode, effort: Effort) -> Vec<StepId> {
    let application = prover.steps.terms.shared(term);
    let mut steps = prover.steps.range(term);
    let invariants = prover.usable_invariants(term);
    let has_invariants = invariants.is_some();
    steps.extend(invariants.unwrap_or_default());
    let axioms: &[Axiom] = match application.head {
        Head::Ite => &Branch::BOTH.map(Axiom::IteEqualsBranch),
        Head::Alias => &[Axiom::AliasValue],
        Head::Gcd => &[Axiom::GcdNonNegative],
        // A constant divisor is positive in the normal form, and the remainder by it is linear.
        Head::Quotient if !application.is_quotient_by_variable() => {
            &[Axiom::RemainderNonNegative, Axiom::RemainderBelowDivisor]
        }
        // The axioms of a division by a variable are cases on its sign, so only an attempt that decides gets them.
        Head::Quotient if effort.decides => &[Axiom::QuotientByZero],
        // The invariants of a remainder are its bounds, with no cases on the sign.
        Head::Remainder if effort.decides && !has_invariants => &Axiom::REMAINDER_BOUNDS,
        Head::Call(Uninterpreted::Member(Member::Tag, _)) => &[Axiom::TagNonNegative, Axiom::TagBelowCount],
        Head::Call(Uninterpreted::Foreign(Foreign::BitAnd, _)) => {
            steps.extend(mask_axioms(&mut prover.steps, term, &application));
            &[Axiom::BitAndOfEquals]
        }
        _ => &[],
    };
    for axiom in axioms {
        steps.push(prover.steps.define(term, axiom.clone()));
    }
    steps
}

/// For each operand of a `bit-and` that is a constant mask, the axiom that spells out what it keeps of the other.
fn mask_axioms(steps: &mut Steps, term: ProofNode, bit_and: &Application) -> Vec<StepId> {
    let mut axioms = Vec::new();
    for (side, operand) in [MaskSide::First, MaskSide::Second].into_iter().zip(bit_and.arguments()) {
        if operand.poly.degree() == 0 && !operand.poly.is_negative() {
            axioms.push(steps.define_anew(term, &Axiom::Mask(side)));
        }
    }
    axioms
}

/// `rem(a, b)`, if `term` is `quot(a, b)` for a divisor that is not constant. The provers for integers learn what such
/// a quotient means from the remainder, so the two are unfolded together.
fn remainder_beside(terms: &mut Store, term: ProofNode) -> Option<ProofNode> {
    if !terms[term].is_quotient_by_variable() {
        return None;
    }
    let quotient = terms.shared(term);
    Number::from(terms.apply_to(Head::Remainder, quotient.integer_pair())).as_node()
}
