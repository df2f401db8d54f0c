//! The turns of local search within a query, and the circuit that it works on.

use super::core::Core;
use crate::base::{Context, Map, Stop, Tactic};
use crate::graph::build::Graph;
use crate::graph::node::{Formula, NodeId, Shape};
use crate::local_search::{Circuit, Gate, Operation, Sum, Walk};
use crate::num::{Int, Linear};
use crate::solver::tuning::{
    LOCAL_SEARCH_DELAY, LOCAL_SEARCH_TURN, LOCAL_SEARCH_WAIT, LONGEST_LOCAL_SEARCH_WAIT,
};
use crate::term::{Sort, Uninterpreted};

/// The values of the constants. Truth values are 0 and 1.
pub type Guess = Map<NodeId, Int>;

struct Wiring<'a> {
    graph: &'a Graph,
    circuit: Circuit,
    gates: Map<NodeId, Gate>,
    /// The asserted bounds of constants, which no move leaves.
    ranges: Map<NodeId, [i64; 2]>,
}

impl Wiring<'_> {
    fn sum(&self, form: &Linear) -> Option<Sum> {
        let terms = form.terms().iter().map(|(node, a)| Some((self.gates[node], a.to_i64()?)));
        Some(Sum { terms: terms.collect::<Option<_>>()?, constant: form.constant.to_i64()? })
    }

    /// How many of `formulas` hold.
    fn count(&self, formulas: impl IntoIterator<Item = Formula>) -> Sum {
        let terms: Vec<_> = formulas
            .into_iter()
            .map(|formula| (self.gates[&formula.node()], if formula.is_positive() { 1 } else { -1 }))
            .collect();
        Sum { constant: terms.iter().filter(|term| term.1 < 0).count() as i64, terms }
    }

    fn note_bound(&mut self, asserted: Formula) -> Option<()> {
        let form = self.graph.inequality(asserted).filter(|form| form.len() == 1)?;
        let (range, a) = (
            self.ranges.entry(form.leading_var()?).or_insert([i64::MIN, i64::MAX]),
            form.leading_coefficient(),
        );
        let reach = form.constant.div_floor(&a.abs());
        *range = if a.is_negative() {
            [range[0], range[1].min(reach.to_i64()?)]
        } else {
            [range[0].max((-reach).to_i64()?), range[1]]
        };
        Some(())
    }

    /// The gate of a node whose children have theirs. Gives `None` for what local search cannot work on.
    fn gate(&mut self, id: NodeId) -> Option<Gate> {
        let node = &self.graph[id];
        let operation = match node.shape {
            _ if self.graph.sort_of(id) != Sort::Int => return None,
            Shape::BoolConstant(_) | Shape::Bit(_) => {
                return self.circuit.add(Operation::Input, vec![0.into(), 1.into()]);
            }
            Shape::IntConstant(_) | Shape::Skolem(..) => {
                let range = self.ranges.get(&id).copied().unwrap_or([i64::MIN, i64::MAX]);
                return self
                    .circuit
                    .add(Operation::Input, range.map(Sum::from).into())
                    .filter(|_| range[0] <= range[1]);
            }
            Shape::And => {
                return self
                    .circuit
                    .add(Operation::Zero, vec![self.count(node.formulas.iter().map(|&operand| !operand))]);
            }
            Shape::Xor => {
                return self.circuit.add(Operation::Parity, vec![self.count(node.formulas.iter().copied())]);
            }
            // A model may say that division by zero always gives zero.
            Shape::Call(Uninterpreted::DivByZero | Uninterpreted::ModByZero) => {
                return self.circuit.add(Operation::Input, vec![0.into(), 0.into()]);
            }
            Shape::BoolIte | Shape::IntIte => Operation::Select,
            Shape::NonNegative => Operation::NonNegative,
            Shape::Zero => Operation::Zero,
            Shape::Divides => Operation::Divides,
            Shape::Quotient | Shape::Cofactor => Operation::Quotient,
            Shape::Remainder => Operation::Remainder,
            Shape::Gcd => Operation::Gcd,
            Shape::Product => Operation::Product,
            _ => return None,
        };
        let sums = node
            .formulas
            .iter()
            .map(|&formula| Some(self.count([formula])))
            .chain(node.forms.iter().map(|form| self.sum(form)));
        self.circuit.add(operation, sums.collect::<Option<_>>()?)
    }

    fn clause(&mut self, options: &[Formula]) -> Option<Gate> {
        let mut stack: Vec<NodeId> = options.iter().map(|option| option.node()).collect();
        while let Some(&node) = stack.last() {
            let waiting = stack.len();
            if !self.gates.contains_key(&node) {
                stack.extend(self.graph[node].children().filter(|child| !self.gates.contains_key(child)));
                if stack.len() > waiting {
                    continue;
                }
                let gate = self.gate(node)?;
                self.gates.insert(node, gate);
            }
            stack.pop();
        }
        self.circuit.add(Operation::Clause, vec![self.count(options.iter().copied())])
    }
}

