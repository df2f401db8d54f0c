//! A formula as a circuit over machine words, with a value on every gate. Local search tries a change of one constant
//! on it, sees which clauses become true or false, and can take the change back.
//!
//! Each *gate* applies an operation to up to three *operands*, called `a`, `b` and `c`. Each operand is a weighted sum
//! of earlier gates. Truth values are 0 and 1, so that a sum can count the true ones among some formulas. For example,
//! the clause `x + 2*y >= 5 or not p` is
//!
//! ```text
//! g = NonNegative(x + 2*y - 5)
//! Clause(g + 1 - p)
//! ```
//!
//! A *wire* leads from a gate to each sum that has it as a summand. A gate stores the *total*, or present value, of
//! each of its sums. So a change of an input costs only the wires that it runs along, however long the sums are.

use crate::base::{Context, IdVec, handle};
use crate::num::gcd_of_words;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

handle! {
    /// A gate of a circuit. The gates in its operands have smaller numbers than it has.
    Gate
}

/// What a gate makes of its operands `a`, `b` and `c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A variable, which may have any value from `a` to `b`. Both are constant.
    Input,
    /// Whether `a >= 0`.
    NonNegative,
    /// Whether `a = 0`.
    Zero,
    /// Whether `a` is odd.
    Parity,
    /// `b` if `a` is not zero, and otherwise `c`.
    Select,
    /// Whether `a` divides `b`.
    Divides,
    /// `a * b`.
    Product,
    /// The floor of `a / b`, for positive `b`.
    Quotient,
    /// `a mod b`, for positive `b`.
    Remainder,
    /// `gcd(a, b)`.
    Gcd,
    /// Whether `a` is not zero. A clause is an output: a model must make it true, and no gate may use it.
    Clause,
}

impl Operation {
    /// The value for operands with these totals, or `None` on overflow. For an input it is the value to start with,
    /// which is the nearest to zero in its range.
    #[inline]
    fn apply(self, Totals { a, b, c }: Totals) -> Option<i64> {
        Some(match self {
            Self::Input => a.max(0).min(b),
            Self::NonNegative => (a >= 0).into(),
            Self::Zero => (a == 0).into(),
            Self::Parity => a & 1,
            Self::Select if a != 0 => b,
            Self::Select => c,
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

/// One of the operands of a gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    A,
    B,
    C,
}

impl Operand {
    const ALL: [Self; 3] = [Self::A, Self::B, Self::C];
}

/// `constant + sum of factor * gate`.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    /// Each summand is `(gate, factor)`.
    pub summands: Vec<(Gate, i64)>,
    pub constant: i64,
}

impl From<i64> for Sum {
    fn from(constant: i64) -> Self {
        Self { summands: Vec::new(), constant }
    }
}

/// The present values of the operands of a gate. An operand that it does not have is 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub a: i64,
    pub b: i64,
    pub c: i64,
}

impl std::ops::Index<Operand> for Totals {
    type Output = i64;

    #[inline]
    fn index(&self, operand: Operand) -> &i64 {
        match operand {
            Operand::A => &self.a,
            Operand::B => &self.b,
            Operand::C => &self.c,
        }
    }
}

impl std::ops::IndexMut<Operand> for Totals {
    #[inline]
    fn index_mut(&mut self, operand: Operand) -> &mut i64 {
        match operand {
            Operand::A => &mut self.a,
            Operand::B => &mut self.b,
            Operand::C => &mut self.c,
        }
    }
}

/// What a gate computes, and what it holds at present.
#[derive(Clone, Copy, Debug)]
pub struct GateState {
    pub operation: Operation,
    pub totals: Totals,
    pub value: i64,
}

/// A use of a gate: `factor` times its value is a summand in this `operand` of `target`.
#[derive(Clone, Copy, Debug)]
struct Wire {
    target: Gate,
    operand: Operand,
    factor: i64,
}

/// A clause has changed its truth value.
#[derive(Clone, Copy, Debug)]
pub struct Flip {
    pub clause: Gate,
    pub became_true: bool,
}

/// The gates with their values. The last change of an input can be taken back.
#[derive(Clone, Debug, Default)]
pub struct Circuit {
    states: IdVec<Gate, GateState>,
    operands: IdVec<Gate, Box<[Sum]>>,
    /// The wires that lead from each gate.
    fanouts: IdVec<Gate, Vec<Wire>>,
    /// The states that the last change has overwritten, oldest first.
    overwritten: Vec<(Gate, GateState)>,
    /// During a change, the gates whose values may no longer agree with their totals.
    stale: BinaryHeap<Reverse<Gate>>,
    /// The flips that the last change has caused, in order. A clause may flip and flip back within one change.
    pub flips: Vec<Flip>,
}

impl std::ops::Index<Gate> for Circuit {
    type Output = GateState;

