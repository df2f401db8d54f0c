//! Using the signs that are asserted of constants to drop the cases of `mod`, `div` and `abs` that cannot arise.
//!
//! `mod a b` is translated with a case for `b = 0` and one for each sign of `b`. If `b > 0` is asserted, those atoms
//! are decided here, and a plain remainder is left.
//!
//! The signs come from the *sources*, which are the conjuncts that are inequalities over constants alone. Only `>= 0`
//! and `> 0` are tracked. The other conjuncts are then rebuilt, and the *image* of a node is what it becomes.

use super::tuning::MAX_ROUNDS;
use crate::base::{Context, Map, Stop, Tactic};
use crate::graph::record::PassKind;
use crate::graph::{Expr, Form, Formula, Graph, NodeId, Rewriter, Shape, Substitution, View};
use crate::num::Int;
use crate::theory::EncodingMap;

/// What is known of a term, from the weaker to the stronger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    NonNegative,
    Positive,
}

/// The terms that are known to be positive, or not negative.
#[derive(Default)]
struct Signs {
    known: Map<NodeId, Sign>,
}

impl Signs {
    /// The sign of `form`, judged by its least value, at which each positive term is 1 and each other is 0. It is
    /// `None` if that value is negative, or if some term has no known sign or a negative coefficient.
    fn sign_of(&self, form: &Form) -> Option<Sign> {
        let mut least: Int = form.constant.clone();
        for (term, coefficient) in form.terms() {
            let sign = *self.known.get(term)?;
            if !coefficient.is_positive() {
                return None;
            }
            if sign == Sign::Positive {
                least += coefficient;
            }
        }
        if least.is_negative() {
            None
        } else if least.is_zero() {
            Some(Sign::NonNegative)
        } else {
            Some(Sign::Positive)
        }
    }

    /// Learns from `form >= 0`, and tells whether that was anything new. The form must have just one positive
    /// coefficient, so that it reads `a*x >= rest`. Then `x` is positive if `rest` is, and not negative if `rest` is
    /// not.
    fn learn(&mut self, form: &Form) -> bool {
        let mut positive = form.terms().iter().filter(|(_, a)| a.is_positive());
        let (Some(&(term, _)), None) = (positive.next(), positive.next()) else { return false };
        let mut rest = -form;
        rest.remove(term);
        match self.sign_of(&rest) {
            Some(sign) if self.known.get(&term).is_none_or(|&known| known < sign) => {
                self.known.insert(term, sign);
                true
            }
            _ => false,
        }
    }

    /// Takes note that a gcd or a remainder is never negative, and that a gcd with a positive operand is positive. The
    /// signs of its operands must have been noted first.
    fn derive(&mut self, node: NodeId, graph: &Graph) {
        if let View::Gcd { left, right } = graph.view(node) {
            let has_positive_operand =
                [left, right].into_iter().any(|form| self.sign_of(form) == Some(Sign::Positive));
            self.known.insert(node, if has_positive_operand { Sign::Positive } else { Sign::NonNegative });
        } else if graph.shape(node) == Shape::Remainder {
            self.known.insert(node, Sign::NonNegative);
        }
    }

    /// The truth of an atom, if the signs decide it.
    fn decide(&self, atom: View) -> Option<bool> {
        match atom {
            View::Zero(form) if self.sign_of(form) == Some(Sign::Positive) => Some(false),
            View::NonNegative(form) if self.sign_of(form).is_some() => Some(true),
            _ => None,
        }
    }
}

/// Whether signs are taken from `conjunct`: it is an inequality over constants alone.
fn is_source(conjunct: Formula, graph: &Graph) -> bool {
    let node = conjunct.node();
    graph.shape(node) == Shape::NonNegative
        && graph.children(node).all(|term| graph.forms_of(term).is_empty())
}

/// The signs that follow from the inequalities `sources`.
fn learn_signs(sources: &[Formula], graph: &Graph, cx: &Context) -> Result<Signs, Stop> {
    let mut forms: Vec<Form> = sources.iter().filter_map(|&source| graph.inequality(source)).collect();
    let mut signs = Signs::default();
    for _ in 0..MAX_ROUNDS {
        cx.tick(4 * forms.len())?;
        let mut has_learned = false;
        for form in &forms {
            has_learned |= signs.learn(form);
        }
        if !has_learned {
            break;
        }
        // A chain `0 < a < b < c` is then followed in one round, whichever way round it was written.
        forms.reverse();
    }
    Ok(signs)
}

/// Replaces each atom that the signs decide by its truth value. The sources stay as they are: they would become `true`,
/// and the signs would no longer be asserted.
pub(super) fn apply_signs(
    conjuncts: &mut Vec<Formula>,
    rewriter: &mut Rewriter,
    map: &EncodingMap,
    cx: &Context,
) -> Result<(), Stop> {
    let graph = &rewriter.graph;
    let (sources, others): (Vec<Formula>, Vec<Formula>) =
        conjuncts.iter().partition(|&&conjunct| is_source(conjunct, graph));
    let mut signs = learn_signs(&sources, graph, cx)?;
    // An encoded term stays as it is. A rewritten copy would be a new node, which the search would not know to be equal
    // to the old one.
    let may_change = |node: NodeId| !map.is_encoded(node) && graph.shape(node) != Shape::Exists;
    let mut substitution = Substitution::default();
    for node in graph.nodes_below(others.iter().map(|other| other.node()), may_change, cx)? {
        let mut image = substitution.rebuild(node, rewriter);
        // An image that is a gcd or a remainder is a single node, so it is enough to look at the first.
        if let Some(first) = image.nodes().next() {
            signs.derive(first, &rewriter.graph);
        }
        if let Expr::Bool(formula) = image
            && let Some(atom_holds) = signs.decide(rewriter.graph.view(formula.node()))
        {
            cx.fired(Tactic::Signs);
            image = Expr::Bool(Formula::constant(atom_holds == formula.is_positive()));
        }
        substitution.insert(node, image);
        rewriter.graph.report_steps(cx)?;
    }
    let image = |&conjunct: &Formula| {
        if is_source(conjunct, &rewriter.graph) { conjunct } else { substitution.formula(conjunct) }
    };
    let images: Vec<Formula> = conjuncts.iter().map(image).collect();
    let pass = rewriter.record.add_pass(|| substitution.to_pass(PassKind::Signs(sources)));
    *conjuncts = rewriter.rewritten_facts(conjuncts, &images, pass);
    Ok(())
}