/// A walk, and the gate of each node.
type Wired = (Walk, Map<NodeId, Gate>);

pub struct Guesser {
    /// The step count at which its next turn is due.
    pub due: u64,
    turn: u64,
    /// The search has so many times the steps of local search.
    wait: u64,
    /// Made in the first turn.
    walk: Option<Wired>,
}

impl Guesser {
    pub fn new(core: &Core, is_wanted: bool, cx: &Context) -> Self {
        let steps = |(fixed, each): (u64, u64)| fixed + each * core.graph.len() as u64;
        let (delay, turn) = if core.images.has_oracle_nodes() {
            (0, steps((0, LOCAL_SEARCH_TURN.1)))
        } else {
            (steps(LOCAL_SEARCH_DELAY), steps(LOCAL_SEARCH_TURN))
        };
        Self {
            due: if is_wanted && cx.uses(Tactic::LocalSearch) { cx.steps() + delay } else { u64::MAX },
            turn,
            wait: LOCAL_SEARCH_WAIT[usize::from(core.images.has_oracle_nodes())],
            walk: None,
        }
    }

    fn wire(core: &Core, assumed: &[Formula], cx: &Context) -> Result<Option<Wired>, Stop> {
        let clauses = || core.roots.iter().map(|root| &root.options[..]).chain(assumed.chunks(1));
        let mut wiring = Wiring {
            graph: &core.graph,
            circuit: Circuit::default(),
            gates: Map::default(),
            ranges: Map::default(),
        };
        clauses().filter(|options| options.len() == 1).for_each(|options| _ = wiring.note_bound(options[0]));
        for options in clauses() {
            cx.tick(16 * options.len())?;
            if wiring.clause(options).is_none() {
                return Ok(None);
            }
        }
        Ok(Some((Walk::new(wiring.circuit), wiring.gates)))
    }

    /// Takes a turn if one is due. Each is longer than the last.
    pub fn take_turn(
        &mut self,
        core: &Core,
        assumed: &[Formula],
        cx: &Context,
    ) -> Result<Option<Guess>, Stop> {
        if cx.steps() < self.due {
            return Ok(None);
        } else if self.walk.is_none() {
            self.walk = Self::wire(core, assumed, cx)?;
        }
        // A final check may have overrun the due date by far.
        self.turn += (cx.steps() - std::mem::replace(&mut self.due, u64::MAX)) / self.wait;
        let Some((walk, gates)) = &mut self.walk else { return Ok(None) };
        if cx.within(self.turn, || walk.run(cx))?.is_some() {
            cx.fired(Tactic::LocalSearch);
            return Ok(Some(
                gates.iter().map(|(&node, &gate)| (node, walk.circuit[gate].value.into())).collect(),
            ));
        }
        self.due = cx.steps() + self.wait * self.turn;
        (self.turn, self.wait) = (self.turn + self.turn / 8, (self.wait + 1).min(LONGEST_LOCAL_SEARCH_WAIT));
        Ok(None)
    }
}
