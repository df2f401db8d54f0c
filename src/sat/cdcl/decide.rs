//! Decisions: which variable to guess, and which value to give it. The main loop decides when nothing more is forced.
//!
//! The variable is the most *active* of those that are *open*, or unassigned: the one that has had most to do with
//! recent conflicts (`vsids.rs`).
//!
//! Its value is called its *phase*. A theory that follows the trail, a *propagator*, may ask for one: arithmetic asks
//! for the truth of the atom at its point. Failing that, the phase is the value that the variable had last, or false if
//! it never had one. This is *phase saving*: backtracking also undoes parts of the assignment that were fine, and the
//! saved phases bring those back.

use super::state::Sat;
use crate::base::{Context, Counter, Tactic};
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::reason::Reason;

impl Sat {
    /// Nudges the search towards deciding `lit`: it becomes the saved phase, and its variable gains the activity of one
    /// conflict. A more active variable still comes first, and a propagator's wish overrides the phase.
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

    /// The value to try for `var`: that of the first propagator with a wish, unless that tactic is switched off, or
    /// else the saved phase.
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
