//! Unit propagation with two watched literals.

use super::Sat;
use super::clauses::ClauseRef;
use super::trail::Reason;
use crate::base::Context;

impl Sat {
    /// Propagates to a fixpoint, or to a clause with only false literals.
    pub(super) fn propagate(&mut self, cx: &Context) -> Option<ClauseRef> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.lits().len() {
            let falsified = !self.trail.lits()[self.propagated];
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.clauses.watches[falsified.index()]);
            cx.spend(1 + watches.len() / 2);
            let (mut next, mut kept) = (0, 0);
            while let Some(mut watch) = watches.get(next).copied() {
                next += 1;
                if !self.trail.is_true(watch.blocker) && !watch.is_binary() {
                    let lits = self.clauses.lits_mut(watch.clause());
                    watch.blocker = if lits[0] == falsified { lits[1] } else { lits[0] };
                    if !self.trail.is_true(watch.blocker)
                        && let Some(i) = lits[2..].iter().position(|&lit| !self.trail.is_false(lit))
                    {
                        let replacement = lits[i + 2];
                        (lits[0], lits[1], lits[i + 2]) = (watch.blocker, replacement, falsified);
                        self.clauses.watches[replacement.index()].push(watch);
                        continue;
                    }
                }
                watches[kept] = watch;
                kept += 1;
                match self.trail.value(watch.blocker) {
                    Some(true) => {}
                    None => self.trail.assign(watch.blocker, Reason::Clause(watch.clause())),
                    Some(false) => {
                        conflict = Some(watch.clause());
                        break;
                    }
                }
            }
            watches.drain(kept..next);
            self.clauses.watches[falsified.index()] = watches;
        }
        conflict
    }
}
