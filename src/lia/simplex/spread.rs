//! *Spreading*: moving non-basic variables within the bounds, so that some forms take different values.
//!
//! The simplex leaves many variables at 0 or on a bound, so terms are often equal by accident. Theories are combined by
//! looking at the point, and there each such accident can cost a lemma: if `x` and `y` are both 0, then `f(x)` and
//! `f(y)` must be equal. Moving `y` to 1, where no bound objects, is far cheaper.
//!
//! The final check of another theory asks for this, with the forms that it would like to differ.
//!
//! Each equation of the simplex, or *row*, gives one *basic* variable in terms of the *non-basic* ones (`tableau.rs`).
//! Only a non-basic variable can be moved, and the basic ones follow. So do the *dormant slacks*: names for sums of
//! *structural* variables, the problem's own, that have no row for now (`lazy_rows.rs`).

use super::column::Column;
use super::side::{BySide, Side};
use super::state::Simplex;
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::lia::tuning::{MAX_MOVERS, MAX_SPREAD_ROWS};
use crate::num::{Int, Linear};
use std::collections::BTreeMap;

/// A non-basic variable, and how much a form changes as that rises by 1.
struct Mover {
    var: Column,
    rate: Int,
}

/// The values `start + k * stride`, for `k >= 1`.
#[derive(PartialEq, Eq, Hash)]
struct Progression {
    start: Int,
    stride: Int,
}

/// Tries to give each of `forms` a value that no other has, by moving one variable for it. A form keeps its value if
/// none of the few variables that are tried has room, and a later move may undo an earlier success. The point must be
/// within all bounds, and stays so.
pub fn spread(simplex: &mut Simplex, forms: &[Linear<Column>], cx: &Context) -> Result<(), Stop> {
    let mut taken: Set<Int> = forms.iter().map(|form| value_of(simplex, form)).collect();
    // The form that may keep each value. A constant cannot move, so it has the first claim.
    let mut owners: Map<Int, &Linear<Column>> =
        forms.iter().filter(|form| form.is_constant()).map(|form| (form.constant.clone(), form)).collect();
    // For each progression, the least `k` whose value may be free. With it, many equal forms need not each search from
    // `k = 1`.
    let mut first_free: Map<Progression, Int> = Map::default();
    for form in forms {
        cx.tick(16)?;
        let start = value_of(simplex, form);
        let owner = *owners.entry(start.clone()).or_insert(form);
        if owner == form {
            continue;
        }
        'movers: for Mover { var, rate } in movers(simplex, form) {
            cx.tick(8 * (1 + simplex.dependants(var)))?;
            let freedom = Freedom::of(simplex, var);
            for side in [Side::Upper, Side::Lower] {
                // Find the least distance that takes the form to a value that is not taken. Then see if the bounds
                // allow it.
                let stride = &rate * side.sign();
                let progression = Progression { start: start.clone(), stride: stride.clone() };
                let distance = first_free.entry(progression).or_insert(Int::ONE);
                while taken.contains(&(&start + &stride * &*distance)) {
                    cx.tick(2)?;
                    *distance += &Int::ONE;
                }
                if freedom.allows(side, distance) {
                    cx.fired(Tactic::Spread);
                    simplex.update(var, &(simplex.floor(var) + &*distance * side.sign()));
                    let new_value = value_of(simplex, form);
                    taken.insert(new_value.clone());
                    owners.insert(new_value, form);
                    break 'movers;
                }
            }
        }
    }
    Ok(())
}

/// The value of a form over structural variables, with each of those rounded down.
fn value_of(simplex: &Simplex, form: &Linear<Column>) -> Int {
    form.eval_with(|var| simplex.floor(var))
}

/// At most [`MAX_MOVERS`] non-basic variables that should change `form`, and that occur in few enough rows to be cheap
/// to move. Each rate is only an estimate, since it counts one summand of the form.
fn movers(simplex: &Simplex, form: &Linear<Column>) -> Vec<Mover> {
    let mut movers = Vec::new();
    for (var, a) in form.terms() {
        if let Some(row) = simplex.tableau.row_of(*var) {
            for entry in row.entries.iter().take(MAX_MOVERS) {
                let rate = (a * &entry.coefficient).div_floor(&row.denominator);
                movers.push(Mover { var: entry.var, rate });
            }
        } else {
            movers.push(Mover { var: *var, rate: a.clone() });
        }
    }
    movers.retain(|mover| !mover.rate.is_zero() && simplex.dependants(mover.var) <= MAX_SPREAD_ROWS);
    movers.truncate(MAX_MOVERS);
    movers
}

/// How far a non-basic variable can move with no bound broken and no value made fractional.
#[derive(Default)]
struct Freedom {
    /// The greatest distance towards each side, if there is a limit.
    limits: BySide<Option<Int>>,
}

impl Freedom {
    /// How far `var` can move within its own bounds, and within those of every variable that follows it.
    fn of(simplex: &Simplex, var: Column) -> Self {
        let mut freedom = Self::default();
        // A dormant slack follows each structural variable that moves, so its rate is a sum over those.
        let mut dormant_rates: BTreeMap<Column, Int> = BTreeMap::new();
        let mut add_to_dormant = |moved: Column, rate: &Int| {
            for &slack in simplex.slacks_containing(moved).iter().filter(|&&slack| simplex.is_dormant(slack))
            {
                dormant_rates
                    .entry(slack)
                    .or_default()
                    .add_product(rate, simplex.coefficient_in(slack, moved));
            }
        };
        freedom.respect(simplex, var, &Int::ONE, &Int::ONE);
        add_to_dormant(var, &Int::ONE);
        for &cell in simplex.tableau.column(var).iter() {
            let row = simplex.tableau.row(cell.row);
            let rate = simplex.tableau.coefficient(cell);
            freedom.respect(simplex, row.basic, rate, &row.denominator);
            add_to_dormant(row.basic, &rate.div_floor(&row.denominator));
        }
        for (&slack, rate) in &dormant_rates {
            if !rate.is_zero() {
                freedom.respect(simplex, slack, rate, &Int::ONE);
            }
        }
        freedom
    }

    /// Lowers the limits for the sake of `follower`, which changes by `rate / scale` as the moving variable rises by 1.
    fn respect(&mut self, simplex: &Simplex, follower: Column, rate: &Int, scale: &Int) {
        let value = simplex.value(follower);
        for side in Side::BOTH {
            // A move by 1 would change the follower by a fraction. For simplicity, all moves are then ruled out.
            let distance = if !scale.divides(rate) {
                Int::ZERO
            } else if let Some(bound) = simplex.bound(follower, side.through(rate)) {
                // |bound - value| / |rate / scale|
                (value.gap_to(&bound.value).abs() * scale).div_floor(&(rate.abs() * &value.denominator))
            } else {
                continue;
            };
            if self.allows(side, &distance) {
                self.limits[side] = Some(distance);
            }
        }
    }

    /// Whether the variable may move this far towards `side`.
    fn allows(&self, side: Side, distance: &Int) -> bool {
        self.limits[side].as_ref().is_none_or(|limit| distance <= limit)
    }
}
