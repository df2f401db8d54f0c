//! Congruence closure modulo linear equations, which is the theory of equality in the prover for one clause.
//! `theories.rs` gives it the *facts*, the literals that are true, and gets back lemmas, each of which is a proof step.
//!
//! A textbook closure keeps its classes in a union-find. Here they come from Gaussian elimination: two terms are in one
//! class if the true equations make them equal. So from `x + 1 = y` it finds `f(x + 2) = f(y + 1)`. Objects are
//! variables of the equations like any other node.
//!
//! Each round gives every *application*, a node that applies a function, a *signature*: its function and the classes of
//! its arguments. Two applications with one signature are equal. That is a further equation, which may change the
//! classes for the next round.

use super::atoms::{Atom, Comparison, Monomials};
use super::echelon::{Echelon, MonomialId, Representative};
use super::linear::{Hypotheses, Hypothesis, sum};
use crate::base::{Context, Map, Set, Stop};
use crate::proof::calculus::{Head, Number, ProofNode, Prop, StepId, Steps, Store};

/// Whether congruence is applied to nodes with this head.
fn is_function(head: Head) -> bool {
    matches!(head, Head::Call(_) | Head::Quotient | Head::Remainder | Head::Gcd | Head::Distinct)
}

/// The applications of functions at and below the true `facts`, oldest first. The search goes through atoms and
/// functions only, and does not go below a node of which `is_open` is false.
pub fn applications(
    terms: &Store,
    facts: &[Prop],
    is_open: impl Fn(ProofNode) -> bool,
    cx: &Context,
) -> Result<Vec<ProofNode>, Stop> {
    let mut seen = Set::default();
    let mut stack: Vec<ProofNode> = facts.iter().map(|fact| fact.node()).collect();
    while let Some(node) = stack.pop() {
        cx.tick(2)?;
        let head = terms.head(node);
        if (head.is_atom() || is_function(head)) && seen.insert(node) && is_open(node) {
            stack.extend(terms[node].children());
        }
    }
    let mut found: Vec<ProofNode> = seen.into_iter().filter(|&node| is_function(terms.head(node))).collect();
    found.sort_unstable();
    Ok(found)
}

/// Lemmas by which `facts` make some of the `applications` equal, in an order in which each propagates.
pub fn congruences(
    steps: &mut Steps,
    facts: &[Prop],
    applications: &[ProofNode],
    cx: &Context,
) -> Result<Vec<StepId>, Stop> {
    let candidates = with_shared_heads(&steps.terms, applications);
    if candidates.is_empty() {
        return Ok(Vec::new());
    }
    let mut closure = Closure::default();
    // Each term is stored once, so without an equation no two applications have one signature, and no round is run.
    let mut has_changed = false;
    for &fact in facts {
        has_changed |= closure.add_equation(&steps.terms, fact, cx);
    }
    while has_changed {
        has_changed = closure.merge_congruent(steps, facts, &candidates, cx)?;
    }
    Ok(closure.lemmas)
}

/// The applications that have the same head as another. No other can be congruent to anything.
fn with_shared_heads(terms: &Store, applications: &[ProofNode]) -> Vec<ProofNode> {
    let mut counts: Map<Head, usize> = Map::default();
    for &node in applications {
        *counts.entry(terms.head(node)).or_default() += 1;
    }
    applications.iter().copied().filter(|&node| counts[&terms.head(node)] > 1).collect()
}

/// The classes of equal terms, and the lemmas that have been found with them.
#[derive(Default)]
struct Closure {
    monomials: Monomials<MonomialId>,
    /// The equations among the facts, and those that congruence has given.
    equations: Hypotheses<'static>,
    /// The same equations after Gaussian elimination.
    echelon: Echelon,
    /// The pairs for which congruence has been stated.
    merged: Set<[ProofNode; 2]>,
    lemmas: Vec<StepId>,
}

impl Closure {
    /// Takes in `literal` if it is an equation, and tells whether it says something that the earlier ones do not.
    fn add_equation(&mut self, terms: &Store, literal: Prop, cx: &Context) -> bool {
        let Some(Atom { comparison: Comparison::Zero, poly, .. }) = Atom::of(terms, literal) else {
            return false;
        };
        let form = self.monomials.linearise(&poly);
        let reduced = self.echelon.reduce(form.clone(), self.equations.next_id(), cx);
        let is_new = !reduced.form.is_zero();
        self.echelon.insert(reduced);
        self.equations.push(Hypothesis { literal, factor: None, comparison: Comparison::Zero, form });
        is_new
    }

    /// A value that is the same for two terms just if the equations make them equal.
    fn class(&mut self, term: &Number, cx: &Context) -> Representative {
        let form = self.monomials.linearise(&term.poly);
        let Representative { numerator, denominator } = self.echelon.representative(form, cx);
        let common = numerator.content().gcd(&term.denominator);
        Representative {
            numerator: numerator.div_exact(&common),
            denominator: denominator * term.denominator.div_exact(&common),
        }
    }

    /// One round: equates the `candidates` that have the same signature. Tells whether any class has changed.
    fn merge_congruent(
        &mut self,
        steps: &mut Steps,
        facts: &[Prop],
        candidates: &[ProofNode],
        cx: &Context,
    ) -> Result<bool, Stop> {
        let mut has_changed = false;
        let mut by_signature = Map::default();
        for &node in candidates {
            let application = &steps.terms[node];
            cx.tick(16 * application.operands.len())?;
            let mut classes = Vec::with_capacity(application.operands.len());
            for argument in application.arguments() {
                classes.push(self.class(argument, cx));
            }
            // The twin is the first application that had this signature.
            let twin = *by_signature.entry((application.head, classes)).or_insert(node);
            if twin == node || self.class(&Number::node(node), cx) == self.class(&Number::node(twin), cx) {
                continue;
            }
            // Between formulas, congruence is an implication, which should start from the one that is true.
            let [first, second] = if facts.contains(&Prop::of(node)) { [node, twin] } else { [twin, node] };
            if self.merged.insert([first, second]) {
                has_changed |= self.merge(steps, first, second, cx);
            }
        }
        Ok(has_changed)
    }

    /// Adds the lemmas that the arguments of two applications are equal, and then that the applications are. Tells
    /// whether that is a new equation.
    fn merge(&mut self, steps: &mut Steps, first: ProofNode, second: ProofNode, cx: &Context) -> bool {
        let congruence = steps.congruence(first, second);
        let clause = steps[congruence].clause.clone();
        // The negative literals are the premises, which say that the arguments are equal.
        for &literal in &clause {
            if !literal.is_positive() {
                self.explain(steps, !literal, cx);
            }
        }
        self.lemmas.push(congruence);
        match clause.last() {
            Some(&conclusion) => self.add_equation(&steps.terms, conclusion, cx),
            None => false,
        }
    }

    /// Adds the lemma that the equation `implied` follows from the other equations, as a sum that refutes its negation.
    /// It does nothing for a premise that is not an atom, which is the `distinct` in the congruence of two such
    /// formulas.
    fn explain(&mut self, steps: &mut Steps, implied: Prop, cx: &Context) {
        let Some(atom) = Atom::of(&steps.terms, implied) else { return };
        let form = self.monomials.linearise(&atom.poly);
        let reduced = self.echelon.reduce(form.clone(), self.equations.next_id(), cx);
        self.equations.push(Hypothesis {
            literal: !implied,
            factor: None,
            comparison: Comparison::NonZero,
            form,
        });
        self.lemmas.push(sum(steps, &self.equations, &reduced.combination));
        self.equations.pop();
    }
}
