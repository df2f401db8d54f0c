//! A *crash start*: repairing many dormant slacks at once, by moving variables and with no pivot.
//!
//! A variable that only loosens its slacks as it moves one way can repair them all, whatever the other variables are.
//! So can a variable that is in one slack only. Those slacks are set aside, which may free further variables. Then the
//! variables move, in the opposite order, so that no move breaks a slack that was repaired before it. That solves
//! chains, trees and other triangular systems in linear time, where pivots would fill the tableau in.
//!
//! Take `y - x >= 1` and `z - y >= 1`. Raising `z` only loosens, so the second is set aside for `z`. Then raising `y`
//! only loosens, so the first is set aside for `y`. From 0, `y` moves to 1, and then `z` to 2.
//!
//! This is only a heuristic. What it leaves broken is for [`Simplex::check`].

use super::column::Column;
use super::side::{BySide, Side};
use super::state::Simplex;
use crate::base::{Context, IdVec, Stop, Tactic};
use crate::num::Int;

/// How a variable occurs in the *open* slacks: those that are dormant, have a bound, and are not yet set aside.
#[derive(Clone, Copy, Default)]
struct Usage {
    slacks: u32,
    /// For each direction of the variable, how many of those slacks it takes towards a bound.
    tightened: BySide<u32>,
}

/// How far the bounds of a variable let it go to repair its open slacks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Room {
    None,
    Limited,
    Unlimited,
}

/// The variables that can repair all their open slacks. One may be listed more than once.
#[derive(Default)]
struct Ready {
    unlimited: Vec<Column>,
    limited: Vec<Column>,
}

impl Ready {
    fn offer(&mut self, var: Column, room: Room) {
        match room {
            Room::Unlimited => self.unlimited.push(var),
            Room::Limited => self.limited.push(var),
            Room::None => {}
        }
    }

    /// No bound of its own can stop a variable with unlimited room, so those come first.
    fn pop(&mut self) -> Option<Column> {
        self.unlimited.pop().or_else(|| self.limited.pop())
    }
}

/// A slack that was set aside, and the variable that is to repair it.
struct Repair {
    slack: Column,
    mover: Column,
}

/// Moves non-basic variables within their bounds, so that fewer dormant slacks break theirs.
pub fn crash(simplex: &mut Simplex, cx: &Context) -> Result<(), Stop> {
    for Repair { slack, mover } in plan_repairs(simplex, cx)?.into_iter().rev() {
        cx.tick(2 * simplex.terms_of(slack).len())?;
        let Some(side) = simplex.broken_side(slack) else { continue };
        // The mover goes `(bound - value) / a`, rounded so that the slack ends up within the bound.
        let a = simplex.coefficient_in(slack, mover);
        let value = simplex.value(slack);
        let bound = simplex.bound(slack, side).expect("a broken bound exists");
        let distance = side.through(a).round(&value.gap_to(&bound.value), &(a * value.denominator));
        let target = simplex.clamp(mover, simplex.floor(mover) + distance);
        cx.fired(Tactic::Crash);
        simplex.update(mover, &target);
    }
    Ok(())
}

/// Sets slacks aside for as long as some variable is ready, and gives them in that order.
fn plan_repairs(simplex: &Simplex, cx: &Context) -> Result<Vec<Repair>, Stop> {
    let mut is_open: IdVec<Column, bool> =
        simplex.vars().map(|var| simplex.is_dormant(var) && simplex.has_bound(var)).collect();
    let mut usages = count_usages(simplex, &is_open, cx)?;
    let mut ready = Ready::default();
    for var in simplex.vars() {
        ready.offer(var, room(simplex, var, usages[var]));
    }
    let mut repairs = Vec::new();
    while let Some(mover) = ready.pop() {
        if usages[mover].slacks == 0 {
            continue;
        }
        for &slack in simplex.holders(mover) {
            if !is_open[slack] {
                continue;
            }
            is_open[slack] = false;
            repairs.push(Repair { slack, mover });
            for (var, a) in simplex.terms_of(slack) {
                cx.tick(4)?;
                let usage = &mut usages[*var];
                usage.slacks -= 1;
                for side in Side::BOTH {
                    usage.tightened[side] -= u32::from(tightens(simplex, slack, a, side));
                }
                ready.offer(*var, room(simplex, *var, *usage));
            }
        }
    }
    Ok(repairs)
}

fn count_usages(
    simplex: &Simplex,
    is_open: &IdVec<Column, bool>,
    cx: &Context,
) -> Result<IdVec<Column, Usage>, Stop> {
    let mut usages = IdVec::from(vec![Usage::default(); is_open.len()]);
    for slack in simplex.vars().filter(|&slack| is_open[slack]) {
        for (var, a) in simplex.terms_of(slack) {
            cx.tick(2)?;
            let usage: &mut Usage = &mut usages[*var];
            usage.slacks += 1;
            for side in Side::BOTH {
                usage.tightened[side] += u32::from(tightens(simplex, slack, a, side));
            }
        }
    }
    Ok(usages)
}

/// Whether moving a variable with coefficient `a` towards `side` takes `slack` towards a bound.
fn tightens(simplex: &Simplex, slack: Column, a: &Int, side: Side) -> bool {
    simplex.bound(slack, side.through(a)).is_some()
}

/// The room that `var` has to repair all its open slacks. A variable that stands in the tableau is left alone.
fn room(simplex: &Simplex, var: Column, usage: Usage) -> Room {
    if usage.slacks == 0 || simplex.is_basic(var) || simplex.tableau.column(var).len() > 0 {
        return Room::None;
    }
    let towards = |side: Side| match simplex.bound(var, side) {
        None => Room::Unlimited,
        Some(_) if simplex.can_move(var, side) => Room::Limited,
        Some(_) => Room::None,
    };
    let loosening = Side::BOTH.into_iter().filter(|&side| usage.tightened[side] == 0);
    if let Some(best) = loosening.map(towards).max() {
        return best;
    }
    if usage.slacks > 1 {
        return Room::None;
    }
    // Its one slack has both bounds, so it may have to go either way. It gets the mean of the two rooms, rounded down.
    match (towards(Side::Lower), towards(Side::Upper)) {
        (Room::Unlimited, Room::Unlimited) => Room::Unlimited,
        (Room::Unlimited, _) | (_, Room::Unlimited) | (Room::Limited, Room::Limited) => Room::Limited,
        _ => Room::None,
    }
}
