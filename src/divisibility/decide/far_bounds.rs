//! Solving without the bounds that only say "this is a machine word". They keep peeling from finding any
//! direction, and leave a box that is far too large to go through.

use super::node::Descent;
use crate::base::{Outcome, Tactic, attempt};
use crate::divisibility::system::facts::System;
use crate::divisibility::tuning::FAR_BITS;
use crate::lia::Constraint;
use crate::num::Int;

/// A refutation without the far bounds stands, and a model without them may happen to meet them.
pub fn solve_without_far_bounds(search: &Descent, system: &System, steps: u64) -> Outcome<Option<Vec<Int>>> {
    let mut kept = system.inequalities.len();
    for bits in FAR_BITS {
        let mut near = system.clone();
        let is_far = |row: &Constraint| row.form.constant.is_positive() && row.form.constant.bits() > bits;
        near.inequalities.retain(|row| !is_far(row));
        // A gcd is non-negative however far away that bound is.
        near.inequalities
            .extend(system.gcds.iter().map(|gcd| Constraint::new(gcd.forms[0].clone(), &gcd.reasons)));
        let dropped = system.inequalities.iter().filter(|row| is_far(row)).count();
        if std::mem::replace(&mut kept, system.inequalities.len() - dropped) == kept {
            continue;
        }
        let found = attempt(search.cx, steps, || {
            Ok(search.descend(near)?.inspect_err(|_| search.cx.fired(Tactic::FarBounds))?)
        })?;
        if let Some(point) =
            found.filter(|point| system.inequalities.iter().all(|row| !row.form.eval(point).is_negative()))
        {
            search.cx.fired(Tactic::FarBounds);
            return Ok(Some(point));
        }
    }
    Ok(None)
}
