//! A formula as a circuit, with a value on every gate.
//!
//! Each gate applies an operation to up to three weighted sums of earlier gates. Truth values are 0 and 1, so that
//! a conjunction can count its false operands, and a change costs only the wires that it runs along.

use crate::base::{Context, handle};
use crate::num::gcd_of_words;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

handle! {
    /// Gates are numbered in the order of evaluation.
    Gate
}

/// What a gate makes of its sums `a`, `b` and `c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A value between `a` and `b`, which are constant.
    Input,
    NonNegative,
    Zero,
    /// Whether `a` is odd.
    Parity,
    /// `b` if `a` is not zero, and otherwise `c`.
    Select,
    /// Whether `a` divides `b`.
    Divides,
    Product,
    /// The floor of `a / b`, for positive `b`.
    Quotient,
    Remainder,
    Gcd,
    /// An output, which asks for `a` not to be zero.
    Clause,
}

impl Operation {
    /// Gives `None` on overflow.
    #[inline]
    fn apply(self, [a, b, c]: [i64; 3]) -> Option<i64> {
        Some(match self {
            Self::Input => a.max(0).min(b),
            Self::NonNegative => (a >= 0).into(),
            Self::Zero => (a == 0).into(),
            Self::Parity => a & 1,
            Self::Select => {
                if a != 0 {
                    b
                } else {
                    c
                }
            }
            Self::Divides => b.unsigned_abs().is_multiple_of(a.unsigned_abs()).into(),
            Self::Product => a.checked_mul(b)?,
            // While a change runs through the circuit, a divisor may be zero for a moment.
            Self::Quotient => a.div_euclid(b.max(1)),
            Self::Remainder => a.rem_euclid(b.max(1)),
            Self::Gcd => gcd_of_words(a.unsigned_abs(), b.unsigned_abs()).try_into().ok()?,
            Self::Clause => (a != 0).into(),
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub terms: Vec<(Gate, i64)>,
    pub constant: i64,
}

impl From<i64> for Sum {
    fn from(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    pub operation: Operation,
    pub sums: [i64; 3],
    pub value: i64,
}

#[derive(Clone, Copy, Debug)]
struct Wire {
    target: Gate,
    sum: u8,
    factor: i64,
}

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    states: Vec<State>,
    operands: Vec<Box<[Sum]>>,
    fanouts: Vec<Vec<Wire>>,
    /// The earlier states of the gates that the last change touched.
    undo: Vec<(Gate, State)>,
    pending: BinaryHeap<Reverse<Gate>>,
    /// The clauses that the last change flipped, each with its new truth value, in order.
    pub flipped: Vec<(Gate, bool)>,
}

impl std::ops::Index<Gate> for Circuit {
    type Output = State;
    fn index(&self, gate: Gate) -> &State {
        &self.states[gate.index()]
    }
}

impl Circuit {
    /// Gives `None` if a value overflows. An input starts as near to zero as it can.
    pub fn add(&mut self, operation: Operation, operands: Vec<Sum>) -> Option<Gate> {
        let (target, mut sums) = (Gate::new(self.states.len()), [0; 3]);
        for (total, sum) in sums.iter_mut().zip(&operands) {
            let add = |total: i64, &(gate, factor): &(Gate, i64)| {
                total.checked_add(self[gate].value.checked_mul(factor)?)
            };
            *total = sum.terms.iter().try_fold(sum.constant, add)?;
        }
        self.states.push(State { operation, sums, value: operation.apply(sums)? });
        for (sum, operand) in (0..).zip(&operands) {
            operand
                .terms
                .iter()
                .for_each(|&(gate, factor)| self.fanouts[gate.index()].push(Wire { target, sum, factor }));
        }
        self.operands.push(operands.into());
        self.fanouts.push(Vec::new());
        Some(target)
    }

    pub fn gates(&self) -> impl ExactSizeIterator<Item = Gate> + use<> {
        (0..self.states.len()).map(Gate::new)
    }

    pub fn terms(&self, gate: Gate, sum: usize) -> &[(Gate, i64)] {
        &self.operands[gate.index()][sum].terms
    }

    /// Changes an input and all that depends on it. After `None`, which is for overflow, it must be reverted.
    pub fn change(&mut self, input: Gate, value: i64, cx: &Context) -> Option<()> {
        self.undo.clear();
        self.flipped.clear();
        self.pending.clear();
        self.set(input, value, cx)?;
        while let Some(Reverse(gate)) = self.pending.pop() {
            let state = self[gate];
            let value = state.operation.apply(state.sums)?;
            if value != state.value {
                self.set(gate, value, cx)?;
            }
        }
        Some(())
    }

    fn set(&mut self, gate: Gate, value: i64, cx: &Context) -> Option<()> {
        self.undo.push((gate, self[gate]));
        let step = value.checked_sub(std::mem::replace(&mut self.states[gate.index()].value, value))?;
        cx.spend(2 + self.fanouts[gate.index()].len());
        for wire in &self.fanouts[gate.index()] {
            let state = &mut self.states[wire.target.index()];
            self.undo.push((wire.target, *state));
            let sum = &mut state.sums[usize::from(wire.sum)];
            *sum = sum.checked_add(step.checked_mul(wire.factor)?)?;
            if state.operation.apply(state.sums) == Some(state.value) {
                continue;
            } else if state.operation == Operation::Clause {
                state.value ^= 1;
                self.flipped.push((wire.target, state.value == 1));
            } else {
                self.pending.push(Reverse(wire.target));
            }
        }
        Some(())
    }

    /// Takes the last change back.
    pub fn revert(&mut self) {
        self.undo.drain(..).rev().for_each(|(gate, state)| self.states[gate.index()] = state);
    }
}
