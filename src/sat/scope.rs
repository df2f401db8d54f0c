//! Scopes: removing the variables and clauses that came after a mark.
//!
//! The caller guards each assertion of a scope with a variable of that scope. Whatever was learned
//! from it then mentions that variable, so the learned clauses over older variables can stay.

use super::clauses::{ClauseRef, IRREDUNDANT};
use super::{Sat, Theory};

#[derive(Clone, Copy, Debug)]
pub struct SatMark {
    pub vars: usize,
    units: usize,
}

impl Sat {
    pub fn push(&mut self, theory: &mut impl Theory) -> SatMark {
        self.backtrack(0, theory);
        self.scope_starts.push(self.clauses.end());
        SatMark { vars: self.trail.vars(), units: self.trail.lits().len() }
    }

    /// Closes the innermost scope, which `mark` opened.
    pub fn pop(&mut self, mark: SatMark, theory: &mut impl Theory) {
        self.backtrack(0, theory);
        theory.backtrack(mark.units);
        let start = self.scope_starts.pop().unwrap_or(ClauseRef(0));
        let newer = self.clauses.split_off(start);
        self.trail.resize(mark.vars, mark.units);
        self.propagated = self.propagated.min(mark.units);
        self.clauses.watches.truncate(2 * mark.vars);
        self.order.truncate(mark.vars);
        self.phases.truncate(mark.vars);
        for clause in newer.from(ClauseRef(0)) {
            let (lits, glue) = (newer.lits(clause), newer.glue(clause));
            if glue != IRREDUNDANT && lits.iter().all(|lit| lit.var().index() < mark.vars) {
                self.insert(lits, glue, theory);
            }
        }
    }
}
