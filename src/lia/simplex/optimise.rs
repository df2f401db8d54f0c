//! The primal simplex method: how far one variable, the *objective*, can go within the bounds.
//!
//! `Polyhedron::extreme` calls this to bound a form. Each equation of the simplex, or *row*, gives one *basic* variable
//! in terms of the *non-basic* ones, which are the ones that can be moved (`tableau.rs`). A *tag* is the caller's name
//! for a bound.
//!
//! Unlike [`Simplex::check`], this starts within all bounds and stays there. Each round does this:
//!
//! 1. Choose a non-basic variable that has room to move in a direction that improves the objective. If there is none,
//!    the objective is at its optimum, and the bounds in its row are the proof.
//! 2. Move it until some variable runs into a bound. Finding which comes first is the *ratio test*. If none ever does,
//!    the objective is unbounded.
//! 3. If the variable that was stopped is basic, pivot, so that it becomes non-basic at that bound.

use super::bounds::Tag;
use super::column::Column;
use super::occurrences::Cell;
use super::side::Side;
use super::state::Simplex;
use crate::base::{Context, Stop};
use crate::lia::tuning::OPTIMISE_PATIENCE;
use crate::num::Int;

/// The integer bound that the objective cannot pass, and the tags of the bounds that imply it. It is the rational
/// optimum rounded inwards, so no point need reach it exactly.
pub struct Optimum {
    pub bound: Int,
    pub tags: Vec<Tag>,
}

/// A bound that `var` runs into once the moving variable has gone a distance of `gap / rate`.
struct Obstacle {
    gap: Int,
    rate: Int,
    var: Column,
    bound: Int,
    /// Where the moving variable stands in the row of `var`. There is no such place if it is `var` itself.
    cell: Option<Cell>,
}

/// From a point within the bounds, pushes `objective` towards `side`. Gives `None` if nothing stops it. The simplex
/// must not be lazy: every equation must have its row (`lazy_rows.rs`).
pub fn optimise(
    simplex: &mut Simplex,
    objective: Column,
    side: Side,
    cx: &Context,
) -> Result<Option<Optimum>, Stop> {
    debug_assert!(!simplex.is_lazy, "the ratio test does not see dormant slacks");
    let mut patience = OPTIMISE_PATIENCE + simplex.tableau.rows().len();
    loop {
        // The objective may have reached a bound of its own.
        if let Some(own) = simplex.bound(objective, side)
            && !simplex.can_move(objective, side)
        {
            return Ok(Some(Optimum { bound: own.value.clone(), tags: vec![own.tag] }));
        }
        // A non-basic objective moves itself. A basic one is moved by a variable of its row.
        let mut entering = objective;
        let mut direction = side;
        if let Some(row) = simplex.tableau.row_of(objective) {
            cx.tick(row.entries.len())?;
            let with_room = row
                .entries
                .iter()
                .filter(|entry| simplex.can_move(entry.var, side.through(&entry.coefficient)));
            // Dantzig's rule takes the variable that gains most for each unit that it moves. That can cycle for ever.
            // So once the patience is used up, Bland's rule takes the variable with the lowest number, which cannot.
            let best = if patience > 0 {
                with_room.max_by_key(|entry| entry.coefficient.abs())
            } else {
                with_room.min_by_key(|entry| entry.var)
            };
            let Some(best) = best else {
                let bound = side.round(&row.numerator, &row.denominator);
                return Ok(Some(Optimum { bound, tags: simplex.blocking_tags(objective, side).collect() }));
            };
            entering = best.var;
            direction = side.through(&best.coefficient);
        }
        patience = patience.saturating_sub(1);
        let Some(obstacle) = first_obstacle(simplex, entering, direction) else { return Ok(None) };
        match obstacle.cell {
            Some(cell) => simplex.pivot(cell, &obstacle.bound, cx)?,
            None => simplex.update(entering, &obstacle.bound),
        }
    }
}

/// The ratio test: the first bound that is reached as the non-basic variable `moving` goes towards `direction`. A tie
/// goes to the variable with the lowest number, as Bland's rule asks. Gives `None` if no bound is in the way.
fn first_obstacle(simplex: &Simplex, moving: Column, direction: Side) -> Option<Obstacle> {
    // The gap and the rate are both numerators over the denominator of `var`, which cancels.
    let obstacle = |var: Column, rate: &Int, cell: Option<Cell>| {
        let bound = simplex.bound(var, direction.through(rate))?.value.clone();
        let gap = simplex.tableau.value(var).gap_to(&bound).abs();
        Some(Obstacle { gap, rate: rate.abs(), var, bound, cell })
    };
    let in_rows = simplex.tableau.column(moving).iter().filter_map(|&cell| {
        obstacle(simplex.tableau.row(cell.row).basic, simplex.tableau.coefficient(cell), Some(cell))
    });
    let own = obstacle(moving, &Int::ONE, None);
    in_rows.chain(own).min_by(|a, b| (&a.gap * &b.rate).cmp(&(&b.gap * &a.rate)).then(a.var.cmp(&b.var)))
}
