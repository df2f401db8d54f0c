//! Splits, and the regions that they leave.
//!
//! When the oracle cannot decide a conjunction with divisibilities directly, `stuck.rs` cuts its space of
//! points into cases, and `splits.rs` chooses where. This file has the cuts and the pieces. `f | g` says that
//! `f` divides `g`.
//!
//! A *split* is about one *subject*: the value of a form `f`, or the quotient `g / f` of two forms where `f`
//! is positive. It cuts space into a part below, a part above, and perhaps an equation between them. To split
//! the quotient at 3 gives
//!
//! ```text
//! g <= 2f        or        g = 3f        or        g >= 4f.
//! ```
//!
//! All three are linear, and nothing is lost between them if `f | g`. The equation is solved at once, with
//! one dimension less. The two parts are *regions*, which wait to be split again.

use crate::base::Reasons;
use crate::lia::{Constraint, Side};
use crate::num::{Int, Linear};

/// What a split is about.
#[derive(Clone, PartialEq, Eq)]
pub enum Subject {
    Value(Linear),
    /// The quotient of `multiple` by `divisor`. The region must keep the divisor positive.
    Quotient {
        multiple: Linear,
        divisor: Linear,
    },
}

impl Subject {
    /// A form with the sign of `subject - value`. For a quotient, that difference is multiplied by the
    /// divisor.
    pub fn excess_over(&self, value: &Int) -> Linear {
        match self {
            Self::Value(form) => form.clone() - value,
            Self::Quotient { multiple, divisor } => multiple.combine(&Int::ONE, &-value, divisor),
        }
    }
}

/// The cases `subject <= below`, `subject = value` and `subject >= above`. A case that is `None` is
/// impossible.
pub struct Split {
    pub subject: Subject,
    pub below: Option<Int>,
    pub value: Option<Int>,
    pub above: Option<Int>,
    /// Why there are no other cases.
    pub reasons: Reasons,
}

impl Split {
    /// The subject, which is an integer, is less than `value`, equal to it, or greater.
    pub fn at(subject: Subject, value: Int, reasons: Reasons) -> Self {
        Self { subject, below: Some(&value - 1), above: Some(&value + 1), value: Some(value), reasons }
    }

    /// The split at a value of `form`, which needs no reason.
    pub fn at_value(form: Linear, value: Int) -> Self {
        Self::at(Subject::Value(form), value, Reasons::none())
    }
}

/// The inequality with which a split has cut off one of its parts.
#[derive(Clone)]
struct Border {
    subject: Subject,
    /// Which part was kept: `Lower` for the one below, and `Upper` for the one above.
    part: Side,
    /// This form is non-negative in that part.
    form: Linear,
}

/// What some splits have left. The default is all of space.
#[derive(Default)]
pub struct Region {
    /// There is at most one border for each subject and part.
    borders: Vec<Border>,
}

impl Region {
    /// The inequalities of the region, each with the given reasons.
    pub fn inequalities(&self, reasons: &Reasons) -> Vec<Constraint> {
        self.borders.iter().map(|border| Constraint::new(border.form.clone(), reasons)).collect()
    }

    /// The part of the region that is below a split (`Side::Lower`) or above it (`Side::Upper`). It is `None`
    /// if the split says that this case is impossible.
    pub fn part(&self, split: &Split, part: Side) -> Option<Self> {
        let form = match part {
            Side::Lower => -split.subject.excess_over(split.below.as_ref()?),
            Side::Upper => split.subject.excess_over(split.above.as_ref()?),
        };
        // A split falls inside the region. So it cuts at least as deep as an earlier one on the same subject
        // and side, which can be dropped. That keeps the list short while the values of one form are gone
        // through.
        let is_replaced = |border: &Border| border.subject == split.subject && border.part == part;
        let mut borders: Vec<Border> =
            self.borders.iter().filter(|border| !is_replaced(border)).cloned().collect();
        borders.push(Border { subject: split.subject.clone(), part, form });
        Some(Self { borders })
    }

    /// Whether one border, from a split on `subject`, makes `form` positive in all of the region. The border
    /// `t + c >= 0` does that for `t + d` if `c < d`.
    pub fn keeps_positive(&self, form: &Linear, subject: &Subject) -> bool {
        self.borders.iter().any(|border| {
            border.subject == *subject
                && border.form.terms() == form.terms()
                && border.form.constant < form.constant
        })
    }
}
