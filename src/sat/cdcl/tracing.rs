//! The places where the search reports to its *trace*, the record of how each clause was derived (`trace.rs`).
//!
//! Each `trace_` method does nothing unless a proof is wanted, so a reader of the search can skip the calls.
//!
//! A literal is *settled* if it is true without any decision. The trace keeps a *unit*, a clause of one literal, for
//! each. Its *conclusion* is the clause that ends a refutation.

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

    /// Sets the label of the next clause that is added: the caller's number for where that clause comes from.
    pub fn label_next(&mut self, label: Label) {
        if let Some(trace) = &mut self.trace {
            trace.label = label;
        }
    }

    /// Records a clause that the caller has added as `given`. Without the negations of settled literals it is
    /// `simplified`.
    pub(super) fn trace_added_clause(&mut self, given: &[Lit], simplified: &[Lit]) {
        let Some(trace) = &mut self.trace else { return };
        let traced = trace.find_or_give(given, &self.trail);
        match *simplified {
            [] => trace.conclusion = Some(traced),
            [unit] => trace.push_unit(unit, traced),
            _ => {}
        }
    }

    /// Records the units of the literals that propagation has just settled. That cannot wait, since their reasons may
    /// be deleted.
    #[inline]
    pub(super) fn trace_settled_lits(&mut self, propagators: &mut [&mut dyn Propagator]) {
        let Some(trace) = &mut self.trace else { return };
        trace.derive_units(&mut ImplicationGraph::new(&self.trail, &mut self.clauses.arena, propagators));
    }

    /// Records how `learned` follows from `conflict`. The search must not have jumped back yet, since this reads the
    /// reasons on the trail.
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

    /// Records the empty clause as the conclusion. It follows from `conflict`, which is false without any decision.
    pub(super) fn trace_refutation(&mut self, conflict: &[Lit]) {
        let Some(trace) = &mut self.trace else { return };
        trace.conclusion = Some(trace.find_or_give(conflict, &self.trail));
    }

    /// Records the conclusion that the assumptions `core` cannot all hold. The first of them must be false.
    pub(super) fn trace_core(&mut self, core: &[Lit], propagators: &mut [&mut dyn Propagator]) {
        let Some(trace) = &mut self.trace else { return };
        let mut graph = ImplicationGraph::new(&self.trail, &mut self.clauses.arena, propagators);
        trace.conclusion = Some(trace.derive_negated_core(core, &mut graph));
    }
}
