//! Moving non-basic variables within their slack, so that some forms take different values.

use super::bounds::{Side, Simplex};
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::lia::simplex::column::Column;
use crate::lia::tuning::{MAX_MOVERS, MAX_SPREAD_ROWS};
use crate::num::{Int, Linear};
use std::collections::BTreeMap;

/// How far a non-basic variable can move down and up with no bound broken and no value made fractional.
fn freedom(simplex: &Simplex, var: Column) -> [Option<Int>; 2] {
    let mut room: [Option<Int>; 2] = [None, None];
    // `basic` moves by `rate / scale` for each step of the variable.
    let mut limit = |basic: Column, rate: &Int, scale: &Int| {
        let (numerator, denominator) = simplex.value(basic);
        for side in Side::BOTH {
            let steps = match simplex.bound(basic, side.through(rate)) {
                _ if !scale.divides(rate) => Int::ZERO,
                Some(bound) => ((&bound.value * &denominator - &numerator).abs() * scale)
                    .div_floor(&(rate.abs() * &denominator)),
                None => continue,
            };
            room[side as usize] = room[side as usize].take().into_iter().chain([steps]).min();
        }
    };
    limit(var, &Int::ONE, &Int::ONE);
    // The rate of each dormant slack, through the structural variables that move.
    let mut rates: BTreeMap<Column, Int> = BTreeMap::new();
    let mut follow = |moved: Column, rate: &Int| {
        for &slack in simplex.holders(moved).iter().filter(|&&slack| simplex.is_dormant(slack)) {
            let terms = simplex.definition(slack).expect("a slack has terms");
            rates
                .entry(slack)
                .or_default()
                .add_product(rate, &terms[terms.partition_point(|term| term.0 < moved)].1);
        }
    };
    follow(var, &Int::ONE);
    for &cell in simplex.tableau.column(var).iter() {
        let (row, rate) = (simplex.tableau.row(cell.row), simplex.tableau.coefficient(cell));
        limit(row.basic, rate, &row.denominator);
        follow(row.basic, &rate.div_floor(&row.denominator));
    }
    rates.iter().filter(|entry| !entry.1.is_zero()).for_each(|(&slack, rate)| limit(slack, rate, &Int::ONE));
    room
}

/// Gives each of `forms` a value that no earlier one has, where one step of a variable allows it. The point must
/// be within all bounds, and stays so.
pub fn spread(simplex: &mut Simplex, forms: &[Linear<Column>], cx: &Context) -> Result<(), Stop> {
    let value = |simplex: &Simplex, form: &Linear<Column>| form.eval_with(|var| simplex.floor(var));
    let mut taken: Set<Int> = forms.iter().map(|form| value(simplex, form)).collect();
    let mut owners: Map<Int, &Linear<Column>> =
        forms.iter().filter(|form| form.is_constant()).map(|form| (form.constant.clone(), form)).collect();
    // For each value and direction, the number of steps from which on there may be a free one.
    let mut tried: Map<(Int, Int), Int> = Map::default();
    for form in forms {
        cx.tick(16)?;
        let own = value(simplex, form);
        if *owners.entry(own.clone()).or_insert(form) == form {
            continue;
        }
        let mut movers: Vec<(Column, Int)> = Vec::new();
        for (var, a) in form.terms() {
            match simplex.tableau.row_of(*var).map(|row| simplex.tableau.row(row)) {
                Some(row) => movers.extend(
                    row.entries
                        .iter()
                        .take(MAX_MOVERS)
                        .map(|entry| (entry.var, (a * &entry.coefficient).div_floor(&row.denominator))),
                ),
                None => movers.push((*var, a.clone())),
            }
        }
        let is_cheap =
            |var: Column| simplex.tableau.column(var).len() + simplex.holders(var).len() <= MAX_SPREAD_ROWS;
        movers.retain(|(var, rate)| !rate.is_zero() && is_cheap(*var));
        'moving: for (var, rate) in movers.into_iter().take(MAX_MOVERS) {
            cx.tick(8 * (1 + simplex.tableau.column(var).len() + simplex.holders(var).len()))?;
            for (side, room) in Side::BOTH.into_iter().zip(freedom(simplex, var)).rev() {
                let stride = &rate * side.step();
                let steps = tried.entry((own.clone(), stride.clone())).or_insert(Int::ONE);
                while taken.contains(&(&own + &stride * &*steps)) {
                    cx.tick(2)?;
                    *steps += &Int::ONE;
                }
                if room.is_none_or(|room| *steps <= room) {
                    cx.fired(Tactic::Spread);
                    simplex.update(var, &(simplex.floor(var) + &*steps * side.step()));
                    let new = value(simplex, form);
                    taken.insert(new.clone());
                    owners.insert(new, form);
                    break 'moving;
                }
            }
        }
    }
    Ok(())
}
