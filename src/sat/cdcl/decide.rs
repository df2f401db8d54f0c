//! Decisions: which variable to guess, and which value to give it.
//!
//! The variable is the most active open one (`vsids.rs`). Its value, or *phase*, is the one that a propagator asks
//! for. Failing that, it is the value that the variable had last, or false if it never had one. This is *phase saving*:
//! a backjump or a restart also undoes parts of the assignment that were fine, and the saved phases bring those back.

use super::state::Sat;
use crate::base::{Context, Counter, Tactic};
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::reason::Reason;

impl Sat {
    /// Asks for `lit` to be decided soon, and this way round.
    pub fn suggest(&mut self, lit: Lit) {
        self.saved_phases[lit.var()] = lit.is_positive();
        self.vsids.bump(lit.var());
    }

    /// How much `var` has had to do with the latest conflicts.
    pub fn activity(&self, var: BoolVar) -> f64 {
        self.vsids.activity(var)
    }

    /// Takes the most active open variable off the heap, or gives `None` if every variable has a value.
    pub(super) fn next_open_var(&mut self) -> Option<BoolVar> {
        // Without this test, a full assignment would empty the heap, which backtracking would then have to refill.
        if self.trail.is_full() {
            return None;
        }
        // Propagation leaves the variables that it assigns in the heap. They are dropped here, as they come up.
        while let Some(var) = self.vsids.pop() {
            if self.trail.value(var.lit(true)).is_none() {
                return Some(var);
            }
        }
        None
    }

    /// Opens a decision level, and guesses a value for the open variable `var`.
    pub(super) fn decide(&mut self, var: BoolVar, propagators: &[&mut dyn Propagator], cx: &Context) {
        cx.count(Counter::Decisions);
        let phase = self.choose_phase(var, propagators, cx);
        self.trail.open_level();
        self.trail.assign(var.lit(phase), Reason::Decision);
    }

    /// The value to try for `var`: that of the first propagator with a wish, or else the saved phase.
    fn choose_phase(&self, var: BoolVar, propagators: &[&mut dyn Propagator], cx: &Context) -> bool {
        if let Some(wish) = propagators.iter().find_map(|propagator| propagator.phase(var))
            && cx.uses(Tactic::PointPhases)
        {
            cx.fired(Tactic::PointPhases);
            return wish;
        }
        self.saved_phases[var]
    }
}
