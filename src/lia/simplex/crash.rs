//! A *crash start*: a cheap guess at a point that is within most bounds, made before the simplex starts to pivot.
//! `lia/on_simplex.rs` asks for one when many bounds come at once.
//!
//! A *slack* is a variable that names a sum, so that a constraint on the sum is a bound on the slack. This file
//! *repairs* slacks, which is to bring them within their bounds, by moving the variables of their sums. It repairs only
//! *dormant* slacks: those that have no row in the tableau, the simplex's system of equations (`lazy_rows.rs`).
//!
//! A variable *loosens* a slack if moving it takes the slack towards no bound. If it only loosens its slacks as it
//! moves one way, it can repair them all, whatever the other variables are, unless its own bounds stop it. So can a
//! variable that is in one slack only. Those slacks are set aside, which may free further variables. Then the variables
//! move, in the opposite order, so that no move breaks a slack that was repaired before it. That solves chains, trees
//! and other triangular systems in linear time, where pivots would make the rows long.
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
    /// The number of open slacks that contain the variable.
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

/// The variables that have room to repair their open slacks, by how much room. A variable may be listed more than once.
#[derive(Default)]
struct Ready {
    unlimited: Vec<Column>,
    limited: Vec<Column>,
}

impl Ready {
    /// Lists `var`, unless it has no room.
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

/// Moves variables that occur in no row, within their own bounds, so that fewer dormant slacks break theirs.
pub fn crash(simplex: &mut Simplex, cx: &Context) -> Result<(), Stop> {
    for Repair { slack, mover } in plan_repairs(simplex, cx)?.into_iter().rev() {
        cx.tick(2 * simplex.summands_of(slack).len())?;
        let Some(side) = simplex.broken_side(slack) else { continue };
        // The mover goes `(bound - value) / a`, rounded so that the slack ends up within the bound. If the mover's own
        // bounds stop it short, the slack stays broken.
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
        // Its slacks may all have been set aside since it was listed.
        if usages[mover].slacks == 0 {
            continue;
        }
        for &slack in simplex.slacks_containing(mover) {
            if !is_open[slack] {
                continue;
            }
            is_open[slack] = false;
            repairs.push(Repair { slack, mover });
            // The slack no longer counts against its variables, which may make some of them ready.
            for (var, a) in simplex.summands_of(slack) {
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

/// How each variable occurs in the open slacks.
fn count_usages(
    simplex: &Simplex,
    is_open: &IdVec<Column, bool>,
    cx: &Context,
) -> Result<IdVec<Column, Usage>, Stop> {
    let mut usages = IdVec::from(vec![Usage::default(); is_open.len()]);
    for slack in simplex.vars().filter(|&slack| is_open[slack]) {
        for (var, a) in simplex.summands_of(slack) {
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

/// The room that `var` has to repair all its open slacks. A variable that occurs in a row gets none, since this file
/// does not see what moving it would break there.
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
    // The variable's one slack has both bounds, so the variable may have to go either way. It gets the room halfway
    // between those of the two directions, or the lesser one if they are neighbours.
    match (towards(Side::Lower), towards(Side::Upper)) {
        (Room::Unlimited, Room::Unlimited) => Room::Unlimited,
        (Room::Unlimited, _) | (_, Room::Unlimited) | (Room::Limited, Room::Limited) => Room::Limited,
        _ => Room::None,
    }
}
