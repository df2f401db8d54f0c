//! The *slice* of a large conjunction that is worth the polynomial prover's time. `attempts.rs` takes one before it
//! calls the prover.
//!
//! A refutation of some constraints refutes them all, so it is sound to leave any out. The contradiction is most likely
//! near a constraint that the current point breaks. Two constraints are neighbours if they share a variable, and
//! Dijkstra's algorithm collects the nearest ones.

use super::tuning::MAX_SLICE;
use crate::base::{Context, IdVec, Stop};
use crate::num::{Var, scope};
use crate::theory::TaggedPredicate;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// A constraint that the search has reached. The nearest is the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Reached {
    distance: usize,
    constraint: usize,
}

/// At most [`MAX_SLICE`] of `constraints`, which are over `vars` variables, in their old order.
///
/// A small conjunction is taken whole. In a large one, the slice is grown around one of the constraints whose places
/// are in `broken`, and is empty if there is none. That one is chosen at random, so another call may see another part.
pub fn slice(
    vars: usize,
    constraints: &[TaggedPredicate],
    broken: &[usize],
    cx: &Context,
) -> Result<Vec<TaggedPredicate>, Stop> {
    if constraints.len() <= MAX_SLICE {
        return Ok(constraints.to_vec());
    }
    cx.tick(4 * constraints.len())?;
    let Some(&start) = broken.get(cx.below(broken.len())) else { return Ok(Vec::new()) };
    let scopes: Vec<Vec<Var>> =
        constraints.iter().map(|constraint| scope(constraint.predicate.forms())).collect();
    Ok(nearest(start, vars, &scopes).into_iter().map(|place| constraints[place].clone()).collect())
}

/// The places of up to [`MAX_SLICE`] constraints that are nearest to `start`. `scopes` has the variables of each
/// constraint.
fn nearest(start: usize, vars: usize, scopes: &[Vec<Var>]) -> BTreeSet<usize> {
    // For each variable, the constraints that mention it and that it has not yet led to.
    let mut occurrences: IdVec<Var, Vec<usize>> = IdVec::from(vec![Vec::new(); vars]);
    for (constraint, scope) in scopes.iter().enumerate() {
        for &var in scope {
            occurrences[var].push(constraint);
        }
    }
    let mut taken = BTreeSet::new();
    let mut queue = BinaryHeap::from([Reverse(Reached { distance: 0, constraint: start })]);
    while taken.len() < MAX_SLICE {
        let Some(Reverse(Reached { distance, constraint })) = queue.pop() else { break };
        if !taken.insert(constraint) {
            continue;
        }
        for &var in &scopes[constraint] {
            for neighbour in std::mem::take(&mut occurrences[var]) {
                // An edge is as long as the number of other variables that it may bring in. So a bound on one variable
                // is free.
                let length = scopes[neighbour].len() - 1;
                queue.push(Reverse(Reached { distance: distance + length, constraint: neighbour }));
            }
        }
    }
    taken
}
