//! Working backwards from a false clause to changes of one input that would make it true, or more nearly so. The walk
//! of local search asks for these, and plays the best.
//!
//! The formula is a circuit (see `circuit.rs`). Each *gate* applies an operation to its *operands* `a`, `b` and `c`,
//! which are weighted sums of other gates, and the *total* of an operand is its present value. An *input* is a gate for
//! a constant.
//!
//! A *wish* is a gate and a value that it should have. A wish for an input is a *move*. A wish for any other gate is
//! passed backwards, as wishes for its operands, and a wish for a sum becomes one wish for each of its summands. Each
//! of these is an alternative: it assumes that all the other summands stay as they are. With `x = 0` and `y = 1`:
//!
//! ```text
//! the clause `x + 2*y - 5 >= 0` should be true,
//! so the sum, which is -3, should be 0 or more,
//! so x should be 3,  or else y should be 3.
//! ```
//!
//! These are the *critical moves*: the smallest changes that just make the atom true. They are only suggestions, as the
//! walk tries each on the circuit. Wishes are worked out in 128 bits, in which no product of two words overflows.

use super::circuit::{Circuit, Gate, Operand, Operation, Totals};
use super::tuning::{FAR_PERIODS, MAX_WISHES, SAMPLED_SUMMANDS};
use crate::base::Context;
use num_integer::{ExtendedGcd, Integer};

/// A new value for an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub input: Gate,
    pub value: i64,
}

/// What would do as well as the value that is wished for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Leeway {
    /// No other value would, as for an equation.
    Exact,
    /// Any value beyond it would, seen from the present one, as for an inequality.
    OrBeyond,
}

/// `gate` should have this `value`.
#[derive(Clone, Copy, Debug)]
struct Wish {
    gate: Gate,
    value: i64,
    leeway: Leeway,
}

/// Finds the moves of clauses. It is kept from one clause to the next only to spare allocations.
#[derive(Clone, Debug, Default)]
pub struct MoveFinder {
    /// The wishes that have not been followed yet.
    open: Vec<Wish>,
}

impl MoveFinder {
    /// Adds moves for the false `clause` to `moves`. It follows wishes in a random order, and at most [`MAX_WISHES`] of
    /// them, so it may miss some moves or find none.
    pub fn critical_moves(&mut self, circuit: &Circuit, clause: Gate, moves: &mut Vec<Move>, cx: &Context) {
        self.open.clear();
        self.open.push(Wish { gate: clause, value: 1, leeway: Leeway::OrBeyond });
        for _ in 0..MAX_WISHES {
            if self.open.is_empty() {
                break;
            }
            cx.spend(8);
            let Wish { gate, value, leeway } = self.open.swap_remove(cx.below(self.open.len()));
            if circuit[gate].operation == Operation::Input {
                moves.push(Move { input: gate, value });
            } else {
                BackwardPass { circuit, gate, open: &mut self.open, cx }.pass_on(value.into(), leeway);
            }
        }
    }
}

/// How much `x` must change for the summand `factor * x` to change by `gap`, which is `gap / factor`.
///
/// With [`Leeway::OrBeyond`] it is rounded away from zero, so that the gap is closed. Otherwise it is rounded towards
/// zero, but never to zero, which would be no move.
fn change_to_close(gap: i128, factor: i128, leeway: Leeway) -> i128 {
    let quotient = gap / factor;
    let is_exact = quotient * factor == gap;
    if !is_exact && (leeway == Leeway::OrBeyond || quotient == 0) {
        quotient + gap.signum() * factor.signum()
    } else {
        quotient
    }
}

/// All of `summands`. A long sum starts at a random summand and wraps around, since only the first few will be used.
fn from_random_start<'a>(
    summands: &'a [(Gate, i64)],
    cx: &Context,
) -> impl Iterator<Item = (Gate, i128)> + use<'a> {
    let start = if summands.len() > SAMPLED_SUMMANDS { cx.below(summands.len()) } else { 0 };
    let (before, after) = summands.split_at(start);
    after.iter().chain(before).map(|&(gate, factor)| (gate, factor.into()))
}

/// The passing of one wish, from `gate` to the gates in its operands.
struct BackwardPass<'a> {
    circuit: &'a Circuit,
    gate: Gate,
    /// Where the new wishes go.
    open: &'a mut Vec<Wish>,
    cx: &'a Context,
}

