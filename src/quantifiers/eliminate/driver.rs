//! The loop that eliminates a quantifier. The translator calls [`quantify`] for each quantifier that the user wrote.
//!
//! A *case* is a conjunction under the quantifier, and the first case is the whole body. Its conjuncts are *open* if
//! they mention one of the variables, and *closed* otherwise. The loop applies a rule of `rules.rs` or `splits.rs` to
//! the open conjuncts, which gives new cases. Where no rule applies, it puts the quantifier back around the open
//! conjuncts, if any are left. The result is the disjunction of those last cases.
//!
//! For example, `exists k. y > 0 and x = 2*k` becomes `y > 0 and 2 | x`, where `2 | x` says that 2 divides `x`.

use super::cases::{Case, CaseId, Cases, End, OpenConjuncts, has_open_call};
use super::rules::remove_variable;
use super::splits::split;
use crate::base::{Context, Map, Stop};
use crate::graph::{Form, Formula, Graph, NodeId, Rewriter, Shape};
use crate::quantifiers::tuning::{MAX_CASES, MAX_CASES_WITH_OBJECTS};
use crate::term::Sort;

/// A formula that says the same as a quantifier, and the cases that led to it.
pub struct Elimination {
    pub formula: Formula,
    pub cases: Cases,
}

/// `exists variables. body`, with as many of the variables eliminated as the rules allow.
pub fn quantify(
    rewriter: &mut Rewriter,
    variables: Vec<NodeId>,
    body: Formula,
    cx: &Context,
) -> Result<Elimination, Stop> {
    let mut conjuncts = rewriter.graph.conjuncts(&[body]);
    // A variable for a truth value or a bit-vector is an integer within the bounds of its sort.
    for &variable in &variables {
        if let Some(greatest) = rewriter.graph.greatest_value(variable) {
            conjuncts.push(rewriter.non_negative(Form::var(variable)));
            conjuncts.push(rewriter.non_negative(-Form::var(variable) + &greatest));
        }
    }
    let is_trigger = |conjunct: &Formula| {
        conjunct.is_positive() && rewriter.graph.shape(conjunct.node()) == Shape::Trigger
    };
    let claims: Vec<Formula> = conjuncts.iter().copied().filter(|conjunct| !is_trigger(conjunct)).collect();
    // The user's patterns are conjuncts too, which claim nothing. They say which instances the user wants, so a
    // quantifier with patterns is left as it is. But if it applies no function to its variables, they are dropped.
    let has_patterns = claims.len() < conjuncts.len();
    if has_patterns && has_open_call(&rewriter.graph, &variables, &claims, cx)? {
        let body = rewriter.graph.and(conjuncts);
        let formula = rewriter.exists(variables, body);
        let end = Some(End { quantified: formula, closed: Vec::new(), nested: None });
        return Ok(Elimination { formula, cases: vec![Case { end, ..Case::of(body) }].into() });
    }
    let body = rewriter.graph.and(claims);
    eliminate(rewriter, &variables, body, cx)
}

