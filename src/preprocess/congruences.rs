//! Merging the congruences that are asserted of one form, by the Chinese remainder theorem.

use crate::base::{Context, Set, Stop, Tactic};
use crate::graph::build::Graph;
use crate::graph::node::{Formula, Shape};
use crate::graph::record::Origin;
use crate::num::{Linear, Progression};
use crate::solver::tuning::MIN_MERGED_CONGRUENCES;
use std::collections::BTreeMap;

pub fn merge_congruences(conjuncts: &mut Vec<Formula>, graph: &mut Graph, cx: &Context) -> Result<(), Stop> {
    let mut groups: BTreeMap<Linear, Vec<Formula>> = BTreeMap::new();
    for &conjunct in conjuncts.iter().filter(|conjunct| conjunct.is_positive()) {
        let node = &graph[conjunct.node()];
        if node.shape == Shape::Divides && !node.needs_oracle() {
            groups.entry(node.forms[1].homogeneous().primitive()).or_default().push(conjunct);
        }
    }
    let mut merged: Set<Formula> = Set::default();
    let mut results = Vec::new();
    for (form, members) in groups.into_iter().filter(|group| group.1.len() >= MIN_MERGED_CONGRUENCES) {
        cx.fired(Tactic::MergeCongruences);
        let mut values = Some(Progression::ALL);
        for member in &members {
            let forms = &graph[member.node()].forms;
            let own = Progression::solving(
                &forms[1].leading_coefficient().div_exact(form.leading_coefficient()),
                &forms[1].constant,
                &forms[0].constant,
            );
            values = values.zip(own).and_then(|(values, own)| values.intersect(&own));
            cx.tick(values.as_ref().map_or(0, |values| 16 + values.modulus.bits() as usize / 16))?;
        }
        results.push(values.map_or(Formula::FALSE, |values| {
            graph.divides(Linear::number(values.modulus), form - &values.residue)
        }));
        graph.note(|record| record.add_fact(results[results.len() - 1], Origin::Follows(members.clone())));
        merged.extend(members);
    }
    conjuncts.retain(|conjunct| !merged.contains(conjunct));
    conjuncts.extend(results);
    Ok(())
}
