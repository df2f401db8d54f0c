//! The turns of local search within one query. Local search looks for a model by changing one value at a time. The
//! DPLL(T) loop offers it a turn before each stretch of its own search, and this decides whether to take it and for how
//! long.
//!
//! A problem counts as *linear* here if it has no gcd and no variable divisor. On those the DPLL(T) search is usually
//! quick, so local search starts late and gets a small share of the steps. With variable divisors, a model is often
//! easier to stumble on than to construct, so local search goes first and starts with half of the steps.

use super::circuit::Gate;
use super::tuning::{
    DELAY_PER_NODE, FIRST_WAIT, LINEAR_DELAY, LINEAR_FIRST_TURN, LINEAR_FIRST_WAIT, LONGEST_WAIT,
    STEPS_PER_NODE,
};
use super::walk::Walk;
use super::wiring::{Wired, wire};
use crate::base::{Context, Map, Stop, Tactic};
use crate::graph::{Formula, Graph, NodeId};
use crate::num::Int;
use crate::theory::{Job, Scheduler};

pub const LOCAL_SEARCH: Job = Job("local search");

/// The values of the nodes in a model that local search has found. Truth values are 0 and 1.
pub type ConstantValues = Map<NodeId, Int>;

/// A walk over a circuit, and the gate that each node has in that circuit.
struct WiredWalk {
    walk: Walk,
    gates: Map<NodeId, Gate>,
}

/// The state of local search between its turns. Each turn carries on where the last one stopped.
pub struct LocalSearch {
    /// The steps of the next turn.
    turn_steps: u64,
    /// After that turn, it waits for this many times its steps.
    wait_factor: u64,
    /// This is made in the first turn, which most queries never reach.
    walk: Option<WiredWalk>,
}

impl LocalSearch {
    /// Tells `scheduler` when the first turn is due, for a graph of this many `nodes`. It is due at once if the graph
    /// `has_variable_divisors`: a gcd, or a divisor that is not constant.
    pub fn new(nodes: usize, has_variable_divisors: bool, scheduler: &mut Scheduler, cx: &Context) -> Self {
        let nodes = nodes as u64;
        if has_variable_divisors {
            scheduler.wait(LOCAL_SEARCH, 0, cx);
            Self { turn_steps: STEPS_PER_NODE * nodes, wait_factor: FIRST_WAIT, walk: None }
        } else {
            scheduler.wait(LOCAL_SEARCH, LINEAR_DELAY + DELAY_PER_NODE * nodes, cx);
            Self {
                turn_steps: LINEAR_FIRST_TURN + STEPS_PER_NODE * nodes,
                wait_factor: LINEAR_FIRST_WAIT,
                walk: None,
            }
        }
    }

    /// Looks for a model of `clauses`, which must be the same in each call. Gives `None` if no turn is due, if the turn
    /// ends without a model, or if the clauses have something that local search cannot work on.
    pub fn take_turn<'a>(
        &mut self,
        graph: &Graph,
        clauses: impl Iterator<Item = &'a [Formula]>,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<Option<ConstantValues>, Stop> {
        if !scheduler.offer(LOCAL_SEARCH, cx) {
            return Ok(None);
        }
        if self.walk.is_none()
            && let Some(Wired { circuit, gates }) = wire(graph, &Vec::from_iter(clauses), cx)?
        {
            self.walk = Some(WiredWalk { walk: Walk::new(circuit), gates });
        }
        let Some(WiredWalk { walk, gates }) = &mut self.walk else {
            // The clauses make no circuit, so there will be no more turns.
            scheduler.wait(LOCAL_SEARCH, u64::MAX, cx);
            return Ok(None);
        };
        // A long final check may have kept this turn waiting. The turn grows by its share of the steps that went by.
        self.turn_steps += scheduler.steps_overdue(LOCAL_SEARCH, cx) / self.wait_factor;
        if cx.within(self.turn_steps, || walk.run(cx))?.is_some() {
            cx.fired(Tactic::LocalSearch);
            return Ok(Some(
                gates.iter().map(|(&node, &gate)| (node, walk.circuit[gate].value.into())).collect(),
            ));
        }
        // After each failure the turns grow longer, and their share of all steps shrinks down to a floor.
        scheduler.wait(LOCAL_SEARCH, self.wait_factor * self.turn_steps, cx);
        self.turn_steps += self.turn_steps / 8;
        self.wait_factor = (self.wait_factor + 1).min(LONGEST_WAIT);
        Ok(None)
    }
}
