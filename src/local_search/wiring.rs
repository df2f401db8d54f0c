//! From the graph to the circuit that local search works on, before its first turn.
//!
//! Each node below the clauses becomes one *gate*, which applies an operation to weighted sums of earlier gates (see
//! `circuit.rs`). Truth values are 0 and 1. A constant becomes an *input*, a gate whose value local search may change
//! within a range. So the assertion `x >= 3` becomes an input for `x` that starts at 3, a gate `NonNegative(x - 3)`,
//! and an output above that.

use super::circuit::{Circuit, Gate, Operation, Sum};
use crate::base::{Context, Map, PostOrder, Stop};
use crate::graph::{Form, Formula, Graph, NodeId, View};
use crate::term::{Sort, Uninterpreted};

/// The values that a constant may take.
#[derive(Clone, Copy)]
struct Range {
    least: i64,
    greatest: i64,
}

const ALL_WORDS: Range = Range { least: i64::MIN, greatest: i64::MAX };

/// A circuit, and the gate of each node in it.
pub struct Wired {
    pub circuit: Circuit,
    pub gates: Map<NodeId, Gate>,
}

/// The circuit whose outputs are `clauses`. There is none if they have a function, a quantifier, a long `distinct` or a
/// sort other than `Int` and `Bool`. Nor is there one if a number or a starting value is no machine word, or if the
/// bounds of a constant leave it no value.
pub fn wire(graph: &Graph, clauses: &[&[Formula]], cx: &Context) -> Result<Option<Wired>, Stop> {
    let mut wiring =
        Wiring { graph, circuit: Circuit::default(), gates: Map::default(), ranges: Map::default() };
    for clause in clauses {
        if let [asserted] = clause {
            wiring.note_bound(*asserted);
        }
    }
    for clause in clauses {
        cx.tick(16 * clause.len())?;
        if wiring.add_clause(clause).is_none() {
            return Ok(None);
        }
    }
    Ok(Some(Wired { circuit: wiring.circuit, gates: wiring.gates }))
}

/// A circuit in the making. Each method that gives an `Option` gives `None` for one of the reasons that [`wire`] lists.
struct Wiring<'a> {
    graph: &'a Graph,
    circuit: Circuit,
    gates: Map<NodeId, Gate>,
    /// The asserted bounds of constants, which no move leaves.
    ranges: Map<NodeId, Range>,
}

impl Wiring<'_> {
    /// Narrows the range of a term, if `asserted` is a bound `a * term + c >= 0` on it alone.
    fn note_bound(&mut self, asserted: Formula) {
        let Some(form) = self.graph.inequality(asserted) else { return };
        let [(term, a)] = form.terms() else { return };
        // With `q = floor(c / abs(a))`, the bound is `term <= q` if `a` is negative, and otherwise `term >= -q`. A
        // bound that is no machine word is left out of the range, and its clause still has to hold.
        let q = form.constant.div_floor(&a.abs());
        let range = self.ranges.entry(*term).or_insert(ALL_WORDS);
        if a.is_negative() {
            range.greatest = range.greatest.min(q.to_i64().unwrap_or(i64::MAX));
        } else {
            range.least = range.least.max((-q).to_i64().unwrap_or(i64::MIN));
        }
    }

    /// Adds the output for the disjunction of `options`, and before it the gates that are missing below them.
    fn add_clause(&mut self, options: &[Formula]) -> Option<Gate> {
        let graph = self.graph;
        let mut walk = PostOrder::from(options.iter().map(|option| option.node()));
        while let Some(node) = walk.next(|node| self.gates.contains_key(&node), |node| graph.children(node)) {
            let gate = self.add_gate(node)?;
            self.gates.insert(node, gate);
        }
        self.circuit.add(Operation::Clause, vec![self.count_true(options.iter().copied())])
    }

    /// The sum that is the value of `form`.
    fn sum(&self, form: &Form) -> Option<Sum> {
        let summands = form.terms().iter().map(|(term, a)| Some((self.gates[term], a.to_i64()?)));
        Some(Sum { summands: summands.collect::<Option<_>>()?, constant: form.constant.to_i64()? })
    }

    /// The sum that says how many of `formulas` hold. A negated one counts as `1 - gate`.
    fn count_true(&self, formulas: impl IntoIterator<Item = Formula>) -> Sum {
        let mut sum = Sum::default();
        for formula in formulas {
            let gate = self.gates[&formula.node()];
            if formula.is_positive() {
                sum.summands.push((gate, 1));
            } else {
                sum.summands.push((gate, -1));
                sum.constant += 1;
            }
        }
        sum
    }

    fn add_input(&mut self, range: Range) -> Option<Gate> {
        if range.least > range.greatest {
            return None;
        }
        self.circuit.add(Operation::Input, vec![range.least.into(), range.greatest.into()])
    }

    /// The gate of a node whose children have theirs.
    fn add_gate(&mut self, node: NodeId) -> Option<Gate> {
        if !self.graph.shape(node).is_formula() && self.graph.sort_of(node) != Sort::Int {
            return None;
        }
        let truth = |formula: Formula| self.count_true([formula]);
        let (operation, sums) = match self.graph.view(node) {
            View::BoolConstant(_) | View::Bit { .. } => {
                return self.add_input(Range { least: 0, greatest: 1 });
            }
            View::IntConstant(_) | View::Skolem => {
                return self.add_input(self.ranges.get(&node).copied().unwrap_or(ALL_WORDS));
            }
            // A model may say that division by zero always gives zero.
            View::Call { head: Uninterpreted::DivByZero | Uninterpreted::ModByZero, .. } => {
                return self.add_input(Range { least: 0, greatest: 0 });
            }
            // A conjunction holds if the number of its false operands is zero.
            View::And(operands) => {
                (Operation::Zero, vec![self.count_true(operands.iter().map(|&operand| !operand))])
            }
            View::Xor { left, right } => (Operation::Parity, vec![self.count_true([left, right])]),
            View::BoolIte(ite) => {
                (Operation::Select, vec![truth(ite.condition), truth(ite.then), truth(ite.otherwise)])
            }
            View::IntIte(ite) => {
                (Operation::Select, vec![truth(ite.condition), self.sum(ite.then)?, self.sum(ite.otherwise)?])
            }
            View::NonNegative(form) => (Operation::NonNegative, vec![self.sum(form)?]),
            View::Zero(form) => (Operation::Zero, vec![self.sum(form)?]),
            View::Divides { divisor, multiple } => {
                (Operation::Divides, vec![self.sum(divisor)?, self.sum(multiple)?])
            }
            View::Quotient { dividend, divisor } => {
                (Operation::Quotient, vec![self.sum(dividend)?, divisor.to_i64()?.into()])
            }
            View::Cofactor { multiple, divisor } => {
                (Operation::Quotient, vec![self.sum(multiple)?, self.sum(divisor)?])
            }
            View::Remainder { dividend, modulus } => {
                (Operation::Remainder, vec![self.sum(dividend)?, self.sum(modulus)?])
            }
            View::Gcd { left, right } => (Operation::Gcd, vec![self.sum(left)?, self.sum(right)?]),
            View::Product { left, right } => (Operation::Product, vec![self.sum(left)?, self.sum(right)?]),
            View::Call { .. }
            | View::Distinct(_)
            | View::Exists(_)
            | View::Trigger { .. }
            | View::Mention(_)
            | View::Variable(_)
            | View::Unit => return None,
        };
        self.circuit.add(operation, sums)
    }
}