// From a wish for the gate to wishes for its operands, with one rule for each operation.
impl BackwardPass<'_> {
    /// Passes on the wish that the gate should have this `value`, which it does not have.
    fn pass_on(&mut self, value: i128, leeway: Leeway) {
        match self.circuit[self.gate].operation {
            Operation::Input => {}
            Operation::Clause => self.aim(Operand::A, 1, Leeway::OrBeyond),
            // The operand should rise to 0 to make the gate true, or fall to -1 to make it false.
            Operation::NonNegative => self.aim(Operand::A, value - 1, Leeway::OrBeyond),
            Operation::Zero if value == 1 => self.aim(Operand::A, 0, Leeway::Exact),
            Operation::Zero | Operation::Parity => self.nudge(Operand::A),
            Operation::Select => self.pass_select(value, leeway),
            Operation::Divides if value == 1 => self.pass_divides(),
            Operation::Divides => {
                self.nudge(Operand::A);
                self.nudge(Operand::B);
            }
            Operation::Product if self.is_square() => self.pass_square(value, leeway),
            Operation::Product => {
                self.pass_to_factor(Operand::A, Operand::B, value, leeway);
                self.pass_to_factor(Operand::B, Operand::A, value, leeway);
            }
            Operation::Quotient => self.pass_quotient(value, leeway),
            Operation::Remainder => self.pass_remainder(value),
            Operation::Gcd => {
                self.pass_to_gcd_operand(Operand::A, value);
                self.pass_to_gcd_operand(Operand::B, value);
            }
        }
    }

    /// The present value of the gate.
    fn present(&self) -> i128 {
        self.circuit[self.gate].value.into()
    }

    /// The present value of an operand of the gate.
    fn total(&self, operand: Operand) -> i128 {
        self.circuit[self.gate].totals[operand].into()
    }

    /// For `if a then b else c` to be `value`, the branch that is taken should be that, or the condition should flip.
    fn pass_select(&mut self, value: i128, leeway: Leeway) {
        let condition = self.total(Operand::A);
        let taken = if condition != 0 { Operand::B } else { Operand::C };
        self.aim(taken, value, leeway);
        self.aim(Operand::A, 1 - condition, Leeway::Exact);
    }

    /// For `a` to divide `b`, `b` should be a multiple of `a`, or `a` should be an obvious divisor of `b`.
    fn pass_divides(&mut self) {
        let a = self.total(Operand::A);
        let b = self.total(Operand::B);
        if a != 0 {
            self.aim_modulo(Operand::B, 0, a.abs());
        }
        for magnitude in [1, a.gcd(&b), b.abs()] {
            let divisor = if a < 0 { -magnitude } else { magnitude };
            self.aim(Operand::A, divisor, Leeway::Exact);
        }
    }

    /// Whether the two factors of a product are the same sum.
    fn is_square(&self) -> bool {
        self.circuit.summands(self.gate, Operand::A) == self.circuit.summands(self.gate, Operand::B)
            && self.total(Operand::A) == self.total(Operand::B)
    }

    /// For `a * a` to be `value`, `a` should be one of its square roots.
    fn pass_square(&mut self, value: i128, leeway: Leeway) {
        let mut root = value.max(0).isqrt();
        let should_be_at_least = leeway == Leeway::OrBeyond && value > self.present();
        if should_be_at_least && root * root < value {
            root += 1;
        }
        self.aim(Operand::A, root, Leeway::Exact);
        self.aim(Operand::A, -root, Leeway::Exact);
    }

    /// For `factor * other` to be `value`, `factor` should be `value / other`. If `other` is zero, that must change
    /// first.
    fn pass_to_factor(&mut self, factor: Operand, other: Operand, value: i128, leeway: Leeway) {
        let factor_total = self.total(factor);
        let other_total = self.total(other);
        if other_total == 0 {
            self.nudge(other);
        } else {
            let gap = value - factor_total * other_total;
            self.aim(factor, factor_total + change_to_close(gap, other_total, leeway), leeway);
        }
    }

    /// For `a div b` to be `value`, `a` should be the nearest number from `value*b` to `value*b + b - 1`, or `b` should
    /// be about `a / value`. For the quotient 0, `b` should be just above `a`.
    fn pass_quotient(&mut self, value: i128, leeway: Leeway) {
        let a = self.total(Operand::A);
        let b = self.total(Operand::B);
        let remainder = if value < self.present() { b - 1 } else { 0 };
        self.aim(Operand::A, value * b + remainder, leeway);
        let divisor = if value == 0 { a + 1 } else { a / value };
        self.aim(Operand::B, divisor.max(1), leeway);
    }

    /// For `a mod b` to be `value`, `a` should be congruent to `value` modulo `b`. Or else `b` should be `value + 1`,
    /// the least divisor that can leave such a remainder, or `abs(a - value)`, the greatest.
    fn pass_remainder(&mut self, value: i128) {
        let a = self.total(Operand::A);
        let b = self.total(Operand::B);
        self.aim_modulo(Operand::A, value, b.max(1));
        for divisor in [value + 1, (a - value).abs()] {
            self.aim(Operand::B, divisor.max(1), Leeway::Exact);
        }
    }

    /// For `gcd(a, b)` to be `value`, `operand` should be a multiple of `value`. The wishes are for `value` itself, for
    /// `operand / gcd(a, b) * value`, and for the multiples near the operand's total.
    fn pass_to_gcd_operand(&mut self, operand: Operand, value: i128) {
        let cofactor = self.total(operand) / self.present().max(1);
        self.aim(operand, value, Leeway::Exact);
        self.aim(operand, cofactor * value, Leeway::Exact);
        self.aim_modulo(operand, 0, value.max(1));
    }
}

