//! Working backwards from a false clause to changes of one input that would make it true, or more nearly so.

use super::circuit::{Circuit, Gate, Operation};
use super::tuning::{MAX_WISHES, SAMPLED_TERMS};
use crate::base::Context;
use num_integer::{ExtendedGcd, Integer};

/// A new value for an input.
pub type Move = (Gate, i64);

/// What would do as well as a wished-for value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Leeway {
    None,
    /// Any value farther from the present one.
    Beyond,
}

/// Each wish is a gate and a value for it. They are worked out in 128 bits, in which no product of two words overflows.
#[derive(Clone, Debug, Default)]
pub struct Wishes {
    open: Vec<(Gate, i64, Leeway)>,
}

struct Pass<'a> {
    circuit: &'a Circuit,
    gate: Gate,
    open: &'a mut Vec<(Gate, i64, Leeway)>,
    cx: &'a Context,
}

impl Wishes {
    /// Adds moves for `clause` to `moves`.
    pub fn critical_moves(&mut self, circuit: &Circuit, clause: Gate, moves: &mut Vec<Move>, cx: &Context) {
        self.open.clear();
        self.open.push((clause, 1, Leeway::Beyond));
        for _ in 0..MAX_WISHES {
            if self.open.is_empty() {
                break;
            }
            cx.spend(8);
            let (gate, value, leeway) = self.open.swap_remove(cx.below(self.open.len()));
            match circuit[gate].operation {
                Operation::Input => moves.push((gate, value)),
                _ => Pass { circuit, gate, open: &mut self.open, cx }.backwards(value.into(), leeway),
            }
        }
    }
}

/// `a / b`, rounded away from zero if there is leeway.
fn divide(a: i128, b: i128, leeway: Leeway) -> i128 {
    let quotient = a / b;
    if quotient * b != a && (leeway == Leeway::Beyond || quotient == 0) {
        quotient + a.signum() * b.signum()
    } else {
        quotient
    }
}

