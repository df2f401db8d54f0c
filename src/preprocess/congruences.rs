//! Merging the congruences that are asserted of one form, by the Chinese remainder theorem:
//!
//! ```text
//! 3 | t - 2    and    5 | 2*t - 1        become        15 | t - 8
//! ```
//!
//! Here a *congruence* is a divisibility by a number, and `3 | t - 2` says that 3 divides `t - 2`. The form `t` is
//! *primitive*: it has no constant, its coefficients share no factor, and that of its newest term is positive.

use super::tuning::MIN_MERGED_CONGRUENCES;
use crate::base::{Context, Set, Stop, Tactic};
use crate::graph::record::Origin;
use crate::graph::{Form, Formula, Rewriter, View};
use crate::num::{Int, Progression};
use std::collections::BTreeMap;

/// The conjunct `modulus | factor * t + constant`, for the primitive form `t` under which it is filed.
struct Congruence {
    conjunct: Formula,
    modulus: Int,
    factor: Int,
    constant: Int,
}

/// Replaces the congruences of each form by one, or by `false` if they have no common solution. A form with fewer than
/// [`MIN_MERGED_CONGRUENCES`] keeps them as they are.
pub(super) fn merge_congruences(
    conjuncts: &mut Vec<Formula>,
    rewriter: &mut Rewriter,
    cx: &Context,
) -> Result<(), Stop> {
    let mut groups: BTreeMap<Form, Vec<Congruence>> = BTreeMap::new();
    for &conjunct in conjuncts.iter().filter(|conjunct| conjunct.is_positive()) {
        if let View::Divides { divisor, multiple } = rewriter.graph.view(conjunct.node())
            && let Some(modulus) = divisor.as_constant()
        {
            let t = multiple.homogeneous().primitive();
            let factor = multiple.leading_coefficient().div_exact(t.leading_coefficient());
            let congruence = Congruence {
                conjunct,
                modulus: modulus.clone(),
                factor,
                constant: multiple.constant.clone(),
            };
            groups.entry(t).or_default().push(congruence);
        }
    }
    let mut replaced: Set<Formula> = Set::default();
    let mut merged = Vec::new();
    for (t, group) in groups {
        if group.len() < MIN_MERGED_CONGRUENCES {
            continue;
        }
        cx.fired(Tactic::MergeCongruences);
        let formula = match common_solutions(&group, cx)? {
            Some(values) => rewriter.divides(Form::number(values.modulus), t - &values.residue),
            None => Formula::FALSE,
        };
        let sources: Vec<Formula> = group.iter().map(|congruence| congruence.conjunct).collect();
        replaced.extend(&sources);
        rewriter.record.add_fact(formula, Origin::Follows(sources));
        merged.push(formula);
    }
    conjuncts.retain(|conjunct| !replaced.contains(conjunct));
    conjuncts.extend(merged);
    Ok(())
}

/// The values of `t` that satisfy all of `group`, as one residue modulo one number. It is `None` if there are none.
fn common_solutions(group: &[Congruence], cx: &Context) -> Result<Option<Progression>, Stop> {
    let mut values = Progression::ALL;
    for Congruence { modulus, factor, constant, .. } in group {
        let Some(own) = Progression::solving(factor, constant, modulus) else { return Ok(None) };
        let Some(common) = values.intersect(&own) else { return Ok(None) };
        values = common;
        cx.tick(16 + values.modulus.bits() as usize / 16)?;
    }
    Ok(Some(values))
}
