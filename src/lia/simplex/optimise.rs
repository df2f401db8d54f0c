//! The primal simplex method: how far one variable can go within the bounds.

use super::bounds::{Side, Simplex, Tag};
use super::tableau::Cell;
use crate::base::{Context, Stop};
use crate::lia::simplex::column::Column;
use crate::lia::tuning::OPTIMISE_PATIENCE;
use crate::num::Int;

/// The first bound that a moving variable runs into, after a distance of `gap / rate`.
struct Obstacle {
    gap: Int,
    rate: Int,
    var: Column,
    bound: Int,
    cell: Option<Cell>,
}

/// From a feasible point, pushes `var` towards `side`. Gives the integer bound that this proves,
/// with its tags, or `None` if there is no bound.
pub fn optimise(
    simplex: &mut Simplex,
    var: Column,
    side: Side,
    cx: &Context,
) -> Result<Option<(Int, Vec<Tag>)>, Stop> {
    let mut patience = OPTIMISE_PATIENCE + simplex.tableau.rows().len();
    loop {
        if let Some(bound) = simplex.bound(var, side).filter(|_| !simplex.can_move(var, side)) {
            return Ok(Some((bound.value.clone(), vec![bound.tag])));
        }
        let (mut entering, mut direction) = (var, side);
        if let Some(row) = simplex.tableau.row_of(var).map(|row| simplex.tableau.row(row)) {
            cx.tick(row.entries.len())?;
            let usable = row.entries.iter().filter(|e| simplex.can_move(e.var, side.through(&e.coefficient)));
            // Dantzig's rule, and then Bland's in case that cycles.
            let best = match patience {
                0 => usable.min_by_key(|entry| entry.var),
                _ => usable.max_by_key(|entry| entry.coefficient.abs()),
            };
            let Some(best) = best else {
                let bound = side.round(&row.numerator, &row.denominator);
                return Ok(Some((bound, simplex.blocking_tags(var, side).collect())));
            };
            (entering, direction) = (best.var, side.through(&best.coefficient));
        }
        patience = patience.saturating_sub(1);
        match first_obstacle(simplex, entering, direction) {
            None => return Ok(None),
            Some(Obstacle { cell: Some(cell), bound, .. }) => simplex.pivot(cell, &bound, cx)?,
            Some(Obstacle { bound, .. }) => simplex.update(entering, &bound),
        }
    }
}

fn first_obstacle(simplex: &Simplex, moving: Column, direction: Side) -> Option<Obstacle> {
    let obstacle = |var: Column, rate: &Int, cell: Option<Cell>| {
        let bound = simplex.bound(var, direction.through(rate))?.value.clone();
        let (numerator, denominator) = simplex.tableau.value(var);
        Some(Obstacle { gap: (&bound * denominator - numerator).abs(), rate: rate.abs(), var, bound, cell })
    };
    let in_row = |&cell: &Cell| {
        obstacle(simplex.tableau.row(cell.row).basic, simplex.tableau.coefficient(cell), Some(cell))
    };
    let all =
        simplex.tableau.column(moving).iter().filter_map(in_row).chain(obstacle(moving, &Int::ONE, None));
    all.min_by(|a, b| (&a.gap * &b.rate).cmp(&(&b.gap * &a.rate)).then(a.var.cmp(&b.var)))
}