impl Pass<'_> {
    /// Wishes for a gate to be larger by `step`, as far as its range allows.
    fn shift(&mut self, gate: Gate, step: i128, leeway: Leeway) {
        let state = &self.circuit[gate];
        let (least, greatest) = match state.operation {
            Operation::Input => (state.sums[0], state.sums[1]),
            Operation::NonNegative | Operation::Zero | Operation::Parity | Operation::Divides => (0, 1),
            Operation::Remainder => (0, state.sums[1].max(2) - 1),
            Operation::Gcd => (0, i64::MAX),
            _ => (i64::MIN, i64::MAX),
        };
        let value = i128::from(state.value).saturating_add(step).min(greatest.into()).max(least.into());
        self.open.extend(
            i64::try_from(value)
                .ok()
                .filter(|&value| value != state.value)
                .map(|value| (gate, value, leeway)),
        );
    }

    /// Some of the terms of a sum.
    fn sample<'a>(terms: &'a [(Gate, i64)], cx: &Context) -> impl Iterator<Item = (Gate, i128)> + use<'a> {
        let (before, after) =
            terms.split_at(if terms.len() > SAMPLED_TERMS { cx.below(terms.len()) } else { 0 });
        after.iter().chain(before).map(|&(gate, factor)| (gate, factor.into()))
    }

    /// Wishes for one of the sums to be `target`.
    fn aim(&mut self, sum: usize, target: i128, leeway: Leeway) {
        let (gap, enough) = (
            target.saturating_sub(self.circuit[self.gate].sums[sum].into()),
            self.open.len() + SAMPLED_TERMS,
        );
        if gap == 0 || gap.unsigned_abs() > u64::MAX.into() {
            return;
        }
        for (gate, factor) in Self::sample(self.circuit.terms(self.gate, sum), self.cx) {
            self.cx.spend(1);
            self.shift(gate, divide(gap, factor, leeway), leeway);
            if self.open.len() == enough {
                break;
            }
        }
    }

    /// Wishes for one of the sums to be `residue` modulo a positive number, by a step up or down.
    fn aim_modulo(&mut self, sum: usize, residue: i128, modulus: i128) {
        let gap = (residue - i128::from(self.circuit[self.gate].sums[sum])).rem_euclid(modulus);
        for (gate, factor) in Self::sample(self.circuit.terms(self.gate, sum), self.cx).take(SAMPLED_TERMS) {
            let ExtendedGcd { gcd, x: inverse, .. } = factor.rem_euclid(modulus).extended_gcd(&modulus);
            if gap % gcd == 0 {
                let period = modulus / gcd;
                let step = (gap / gcd * inverse).rem_euclid(period);
                // A longer step may also meet other congruences.
                let far = step + period * self.cx.below(SAMPLED_TERMS) as i128;
                [step, step - period, far].into_iter().for_each(|step| self.shift(gate, step, Leeway::None));
            }
        }
    }

    fn nudge(&mut self, sum: usize) {
        let present = i128::from(self.circuit[self.gate].sums[sum]);
        [present + 1, present - 1].into_iter().for_each(|target| self.aim(sum, target, Leeway::Beyond));
    }

    /// Passes the wish that the gate be `value` on to its operands.
    fn backwards(&mut self, value: i128, leeway: Leeway) {
        let state = self.circuit[self.gate];
        let [a, b, _] = state.sums.map(i128::from);
        match state.operation {
            Operation::Input => {}
            Operation::Clause => self.aim(0, 1, Leeway::Beyond),
            Operation::NonNegative => self.aim(0, value - 1, Leeway::Beyond),
            Operation::Zero if value == 1 => self.aim(0, 0, Leeway::None),
            Operation::Zero | Operation::Parity => self.nudge(0),
            Operation::Select => {
                self.aim(if a != 0 { 1 } else { 2 }, value, leeway);
                self.aim(0, 1 - a, Leeway::None);
            }
            Operation::Divides if value == 1 => {
                if a != 0 {
                    self.aim_modulo(1, 0, a.abs());
                }
                let sign = if a < 0 { -1 } else { 1 };
                [1, a.gcd(&b), b.abs()]
                    .into_iter()
                    .for_each(|divisor| self.aim(0, sign * divisor, Leeway::None));
            }
            Operation::Divides => [0, 1].into_iter().for_each(|sum| self.nudge(sum)),
            Operation::Product
                if self.circuit.terms(self.gate, 0) == self.circuit.terms(self.gate, 1) && a == b =>
            {
                let root = value.max(0).isqrt();
                let root = root
                    + i128::from(
                        leeway == Leeway::Beyond && root * root < value && value > state.value.into(),
                    );
                [root, -root].into_iter().for_each(|root| self.aim(0, root, Leeway::None));
            }
            Operation::Product => {
                for (sum, own, other) in [(0, a, b), (1, b, a)] {
                    match other {
                        0 => self.nudge(1 - sum),
                        _ => self.aim(sum, own + divide(value - own * other, other, leeway), leeway),
                    }
                }
            }
            Operation::Quotient => {
                self.aim(0, value * b + if value < state.value.into() { b - 1 } else { 0 }, leeway);
                self.aim(1, a.checked_div(value).unwrap_or(a + 1).max(1), leeway);
            }
            Operation::Remainder => {
                self.aim_modulo(0, value, b.max(1));
                [value + 1, (a - value).abs()]
                    .into_iter()
                    .for_each(|divisor| self.aim(1, divisor.max(1), Leeway::None));
            }
            Operation::Gcd => {
                for (sum, own) in [(0, a), (1, b)] {
                    self.aim(sum, value, Leeway::None);
                    self.aim(sum, own / i128::from(state.value.max(1)) * value, Leeway::None);
                    self.aim_modulo(sum, 0, value.max(1));
                }
            }
        }
    }
}
