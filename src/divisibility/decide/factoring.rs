//! Splitting on a form that must divide a constant.
//!
//! A *split* divides the oracle's search into the cases below a value, at it and above it (`region.rs`).
//! `splits.rs` comes here when it knows `f | c`: that the form `f` divides a constant `c`.
//!
//! If `f | 91`, then `f` is 1, 7, 13 or 91 up to its sign. At a point where `f` is 20, the split is `f <= 13`
//! or `f >= 91`. But the constant may be too hard to factor, while other constraints leave `f` only a few
//! values. So two methods take turns, and whichever is quicker wins: factoring, with a budget that doubles,
//! and *walking*, where each split excludes one value.

use super::region::{Split, Subject};
use crate::base::{Context, Counter, Reasons, Stop};
use crate::divisibility::tuning::{FIRST_FACTORING_STEPS, WALKING_SHARE};
use crate::num::{Divisors, Int, Linear, Neighbours};

/// `divisor | constant`, and how far the factoring of the constant has come.
pub struct Factoring {
    pub divisor: Linear,
    /// A positive number.
    pub constant: Int,
    reasons: Reasons,
    /// The divisors of the constant, once it has been factored.
    known_divisors: Option<Divisors>,
    /// The step count at which factoring gets its next turn.
    next_turn: u64,
    /// The steps of that turn.
    turn_length: u64,
}

impl Factoring {
    pub fn new(divisor: Linear, constant: Int, reasons: Reasons) -> Self {
        Self {
            divisor,
            constant,
            reasons,
            known_divisors: None,
            next_turn: 0,
            turn_length: FIRST_FACTORING_STEPS,
        }
    }

    /// Splits on the value of the divisor at `point`. That value is a case only if it divides the constant.
    pub fn split(&mut self, point: &[Int], cx: &Context) -> Result<Split, Stop> {
        let value = self.divisor.eval(point);
        if self.known_divisors.is_none() && cx.steps() >= self.next_turn {
            self.factor_for_one_turn(cx)?;
        }
        let Neighbours { below, above } = match &self.known_divisors {
            Some(divisors) => divisors.around(&value, cx)?,
            None => {
                // The constant is not factored yet, so walk. All that is known is that a divisor is no larger
                // than the constant in absolute value. A side on which no such number is left has no case.
                let below = (&value - 1).min(self.constant.clone());
                let above = (&value + 1).max(-&self.constant);
                let if_in_range = |end: Int| (end.abs() <= self.constant).then_some(end);
                Neighbours { below: if_in_range(below), above: if_in_range(above) }
            }
        };
        Ok(Split {
            subject: Subject::Value(self.divisor.clone()),
            below,
            value: value.divides(&self.constant).then_some(value),
            above,
            reasons: self.reasons.clone(),
        })
    }

    /// Factors the constant for one turn, which may not be enough, and schedules a turn of twice the length.
    /// Factoring keeps its progress in the context, so each turn goes on from the last.
    fn factor_for_one_turn(&mut self, cx: &Context) -> Result<(), Stop> {
        cx.count(Counter::Factorisations);
        self.known_divisors = cx.within(self.turn_length, || Divisors::of(&self.constant, cx))?;
        self.next_turn = cx.steps() + self.turn_length / WALKING_SHARE;
        self.turn_length *= 2;
        Ok(())
    }
}