    fn index(&self, gate: Gate) -> &GateState {
        &self.states[gate]
    }
}

impl Circuit {
    /// Adds a gate with up to three `operands`, and evaluates it. Gives `None` if a value overflows.
    pub fn add(&mut self, operation: Operation, operands: Vec<Sum>) -> Option<Gate> {
        let mut totals = Totals::default();
        for (operand, sum) in Operand::ALL.into_iter().zip(&operands) {
            totals[operand] = self.evaluate(sum)?;
        }
        let value = operation.apply(totals)?;
        let target = self.states.push(GateState { operation, totals, value });
        for (operand, sum) in Operand::ALL.into_iter().zip(&operands) {
            for &(source, factor) in &sum.summands {
                self.fanouts[source].push(Wire { target, operand, factor });
            }
        }
        self.operands.push(operands.into());
        self.fanouts.push(Vec::new());
        Some(target)
    }

    /// The present value of `sum`, or `None` on overflow.
    fn evaluate(&self, sum: &Sum) -> Option<i64> {
        let mut total = sum.constant;
        for &(gate, factor) in &sum.summands {
            total = total.checked_add(self[gate].value.checked_mul(factor)?)?;
        }
        Some(total)
    }

    /// All gates, each after those in its operands.
    pub fn gates(&self) -> impl ExactSizeIterator<Item = Gate> + use<> {
        self.states.ids()
    }

    /// The summands of one operand of `gate`.
    pub fn summands(&self, gate: Gate, operand: Operand) -> &[(Gate, i64)] {
        &self.operands[gate][operand as usize].summands
    }

    /// Gives `input` a new value, and brings all that depends on it up to date. `None` means that a value overflowed,
    /// and then the caller must call [`Self::revert`].
    pub fn change(&mut self, input: Gate, value: i64, cx: &Context) -> Option<()> {
        self.overwritten.clear();
        self.flips.clear();
        self.stale.clear();
        self.set_value(input, value, cx)?;
        // The least gate goes first. Its operands are final by then, so each gate changes its value at most once.
        while let Some(Reverse(gate)) = self.stale.pop() {
            let state = self[gate];
            let value = state.operation.apply(state.totals)?;
            if value != state.value {
                self.set_value(gate, value, cx)?;
            }
        }
        Some(())
    }

    /// Sets the value of `gate`, and adds the difference to the totals that its wires lead to. A gate whose value no
    /// longer fits its totals is queued as stale. Gives `None` on overflow.
    fn set_value(&mut self, gate: Gate, value: i64, cx: &Context) -> Option<()> {
        let old = self[gate];
        self.overwritten.push((gate, old));
        self.states[gate].value = value;
        let difference = value.checked_sub(old.value)?;
        cx.spend(2 + self.fanouts[gate].len());
        for wire in &self.fanouts[gate] {
            let target = &mut self.states[wire.target];
            self.overwritten.push((wire.target, *target));
            let total = &mut target.totals[wire.operand];
            *total = total.checked_add(difference.checked_mul(wire.factor)?)?;
            if target.operation.apply(target.totals) == Some(target.value) {
                continue;
            }
            if target.operation == Operation::Clause {
                // Nothing depends on a clause, so it need not wait for its turn.
                target.value = 1 - target.value;
                self.flips.push(Flip { clause: wire.target, became_true: target.value == 1 });
            } else {
                self.stale.push(Reverse(wire.target));
            }
        }
        Some(())
    }

    /// Takes the last change back.
    pub fn revert(&mut self) {
        for (gate, state) in self.overwritten.drain(..).rev() {
            self.states[gate] = state;
        }
    }
}
