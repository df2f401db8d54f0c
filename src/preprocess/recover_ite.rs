//! Finding an `ite` that is spelled as two implications, as model checkers write an assignment:
//!
//! ```text
//! c => x = a    and    not c => x = b        propose        x := ite(c, a, b)
//! ```
//!
//! This is only a *proposal*: `definitions` decides whether it is adopted, and then replaces `x`.

use super::definitions::{Proposal, Proposals, can_be_defined, solved_for};
use crate::base::{Context, Map, Tactic};
use crate::graph::{Expr, Form, Formula, Graph, NodeId, Rewriter, View};
use crate::theory::EncodingMap;
use smallvec::smallvec;

/// The statement `condition => conclusion`, which is part of what the conjunct `source` says.
#[derive(Clone, Copy)]
struct Implication {
    condition: Formula,
    conclusion: Formula,
    source: Formula,
}

/// Two implications with opposite conditions, whose conclusions are equations that can be solved for `constant`.
struct Spelling {
    constant: NodeId,
    then: Implication,
    otherwise: Implication,
}

/// The two ways to read a conjunct as an implication, if it is a binary clause or an `ite`.
fn implications(source: Formula, graph: &Graph) -> Option<[Implication; 2]> {
    let implies = |condition, conclusion| Implication { condition, conclusion, source };
    // A binary clause is stored as `not (a and b)`.
    if let Some(&[a, b]) = graph.as_conjunction(!source) {
        Some([implies(a, !b), implies(b, !a)])
    } else if let View::BoolIte(ite) = graph.view(source.node()) {
        let holds = source.is_positive();
        Some([
            implies(ite.condition, ite.then.signed(holds)),
            implies(!ite.condition, ite.otherwise.signed(holds)),
        ])
    } else {
        None
    }
}

/// Pairs up the implications among `conjuncts` that give one constant a value under opposite conditions.
fn spellings(conjuncts: &[Formula], graph: &Graph, map: &EncodingMap) -> Vec<Spelling> {
    let mut found = Vec::new();
    // For a condition and a constant, the last implication that gives the constant a value under that condition.
    let mut halves: Map<(Formula, NodeId), Implication> = Map::default();
    for implication in conjuncts.iter().filter_map(|&conjunct| implications(conjunct, graph)).flatten() {
        let Some(equation) = graph.equation(implication.conclusion) else { continue };
        for &(constant, ref coefficient) in equation.terms() {
            // Solving for a constant whose coefficient is not 1 or -1 would leave fractions.
            if !coefficient.is_unit() || !can_be_defined(constant, graph, map) {
                continue;
            }
            if let Some(&otherwise) = halves.get(&(!implication.condition, constant)) {
                found.push(Spelling { constant, then: implication, otherwise });
            }
            halves.insert((implication.condition, constant), implication);
        }
    }
    found
}

/// Proposes an `ite` for each constant that two implications assign, unless it has a proposal already.
pub(super) fn propose_ites(
    conjuncts: &[Formula],
    proposals: &mut Proposals,
    rewriter: &mut Rewriter,
    map: &EncodingMap,
    cx: &Context,
) {
    for Spelling { constant, then, otherwise } in spellings(conjuncts, &rewriter.graph, map) {
        let graph = &rewriter.graph;
        // A constant that occurs in the condition is one that the `ite` reads, and not the one that it assigns.
        if proposals.contains_key(&constant)
            || graph.children(then.condition.node()).any(|child| child == constant)
        {
            continue;
        }
        cx.fired(Tactic::RecoverIte);
        let value = |half: Implication| -> Form {
            solved_for(constant, graph.equation(half.conclusion).expect("each half concludes an equation"))
        };
        let [then_value, otherwise_value] = [then, otherwise].map(value);
        let definition = Expr::Int(rewriter.int_ite(then.condition, then_value, otherwise_value));
        proposals
            .insert(constant, Proposal { definition, sources: smallvec![then.source, otherwise.source] });
    }
}
