//! Turning Bézout's identity back into a gcd.
//!
//! Solvers without `gcd` are told
//!
//! ```text
//! d >= 0        a = d*u        b = d*v        d = a*s + b*t
//! ```
//!
//! If nothing else mentions the *witnesses* `u`, `v`, `s` and `t`, that is `d = gcd(a, b)`, which all the tactics for
//! gcds then see. The three equations are dropped.
//!
//! Each of those equations is a *combination*: a form that equals a sum of one or two witnesses, each times its
//! *cofactor*. `dropped` keeps them, so that a model can give the witnesses values.

use super::dropped::{Combination, DroppedEquations, WitnessTerm};
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::graph::record::Origin;
use crate::graph::{Collected, Form, Formula, Graph, NodeId, Rewriter, Shape, collect_factor, factors_of};
use crate::theory::EncodingMap;
use std::collections::BTreeSet;

/// Where a node occurs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occurs {
    /// It is only a term of this one equation, or a factor of its monomials.
    OnlyIn(Formula),
    Elsewhere,
}

/// Where each node below `conjuncts` occurs. A node is visited at most twice, since `Elsewhere` is final.
fn occurrences(conjuncts: &[Formula], graph: &Graph, cx: &Context) -> Result<Map<NodeId, Occurs>, Stop> {
    let mut stack = Vec::new();
    for &conjunct in conjuncts {
        let occurs =
            if graph.equation(conjunct).is_some() { Occurs::OnlyIn(conjunct) } else { Occurs::Elsewhere };
        stack.extend(graph.children(conjunct.node()).map(|child| (child, occurs)));
    }
    let mut known: Map<NodeId, Occurs> = Map::default();
    while let Some((node, here)) = stack.pop() {
        cx.tick(4)?;
        let occurs = match known.get(&node) {
            None => here,
            Some(&before) if before == here || before == Occurs::Elsewhere => continue,
            Some(_) => Occurs::Elsewhere,
        };
        known.insert(node, occurs);
        let is_monomial = factors_of(graph, node).len() > 1;
        let of_children = if is_monomial { occurs } else { Occurs::Elsewhere };
        stack.extend(graph.children(node).map(|child| (child, of_children)));
    }
    Ok(known)
}

/// The constants that could be witnesses: only one equation among `conjuncts` mentions them, the search has not encoded
/// them, and they have not been witnesses before.
fn private_constants(
    conjuncts: &[Formula],
    graph: &Graph,
    map: &EncodingMap,
    dropped: &DroppedEquations,
    cx: &Context,
) -> Result<Set<NodeId>, Stop> {
    let mut private = Set::default();
    for (node, occurs) in occurrences(conjuncts, graph, cx)? {
        let is_new_constant = matches!(graph.shape(node), Shape::IntConstant(_)) && !map.is_encoded(node);
        if occurs != Occurs::Elsewhere && is_new_constant && !dropped.has_had(node) {
            private.insert(node);
        }
    }
    Ok(private)
}

/// The conjunct `equation` as a combination, if it has one or two `private` constants and is linear in them.
fn as_combination(equation: Formula, private: &Set<NodeId>, graph: &mut Graph) -> Option<Combination> {
    let private_factors = |graph: &Graph, form: &Form| -> BTreeSet<NodeId> {
        form.vars()
            .flat_map(|term| factors_of(graph, term))
            .filter(|factor| private.contains(factor))
            .collect()
    };
    let mut remaining = graph.equation(equation)?.clone();
    let witnesses = private_factors(graph, &remaining);
    if !matches!(witnesses.len(), 1 | 2) {
        return None;
    }
    let mut terms = Vec::new();
    for witness in witnesses {
        let Collected { cofactor, rest } = collect_factor(graph, &remaining, witness);
        if !private_factors(graph, &cofactor).is_empty() {
            return None;
        }
        terms.push(WitnessTerm { witness, cofactor });
        remaining = rest;
    }
    Some(Combination { equation, multiple: -remaining, terms })
}

/// The key of the statement `divisor | multiple`, in which signs do not matter.
fn divisibility_key(divisor: &Form, multiple: &Form) -> [Form; 2] {
    [divisor.clone().positive(), multiple.clone().positive()]
}

/// The forms `d` for which some conjunct says `d >= k` with `k >= 0`, each with that conjunct. Only forms with a
/// positive leading coefficient and no constant are found.
fn non_negative_forms(conjuncts: &[Formula], graph: &Graph) -> Map<Form, Formula> {
    let mut found = Map::default();
    for &conjunct in conjuncts.iter().filter(|conjunct| conjunct.is_positive()) {
        if let Some(form) = graph.inequality(conjunct)
            && !form.constant.is_positive()
        {
            found.insert(form.homogeneous(), conjunct);
        }
    }
    found
}

/// Replaces the three equations of each spelled-out gcd among `conjuncts` by `d = gcd(a, b)`, and gives those
/// equations. The caller must add them to `dropped`.
pub(super) fn recover_gcds(
    conjuncts: &mut Vec<Formula>,
    rewriter: &mut Rewriter,
    map: &EncodingMap,
    dropped: &DroppedEquations,
    cx: &Context,
) -> Result<Vec<Combination>, Stop> {
    let private = private_constants(conjuncts, &rewriter.graph, map, dropped, cx)?;
    let mut combinations = Vec::new();
    for &conjunct in conjuncts.iter() {
        cx.tick(16)?;
        combinations.extend(as_combination(conjunct, &private, &mut rewriter.graph));
    }
    // A combination with one witness says that its cofactor divides its multiple.
    let mut divisibilities: Map<[Form; 2], &Combination> = Map::default();
    for combination in &combinations {
        if let [only] = &combination.terms[..] {
            divisibilities.insert(divisibility_key(&only.cofactor, &combination.multiple), combination);
        }
    }
    let non_negative = non_negative_forms(conjuncts, &rewriter.graph);
    let mut gone = Vec::new();
    let mut gcd_equations = Vec::new();
    for identity in &combinations {
        let [WitnessTerm { cofactor: a, .. }, WitnessTerm { cofactor: b, .. }] = &identity.terms[..] else {
            continue;
        };
        let d = identity.multiple.clone().positive();
        // `d = a*s + b*t` makes `d` a multiple of the gcd. If `d` also divides `a` and `b`, and is not negative, it is
        // the gcd.
        if let Some(&divides_a) = divisibilities.get(&divisibility_key(&d, a))
            && let Some(&divides_b) = divisibilities.get(&divisibility_key(&d, b))
            && let Some(&sign) = non_negative.get(&d)
        {
            cx.fired(Tactic::RecoverGcd);
            let gcd = rewriter.gcd(a.clone(), b.clone());
            let equation = rewriter.zero(d - &gcd);
            let sources = vec![divides_a.equation, divides_b.equation, identity.equation, sign];
            rewriter.record.add_fact(equation, Origin::Follows(sources));
            gcd_equations.push(equation);
            gone.extend([divides_a, divides_b, identity].map(Combination::clone));
        }
    }
    let gone_equations: Set<Formula> = gone.iter().map(|combination| combination.equation).collect();
    conjuncts.retain(|conjunct| !gone_equations.contains(conjunct));
    conjuncts.append(&mut gcd_equations);
    Ok(gone)
}
