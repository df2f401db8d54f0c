use super::definitions::{Proposal, Proposals};
use super::tuning::MIN_MERGED_CONGRUENCES;
use super::{DroppedEquations, Preprocessor, Resolver, SolvedConstants};
use crate::base::{Choices, Context, Tactic, property};
use crate::graph::{Expr, Form, Formula, Graph, NodeId, Rewriter, Shape};
use crate::num::{Int, grid};
use crate::theory::EncodingMap;

/// The conjuncts that `assertions` become, where the search has seen nothing yet.
fn preprocess(
    assertions: &[Formula],
    rewriter: &mut Rewriter,
    solved: &mut SolvedConstants,
    cx: &Context,
) -> Vec<Formula> {
    let dropped = &mut DroppedEquations::default();
    Preprocessor { rewriter, solved, dropped, map: &EncodingMap::default() }
        .preprocess(assertions, cx)
        .unwrap()
}

/// A formula of a kind that some pass looks for.
fn random_assertion(constants: &[Form], rewriter: &mut Rewriter, random: &mut Choices) -> Formula {
    let position = random.below(constants.len());
    let x = &constants[position];
    let mut others = constants.to_vec();
    others.remove(position);
    let parts = match random.below(7) {
        0 => vec![rewriter.zero(x - &random.small_combination(&others))],
        1 => {
            let least = random.range(-2, 1);
            let from_below = rewriter.non_negative(x.clone() - least);
            vec![from_below, !rewriter.non_negative(x.clone() - (least + random.range(1, 3)))]
        }
        2 => {
            let condition = rewriter.non_negative(random.small_combination(&others));
            let then = rewriter.zero(x - &others[0]);
            let otherwise = rewriter.zero(x.clone() - random.range(-2, 2));
            vec![rewriter.graph.or([!condition, then]), rewriter.graph.or([condition, otherwise])]
        }
        3 => {
            let options = [(); 3].map(|()| rewriter.zero(x.clone() - random.range(-2, 2)));
            vec![rewriter.graph.or(options)]
        }
        4 => {
            let remainder = rewriter.modulo(others[0].clone(), x.clone());
            let sign = rewriter.non_negative(x.clone() - random.range(-1, 1));
            vec![sign, rewriter.non_negative(&others[1] - &remainder)]
        }
        5 => {
            let solution = random.range(-2, 2);
            let congruence = |modulus: i64| {
                let residue = solution + modulus * random.range(-1, 1);
                rewriter.divides(Form::number(modulus), x.clone() - residue)
            };
            (2..).take(MIN_MERGED_CONGRUENCES).map(congruence).collect()
        }
        _ => vec![rewriter.non_negative(random.small_combination(constants))],
    };
    rewriter.graph.and(parts)
}

/// Whether some truth values for the bits make the conjuncts and the definitions hold at `point`.
fn is_solution(point: &[Int], conjuncts: &[Formula], solved: &SolvedConstants, graph: &Graph) -> bool {
    let bits: Vec<NodeId> = graph.ids().filter(|&node| matches!(graph.shape(node), Shape::Bit(_))).collect();
    (0..1 << bits.len()).any(|choice: usize| {
        let is_set = |bit| bits.binary_search(&bit).is_ok_and(|position| (choice >> position) & 1 == 1);
        let valuation = graph.valuation_with(point, is_set);
        let is_as_defined = |&constant: &NodeId| match solved.get(constant).unwrap() {
            Expr::Int(form) => valuation.form(form) == valuation.form(&Form::var(constant)),
            Expr::Bool(formula) => valuation.holds(*formula) == valuation.holds(Formula::of(constant)),
        };
        conjuncts.iter().all(|&conjunct| valuation.holds(conjunct))
            && solved.constants().iter().all(is_as_defined)
    })
}

#[test]
fn the_conjuncts_and_the_definitions_have_the_solutions_of_the_assertions() {
    let cx = Context::default();
    let mut solutions = 0;
    property(300, |random| {
        let mut rewriter = Rewriter::default();
        let constants = rewriter.graph.first_integers::<3>();
        let assertions: Vec<Formula> =
            (0..2 + random.below(2)).map(|_| random_assertion(&constants, &mut rewriter, random)).collect();
        let mut solved = SolvedConstants::default();
        let conjuncts = preprocess(&assertions, &mut rewriter, &mut solved, &cx);
        for point in grid(3, -2, 2) {
            let valuation = rewriter.graph.valuation(&point);
            let expected = assertions.iter().all(|&assertion| valuation.holds(assertion));
            assert_eq!(is_solution(&point, &conjuncts, &solved, &rewriter.graph), expected, "at {point:?}");
            solutions += usize::from(expected);
        }
    });
    assert!(solutions > 500, "{solutions} solutions");
    for tactic in [
        Tactic::SolveEquations,
        Tactic::RecoverIte,
        Tactic::Signs,
        Tactic::DomainBounds,
        Tactic::MergeCongruences,
    ] {
        let successes = cx.counted(tactic.counter());
        assert!(successes > 20, "{tactic:?} applied {successes} times");
    }
}

#[test]
fn a_circle_of_proposals_loses_exactly_one() {
    let cx = Context::default();
    let mut rewriter = Rewriter::default();
    let [x, y, z] = rewriter.graph.first_integers();
    let mut proposals = Proposals::default();
    for (constant, value) in [(&x, y.clone() - 1), (&y, z.clone() - 1), (&z, x.clone() + &Int::from(2))] {
        let sources = [rewriter.zero(constant - &value)].into_iter().collect();
        proposals.insert(constant.as_var().unwrap(), Proposal { definition: Expr::Int(value), sources });
    }
    let mut solved = SolvedConstants::default();
    let map = EncodingMap::default();
    let mut resolver = Resolver::with_proposals(&mut rewriter, &mut solved, &map, proposals);
    for difference in [&y - &x, &z - &y] {
        assert_eq!(resolver.expr(&Expr::Int(difference), &cx), Ok(Expr::Int(Form::number(1))));
    }
    assert_eq!(solved.len(), 2);
    assert!(solved.definitions_since(0).flat_map(Expr::nodes).all(|node| solved.get(node).is_none()));
}

#[test]
fn a_definition_serves_later_assertions_until_it_is_truncated() {
    let cx = Context::default();
    let mut rewriter = Rewriter::default();
    let [x, y] = rewriter.graph.first_integers();
    let is_successor = rewriter.zero(&x - &y - 1);
    let is_at_most = rewriter.non_negative(&y - &x);
    let mut solved = SolvedConstants::default();
    assert!(preprocess(&[is_successor], &mut rewriter, &mut solved, &cx).is_empty());
    assert_eq!(preprocess(&[is_at_most], &mut rewriter, &mut solved, &cx), [Formula::FALSE]);
    solved.truncate(0);
    assert_eq!(preprocess(&[is_at_most], &mut rewriter, &mut solved, &cx), [is_at_most]);
}
