//! Turning Bézout's identity back into a gcd.
//!
//! Solvers without `gcd` are told `d >= 0`, `a = d*u`, `b = d*v` and `d = a*s + b*t`. If nothing else mentions the
//! *witnesses* `u`, `v`, `s` and `t`, that is `d = gcd(a, b)`, which all the tactics for gcds then see. A model
//! gives the witnesses afterwards. If a later formula does mention one, its equation is asserted again.

use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::graph::build::Graph;
use crate::graph::monomials::{collect_factor, factors_of};
use crate::graph::node::{Formula, NodeId, Shape};
use crate::graph::record::Origin;
use crate::num::{Int, Linear};
use crate::solver::encode::images::Images;
use std::collections::BTreeSet;
use std::sync::Arc;

/// An equation that says that `multiple` is the sum of each witness times its cofactor.
#[derive(Clone, Debug)]
pub struct Combination {
    pub equation: Formula,
    pub multiple: Linear,
    pub witnesses: Vec<(NodeId, Linear)>,
}

impl Combination {
    /// The value of `witness`, where `value` gives those of the other forms.
    pub fn solve(&self, witness: NodeId, value: impl Fn(&Linear) -> Int) -> Int {
        let cofactors: Vec<Int> = self.witnesses.iter().map(|pair| value(&pair.1)).collect();
        let (gcd, s, t) = cofactors[0].bezout(cofactors.get(1).unwrap_or(&Int::ZERO));
        let own = if witness == self.witnesses[0].0 { s } else { t };
        if gcd.is_zero() { gcd } else { own * value(&self.multiple).div_exact(&gcd) }
    }
}

/// The equations that were dropped.
#[derive(Debug, Default)]
pub struct Dropped {
    /// By witness, each with whether its equation has been asserted again.
    combinations: Map<NodeId, (Arc<Combination>, bool)>,
    /// The witnesses that were dropped or restored, oldest first.
    trail: Vec<NodeId>,
}

impl Dropped {
    /// The equation that gives `witness` its value, unless the search does.
    pub fn get(&self, witness: NodeId) -> Option<&Combination> {
        self.combinations.get(&witness).filter(|entry| !entry.1).map(|entry| &*entry.0)
    }

    pub fn record(&mut self, combination: Combination) {
        let combination = Arc::new(combination);
        for (witness, _) in &combination.witnesses {
            if self.combinations.insert(*witness, (combination.clone(), false)).is_none() {
                self.trail.push(*witness);
            }
        }
    }

    /// The dropped equations whose witnesses are at or below `roots`. The caller must assert them.
    pub fn needed_by(
        &self,
        roots: impl Iterator<Item = NodeId>,
        graph: &Graph,
        images: &Images,
        cx: &Context,
    ) -> Result<Vec<Arc<Combination>>, Stop> {
        if self.combinations.is_empty() {
            return Ok(Vec::new());
        }
        let (mut stack, mut seen, mut found) = (roots.collect::<Vec<_>>(), Set::default(), Vec::new());
        while let Some(node) = stack.pop() {
            cx.tick(4)?;
            if !images.knows(node) && seen.insert(node) {
                stack.extend(graph[node].children());
                found.extend(
                    self.combinations.get(&node).filter(|entry| !entry.1).map(|entry| entry.0.clone()),
                );
            }
        }
        Ok(found)
    }