// From a wish for an operand to wishes for the gates in its sum.
impl BackwardPass<'_> {
    /// Wishes for `operand` to be `target`, by a change in any one of its summands. It makes at most
    /// [`SAMPLED_SUMMANDS`] wishes.
    fn aim(&mut self, operand: Operand, target: i128, leeway: Leeway) {
        let gap = target.saturating_sub(self.total(operand));
        // With no gap there is nothing to wish for. No two words are more than `u64::MAX` apart, so a wider gap means
        // that the target is no word.
        if gap == 0 || gap.unsigned_abs() > u64::MAX.into() {
            return;
        }
        let enough = self.open.len() + SAMPLED_SUMMANDS;
        for (gate, factor) in from_random_start(self.circuit.summands(self.gate, operand), self.cx) {
            self.cx.spend(1);
            self.shift(gate, change_to_close(gap, factor, leeway), leeway);
            if self.open.len() == enough {
                break;
            }
        }
    }

    /// Wishes for `operand` to change a little, up or down.
    fn nudge(&mut self, operand: Operand) {
        let total = self.total(operand);
        self.aim(operand, total + 1, Leeway::OrBeyond);
        self.aim(operand, total - 1, Leeway::OrBeyond);
    }

    /// Wishes for `operand` to be congruent to `residue` modulo a positive `modulus`, by a change in any one of its
    /// summands. It looks at no more than [`SAMPLED_SUMMANDS`] of them.
    fn aim_modulo(&mut self, operand: Operand, residue: i128, modulus: i128) {
        let gap = (residue - self.total(operand)).rem_euclid(modulus);
        let summands = from_random_start(self.circuit.summands(self.gate, operand), self.cx);
        for (gate, factor) in summands.take(SAMPLED_SUMMANDS) {
            // Solve `factor * change = gap (mod modulus)`. Its solutions, if it has any, are one period apart.
            let ExtendedGcd { gcd, x: inverse, .. } = factor.rem_euclid(modulus).extended_gcd(&modulus);
            if gap % gcd != 0 {
                continue;
            }
            let period = modulus / gcd;
            let up = (gap / gcd * inverse).rem_euclid(period);
            let down = up - period;
            // A longer change may also meet other congruences.
            let far = up + period * self.cx.below(FAR_PERIODS) as i128;
            for change in [up, down, far] {
                self.shift(gate, change, Leeway::Exact);
            }
        }
    }

    /// Wishes for the value of `gate` to go up by `change`, which may be negative, as far as its range allows. There is
    /// no wish if it cannot move that way.
    fn shift(&mut self, gate: Gate, change: i128, leeway: Leeway) {
        let state = &self.circuit[gate];
        let Totals { a, b, .. } = state.totals;
        let (least, greatest) = match state.operation {
            Operation::Input => (a, b),
            Operation::NonNegative | Operation::Zero | Operation::Parity | Operation::Divides => (0, 1),
            Operation::Remainder => (0, b.max(2) - 1),
            Operation::Gcd => (0, i64::MAX),
            Operation::Select | Operation::Product | Operation::Quotient | Operation::Clause => {
                (i64::MIN, i64::MAX)
            }
        };
        let shifted = i128::from(state.value).saturating_add(change);
        // The ends of the range are words, so the value is one.
        let value = shifted.min(greatest.into()).max(least.into()) as i64;
        if value != state.value {
            self.open.push(Wish { gate, value, leeway });
        }
    }
}
