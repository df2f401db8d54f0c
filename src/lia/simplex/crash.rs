//! A start for many broken rows at once, by moving variables and with no pivot.
//!
//! A variable that only loosens its rows as it moves one way can meet them all, whatever the other variables are.
//! So can a variable that is in one row only. Those rows are set aside, which may free further variables. Then the
//! variables move, in the opposite order. That solves chains, trees and other triangular systems in linear time,
//! where pivots would fill the tableau in.

use super::bounds::{Side, Simplex};
use crate::base::{Context, Stop, Tactic};
use crate::lia::simplex::column::Column;
use crate::num::Int;
use std::mem::take;

/// Whether moving a variable with coefficient `a` towards `side` heads for a bound of `slack`.
fn tightens(simplex: &Simplex, slack: Column, a: &Int, side: Side) -> bool {
    simplex.bound(slack, side.through(a)).is_some()
}

pub fn crash(simplex: &mut Simplex, cx: &Context) -> Result<(), Stop> {
    let mut is_open: Vec<bool> =
        simplex.vars().map(|var| simplex.is_dormant(var) && simplex.tags(var).next().is_some()).collect();
    // For each variable, its open rows, and how many of those it tightens by moving down and up.
    let mut counts = vec![(0u32, [0u32; 2]); is_open.len()];
    for slack in simplex.vars().filter(|slack| is_open[slack.index()]) {
        for (var, a) in simplex.definition(slack).into_iter().flatten() {
            cx.tick(2)?;
            counts[var.index()].0 += 1;
            Side::BOTH.into_iter().for_each(|side| {
                counts[var.index()].1[side as usize] += u32::from(tightens(simplex, slack, a, side))
            });
        }
    }
    // The room that a variable has to mend all its rows: none, some, or all that it could want.
    let room = |var: Column, (rows, tightened): (u32, [u32; 2])| {
        let towards = |side: Side| {
            if simplex.bound(var, side).is_none() { 2 } else { usize::from(simplex.can_move(var, side)) }
        };
        let one_way = Side::BOTH.into_iter().filter(|&side| tightened[side as usize] == 0).map(towards).max();
        let is_free = rows > 0 && !simplex.is_basic(var) && simplex.tableau.column(var).len() == 0;
        one_way
            .or((rows == 1).then(|| towards(Side::Lower).midpoint(towards(Side::Upper))))
            .filter(|_| is_free)
            .unwrap_or(0)
    };
    let mut ready: [Vec<Column>; 3] = Default::default();
    simplex.vars().for_each(|var| ready[room(var, counts[var.index()])].push(var));
    let mut order: Vec<(Column, Column)> = Vec::new();
    while let Some(var) = ready[2].pop().or_else(|| ready[1].pop()) {
        if counts[var.index()].0 == 0 {
            continue;
        }
        for &slack in simplex.holders(var).iter().filter(|slack| take(&mut is_open[slack.index()])) {
            order.push((var, slack));
            for (other, a) in simplex.definition(slack).into_iter().flatten() {
                cx.tick(4)?;
                let count = &mut counts[other.index()];
                count.0 -= 1;
                Side::BOTH
                    .into_iter()
                    .for_each(|side| count.1[side as usize] -= u32::from(tightens(simplex, slack, a, side)));
                ready[room(*other, *count)].push(*other);
            }
        }
    }
    for (var, slack) in order.into_iter().rev() {
        let terms = simplex.definition(slack).expect("a slack has terms");
        cx.tick(2 * terms.len())?;
        let Some(side) = simplex.broken_side(slack) else { continue };
        let a = &terms[terms.partition_point(|term| term.0 < var)].1;
        let ((numerator, denominator), bound) =
            (simplex.value(slack), &simplex.bound(slack, side).expect("a broken bound exists").value);
        let target = simplex.floor(var)
            + side.through(a).round(&(bound * &denominator - numerator), &(a * denominator));
        cx.fired(Tactic::Crash);
        simplex.update(var, &simplex.clamp(var, target));
    }
    Ok(())
}