    /// Takes note that an equation is asserted again, and gives it.
    pub fn restore(&mut self, combination: &Combination) -> Formula {
        for (witness, _) in &combination.witnesses {
            if let Some((_, is_restored @ false)) = self.combinations.get_mut(witness) {
                *is_restored = true;
                self.trail.push(*witness);
            }
        }
        combination.equation
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn truncate(&mut self, mark: usize) {
        for witness in self.trail.drain(mark..).rev() {
            match self.combinations.get_mut(&witness) {
                Some((_, is_restored @ true)) => *is_restored = false,
                _ => _ = self.combinations.remove(&witness),
            }
        }
    }
}

/// For each node below `conjuncts`, the one equation in which it is only a factor of monomials, if there is one.
fn owners(conjuncts: &[Formula], graph: &Graph, cx: &Context) -> Result<Map<NodeId, Option<Formula>>, Stop> {
    let (mut owners, mut stack) = (Map::<NodeId, Option<Formula>>::default(), Vec::new());
    for &conjunct in conjuncts {
        let node = &graph[conjunct.node()];
        let is_equation = conjunct.is_positive() && node.shape == Shape::Zero;
        stack.extend(node.children().map(|child| (child, is_equation.then_some(conjunct))));
    }
    while let Some((node, owner)) = stack.pop() {
        cx.tick(4)?;
        let owner = match owners.get(&node) {
            Some(&known) if known == owner || known.is_none() => continue,
            known => owner.filter(|_| known.is_none()),
        };
        owners.insert(node, owner);
        let is_monomial = factors_of(graph, node).len() > 1;
        stack.extend(graph[node].children().map(|child| (child, owner.filter(|_| is_monomial))));
    }
    Ok(owners)
}

fn as_combination(
    equation: Formula,
    is_private: impl Fn(NodeId) -> bool,
    graph: &mut Graph,
) -> Option<Combination> {
    let mut rest = Some(&graph[equation.node()])
        .filter(|node| node.shape == Shape::Zero && equation.is_positive())?
        .forms[0]
        .clone();
    let privates = |graph: &Graph, form: &Linear| {
        form.vars()
            .flat_map(|node| factors_of(graph, node))
            .filter(|&node| is_private(node))
            .collect::<BTreeSet<_>>()
    };
    let mut witnesses = Vec::new();
    for witness in Some(privates(graph, &rest)).filter(|found| matches!(found.len(), 1 | 2))? {
        let cofactor;
        (cofactor, rest) = collect_factor(graph, &rest, witness);
        witnesses.push((witness, Some(cofactor).filter(|cofactor| privates(graph, cofactor).is_empty())?));
    }
    Some(Combination { equation, multiple: -rest, witnesses })
}

/// Replaces each spelled-out gcd among `conjuncts`, and gives the equations that go. Nothing is recorded yet.
pub fn recover_gcds(
    conjuncts: &mut Vec<Formula>,
    graph: &mut Graph,
    images: &Images,
    dropped: &Dropped,
    cx: &Context,
) -> Result<Vec<Combination>, Stop> {
    let owners = owners(conjuncts, graph, cx)?;
    let is_private = |(node, owner): (&NodeId, &Option<Formula>)| {
        let is_free = matches!(graph[*node].shape, Shape::IntConstant(_)) && !images.knows(*node);
        (owner.is_some() && is_free && !dropped.combinations.contains_key(node)).then_some(*node)
    };
    let private: Set<NodeId> = owners.iter().filter_map(is_private).collect();
    let mut combinations = Vec::new();
    for &conjunct in conjuncts.iter() {
        cx.tick(16)?;
        combinations.extend(as_combination(conjunct, |node| private.contains(&node), graph));
    }
    let key = |divisor: &Linear, multiple: &Linear| [divisor, multiple].map(|form| form.clone().positive());
    let singles = combinations.iter().filter(|combination| combination.witnesses.len() == 1);
    let divisibilities: Map<[Linear; 2], &Combination> =
        singles.map(|single| (key(&single.witnesses[0].1, &single.multiple), single)).collect();
    let bounds = conjuncts
        .iter()
        .filter(|conjunct| conjunct.is_positive())
        .filter_map(|&conjunct| Some((graph.inequality(conjunct)?, conjunct)));
    let non_negative: Map<Linear, Formula> = bounds
        .filter(|bound| !bound.0.constant.is_positive())
        .map(|(form, conjunct)| (form.homogeneous(), conjunct))
        .collect();
    let (mut found, mut equations) = (Vec::new(), Vec::new());
    for identity in &combinations {
        let ([(_, a), (_, b)], d) = (&identity.witnesses[..], identity.multiple.clone().positive()) else {
            continue;
        };
        if let [Some(&first), Some(&second)] = [a, b].map(|multiple| divisibilities.get(&key(&d, multiple)))
            && let Some(&sign) = non_negative.get(&d)
        {
            cx.fired(Tactic::RecoverGcd);
            let gcd = graph.gcd(a.clone(), b.clone());
            let equation = graph.zero(d - &gcd);
            graph.note(|record| {
                record.add_fact(
                    equation,
                    Origin::Follows(vec![first.equation, second.equation, identity.equation, sign]),
                )
            });
            equations.push(equation);
            found.extend([first, second, identity].map(Combination::clone));
        }
    }
    let gone: Set<Formula> = found.iter().map(|combination| combination.equation).collect();
    conjuncts.retain(|conjunct| !gone.contains(conjunct));
    conjuncts.append(&mut equations);
    Ok(found)
}
