//! The places where the search reports to its trace (`trace.rs`).
//!
//! Each `trace_` method does nothing unless a proof is wanted, so a reader of the search can skip the calls.

use super::implications::ImplicationGraph;
use super::state::Sat;
use super::trace::{Label, Trace};
use crate::sat::literal::Lit;
use crate::sat::propagator::Propagator;

impl Sat {
    /// From here on, keeps the derivation of every clause. There must be no clause yet.
    pub fn start_tracing(&mut self) {
        let trace = self.trace.insert(Box::default());
        let truth = trace.find_or_give(&[Lit::TRUE], &self.trail);
        trace.push_unit(Lit::TRUE, truth);
        self.trail.is_traced = true;
    }

    /// The derivations so far, if they are being kept.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_deref()
    }

    /// Gives the next clause that is added a label in the trace.
    pub fn label_next(&mut self, label: Label) {
        if let Some(trace) = &mut self.trace {
            trace.label = label;
        }
    }

    /// The caller has added the clause `given`, which is `simplified` without the literals that are false for good.
    pub(super) fn trace_added_clause(&mut self, given: &[Lit], simplified: &[Lit]) {
        let Some(trace) = &mut self.trace else { return };
        let traced = trace.find_or_give(given, &self.trail);
        match *simplified {
            [] => trace.conclusion = Some(traced),
            [unit] => trace.push_unit(unit, traced),
            _ => {}
        }
    }

    /// Propagation may have settled more literals. The trace takes their reasons at once, as those do not last.
    #[inline]
    pub(super) fn trace_settled_lits(&mut self, propagators: &mut [&mut dyn Propagator]) {
        let Some(trace) = &mut self.trace else { return };
        trace.derive_units(&mut ImplicationGraph::new(&self.trail, &mut self.clauses.arena, propagators));
    }

    /// Analysis has turned `conflict` into `learned`, and the search has not yet jumped back.
    pub(super) fn trace_learned_clause(
        &mut self,
        learned: &[Lit],
        conflict: &[Lit],
        propagators: &mut [&mut dyn Propagator],
    ) {
        let Some(trace) = &mut self.trace else { return };
        let mut graph = ImplicationGraph::new(&self.trail, &mut self.clauses.arena, propagators);
        let traced = trace.derive(learned, conflict, &mut graph);
        if let [unit] = *learned {
            trace.push_unit(unit, traced);
        }
    }

    /// The clause `conflict` is false at the root level, so that the empty clause follows.
    pub(super) fn trace_refutation(&mut self, conflict: &[Lit]) {
        let Some(trace) = &mut self.trace else { return };
        trace.conclusion = Some(trace.find_or_give(conflict, &self.trail));
    }

    /// The assumptions `core` cannot all hold, and the first of them is false.
    pub(super) fn trace_core(&mut self, core: &[Lit], propagators: &mut [&mut dyn Propagator]) {
        let Some(trace) = &mut self.trace else { return };
        let mut graph = ImplicationGraph::new(&self.trail, &mut self.clauses.arena, propagators);
        trace.conclusion = Some(trace.derive_negated_core(core, &mut graph));
    }
}
