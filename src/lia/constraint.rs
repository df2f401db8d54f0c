//! Linear constraints that remember where they come from, and the simplest thing to do with a list of them.

use crate::base::Reasons;
use crate::num::Linear;

/// A linear form under some relation to zero, and the assumptions that it follows from.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub form: Linear,
    pub reasons: Reasons,
}

impl Constraint {
    pub fn new(form: Linear, reasons: &Reasons) -> Self {
        Self { form, reasons: reasons.clone() }
    }
}

/// Tightens `inequalities` (`form >= 0`), keeps only the strongest in each direction, and moves the pairs that meet
/// into `equations`. Fails with the reasons of a plain contradiction.
///
/// Of `x - 1 >= 0`, `2*x - 5 >= 0` and `3 - x >= 0`, the second is tightened to `x - 3 >= 0`. That makes the first
/// redundant, and with the third it gives `x = 3`.
pub fn merge_parallel(
    inequalities: &mut Vec<Constraint>,
    equations: &mut Vec<Constraint>,
) -> Result<(), Reasons> {
    let mut all = std::mem::take(inequalities);
    for row in &mut all {
        row.form = std::mem::take(&mut row.form).tightened();
    }
    // Parallel forms come together. Of two that face the same way, the stronger has the smaller constant, and is first.
    all.sort_by(|a, b| a.form.cmp_direction(&b.form).then_with(|| a.form.constant.cmp(&b.form.constant)));
    let faces_down = |row: &Constraint| row.form.leading_coefficient().is_negative();
    let mut all = all.into_iter().peekable();
    while let Some(first) = all.next() {
        let mut opposite = None;
        while let Some(next) = all.next_if(|next| next.form.cmp_direction(&first.form).is_eq()) {
            if opposite.is_none() && faces_down(&next) != faces_down(&first) {
                opposite = Some(next);
            }
        }
        if let Some(least) = first.form.as_constant() {
            if least.is_negative() {
                return Err(first.reasons);
            }
            continue;
        }
        let Some(second) = opposite else {
            inequalities.push(first);
            continue;
        };
        // `t + c >= 0` and `-t + d >= 0` say `-c <= t <= d`.
        let width = &first.form.constant + &second.form.constant;
        if width.is_negative() {
            return Err(first.reasons.with(&second.reasons));
        } else if width.is_zero() {
            equations.push(Constraint::new(first.form, &first.reasons.with(&second.reasons)));
        } else {
            inequalities.extend([first, second]);
        }
    }
    Ok(())
}