/// Applies the rules to `exists variables. body`, whose body has no patterns, until none applies to any case.
fn eliminate(
    rewriter: &mut Rewriter,
    variables: &[NodeId],
    body: Formula,
    cx: &Context,
) -> Result<Elimination, Stop> {
    let is_integer_or_enumerated = |&variable: &NodeId| {
        let sort = rewriter.graph.sort_of(variable);
        sort == Sort::Int || rewriter.graph.sorts().enumerated(sort).is_some()
    };
    let mut cases_left =
        if variables.iter().all(is_integer_or_enumerated) { MAX_CASES } else { MAX_CASES_WITH_OBJECTS };
    let mut cases: Cases = vec![Case::of(body)].into();
    let mut unfinished = vec![CaseId::ROOT];
    let mut options = Vec::new();
    while let Some(id) = unfinished.pop() {
        let graph = &rewriter.graph;
        let is_open =
            |conjunct: &Formula| variables.iter().any(|&variable| graph.mentions(conjunct.node(), variable));
        let (open, closed): (Vec<Formula>, Vec<Formula>) =
            graph.conjuncts(&[cases[id].formula]).into_iter().partition(is_open);
        cx.tick(8 * (1 + variables.len()) * (open.len() + closed.len()))?;
        let mut work = OpenConjuncts { rewriter, variables, conjuncts: &open, cx };
        let children = if let Some(simpler) = remove_variable(&mut work)? {
            vec![simpler]
        } else if let Some(children) = split(&mut work, cases_left)? {
            cases_left -= children.len();
            children
        } else {
            let end = quantify_again(rewriter, variables, open, closed, cx)?;
            options.push(rewriter.graph.and(end.closed.iter().copied().chain([end.quantified])));
            cases[id].end = Some(end);
            continue;
        };
        let context = rewriter.graph.and(closed);
        for child in children {
            let formula = rewriter.graph.and([context, child.formula]);
            unfinished.push(cases.push(Case { formula, parent: Some(id), ..child }));
        }
    }
    Ok(Elimination { formula: rewriter.graph.or(options), cases })
}

/// Puts the quantifier back around the `open` conjuncts of a case to which no rule applies.
fn quantify_again(
    rewriter: &mut Rewriter,
    variables: &[NodeId],
    mut open: Vec<Formula>,
    closed: Vec<Formula>,
    cx: &Context,
) -> Result<End, Stop> {
    let mut variables = variables.to_vec();
    let mut nested = None;
    // Nested quantifiers become one, since a pattern may need the variables of both.
    if let Some(position) = find_mergeable(&rewriter.graph, &variables, &open, cx)? {
        let inner = rewriter.graph.existential(open[position].node());
        nested = Some(open[position]);
        variables.extend(inner.variables());
        open[position] = inner.body;
    }
    let body = rewriter.graph.and(open);
    Ok(End { quantified: rewriter.exists(variables, body), closed, nested })
}

/// The position of an existential among `conjuncts` whose variables can join the `outer` ones:
///
/// `exists x. (A and exists y. B)` is `exists x, y. (A and B)`, if nothing else binds `y` or has it free.
///
/// Something else can bind `y`, because two uses of one `define-fun` with a quantifier share its variables. After a
/// merge, a substitution for `x` and `y` would enter the other copy to replace `x`, and wrongly replace its `y` too.
fn find_mergeable(
    graph: &Graph,
    outer: &[NodeId],
    conjuncts: &[Formula],
    cx: &Context,
) -> Result<Option<usize>, Stop> {
    let is_existential =
        |conjunct: &Formula| conjunct.is_positive() && graph.shape(conjunct.node()) == Shape::Exists;
    if !conjuncts.iter().any(is_existential) {
        return Ok(None);
    }
    // `uses` counts the quantifiers that bind each variable and the conjuncts that have it free, and `parents` counts
    // the occurrences of each node. A substitution never enters a node without free variables, so those are left out.
    let mut uses: Map<NodeId, usize> = outer.iter().map(|&variable| (variable, 1)).collect();
    let mut parents: Map<NodeId, usize> = Map::default();
    let may_be_entered = |node| graph.is_quantified(node) && !graph.is_ground(node);
    for node in graph.nodes_below(conjuncts.iter().map(|conjunct| conjunct.node()), may_be_entered, cx)? {
        for variable in graph.bound_variables(node) {
            *uses.entry(variable).or_default() += 1;
        }
        for child in graph.children(node) {
            *parents.entry(child).or_default() += 1;
        }
    }
    for conjunct in conjuncts {
        *parents.entry(conjunct.node()).or_default() += 1;
        for &variable in graph.free_variables(conjunct.node()) {
            *uses.entry(variable).or_default() += 1;
        }
    }
    Ok(conjuncts.iter().position(|conjunct| {
        is_existential(conjunct)
            && parents[&conjunct.node()] == 1
            && graph.bound_variables(conjunct.node()).all(|variable| uses[&variable] == 1)
    }))
}
