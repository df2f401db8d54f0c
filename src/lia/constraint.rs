//! Linear constraints that remember where they come from, and the merging of those that are about the same sum.
//!
//! These are the input of the procedures that work on one conjunction, with no Boolean search (`polyhedron.rs`,
//! `integer/conjunction.rs`). Two constraints are *parallel* if their coefficients are equal or opposite. To *tighten*
//! one is to divide it by the gcd of its coefficients and round the constant down, which keeps its integer solutions.

use crate::base::{OrConflict, Reasons};
use crate::num::Linear;

/// The constraint `form >= 0` or `form = 0`, and the assumptions that it follows from. The list that it is in tells
/// which of the two it is.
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

/// Tightens `inequalities` (`form >= 0`), and keeps only the strongest lower and upper bound of each sum. Where those
/// two meet, they become one of the `equations`. Where they cross, or a constant is negative, it fails with the
/// reasons, and leaves `inequalities` incomplete.
///
/// Of `x - 1 >= 0`, `2*x - 5 >= 0` and `3 - x >= 0`, the second is tightened to `x - 3 >= 0`. That makes the first
/// redundant, and with the third it gives `x = 3`.
pub fn merge_parallel(inequalities: &mut Vec<Constraint>, equations: &mut Vec<Constraint>) -> OrConflict<()> {
    let mut all = std::mem::take(inequalities);
    for inequality in &mut all {
        inequality.form = std::mem::take(&mut inequality.form).tightened();
    }
    // Parallel forms come together. Of two that face the same way, the stronger has the smaller constant, and is first.
    all.sort_by(|a, b| a.form.cmp_direction(&b.form).then_with(|| a.form.constant.cmp(&b.form.constant)));
    let faces_down = |inequality: &Constraint| inequality.form.leading_coefficient().is_negative();
    let mut all = all.into_iter().peekable();
    while let Some(first) = all.next() {
        let mut opposite = None;
        while let Some(next) = all.next_if(|next| next.form.cmp_direction(&first.form).is_eq()) {
            if opposite.is_none() && faces_down(&next) != faces_down(&first) {
                opposite = Some(next);
            }
        }
        // The constants count as parallel too, so `first` is the least of them. Either it is false, or all are true.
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
