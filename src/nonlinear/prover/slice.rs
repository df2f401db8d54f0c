//! The part of a large conjunction that is worth the prover's time.

use crate::base::{Context, Reasons, Stop};
use crate::nonlinear::tuning::MAX_SLICE;
use crate::num::{Var, scope};
use crate::theory::Predicate;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// The constraints nearest to the `broken` ones, by shared variables. A large conjunction starts from one of
/// them, at random.
pub fn slice(
    vars: usize,
    constraints: &[(Predicate, Reasons)],
    broken: &[usize],
    cx: &Context,
) -> Result<Vec<(Predicate, Reasons)>, Stop> {
    if constraints.len() <= MAX_SLICE {
        return Ok(constraints.to_vec());
    }
    cx.tick(4 * constraints.len())?;
    let scopes: Vec<Vec<Var>> = constraints.iter().map(|constraint| scope(constraint.0.forms())).collect();
    let mut mentions = vec![Vec::new(); vars];
    scopes
        .iter()
        .enumerate()
        .for_each(|(i, scope)| scope.iter().for_each(|var| mentions[var.index()].push(i)));
    // By the distance from the start, in which a constraint counts for the variables that it brings in.
    let mut queue: BinaryHeap<_> =
        broken.get(cx.below(broken.len())).map(|&i| Reverse((0, i))).into_iter().collect();
    let (mut taken, mut reached) = (BTreeSet::new(), vec![false; vars]);
    while let Some(Reverse((distance, i))) = queue.pop().filter(|_| taken.len() < MAX_SLICE) {
        if taken.insert(i) {
            for var in scopes[i].iter().filter(|var| !std::mem::replace(&mut reached[var.index()], true)) {
                queue.extend(
                    mentions[var.index()].iter().map(|&j| Reverse((distance + scopes[j].len() - 1, j))),
                );
            }
        }
    }
    Ok(taken.into_iter().map(|i| constraints[i].clone()).collect())
}
