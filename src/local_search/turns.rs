//! The turns of local search within one query.
//!
//! On a linear problem the DPLL(T) search is usually quick, so local search starts late and gets a small share. With
//! variable divisors, a model is often easier to stumble on than to construct, so it goes first and starts with half.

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

pub struct LocalSearch {
    /// The steps of the next turn.
    turn: u64,
    /// After that turn, it waits for this many times its steps.
    wait: u64,
    /// The walk and the gate of each node. They are made in the first turn, which most queries never reach.
    walk: Option<(Walk, Map<NodeId, Gate>)>,
}

impl LocalSearch {
    /// Enters the first turn with `scheduler`, for a graph of this many `nodes`.
    pub fn new(nodes: usize, is_linear: bool, scheduler: &mut Scheduler, cx: &Context) -> Self {
        let nodes = nodes as u64;
        if is_linear {
            scheduler.wait(LOCAL_SEARCH, LINEAR_DELAY + DELAY_PER_NODE * nodes, cx);
            Self { turn: LINEAR_FIRST_TURN + STEPS_PER_NODE * nodes, wait: LINEAR_FIRST_WAIT, walk: None }
        } else {
            scheduler.wait(LOCAL_SEARCH, 0, cx);
            Self { turn: STEPS_PER_NODE * nodes, wait: FIRST_WAIT, walk: None }
        }
    }

    /// Looks for a model of `clauses`, if a turn is due. They must be the same in each call.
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
            self.walk = Some((Walk::new(circuit), gates));
        }
        let Some((walk, gates)) = &mut self.walk else {
            scheduler.wait(LOCAL_SEARCH, u64::MAX, cx);
            return Ok(None);
        };
        // A final check may have kept this turn waiting for long, and it makes up for that.
        self.turn += scheduler.steps_overdue(LOCAL_SEARCH, cx) / self.wait;
        if cx.within(self.turn, || walk.run(cx))?.is_some() {
            cx.fired(Tactic::LocalSearch);
            return Ok(Some(
                gates.iter().map(|(&node, &gate)| (node, walk.circuit[gate].value.into())).collect(),
            ));
        }
        scheduler.wait(LOCAL_SEARCH, self.wait * self.turn, cx);
        self.turn += self.turn / 8;
        self.wait = (self.wait + 1).min(LONGEST_WAIT);
        Ok(None)
    }
}
