//! Scopes: push and pop.
//!
//! A *scope* lasts from a `push` to its `pop`, as in SMT-LIB. A literal is *settled* if it is true without any
//! decision, at the *root* level of the trail. A *propagator* is a theory that follows the trail.
//!
//! Nothing that is added or learned in a scope outlives it: [`Sat::pop`] takes back every variable, clause and settled
//! literal since the matching [`Sat::push`]. So a clause may rest on whatever its scope asserts, and need not say on
//! what. Only the heuristics, such as which variables and values to try first, keep what they have found out.
//!
//! Variables, clauses and settled literals are each kept in the order in which they came. So a scope owns the end of
//! each list, and closing it cuts those ends off.

use super::state::Sat;
use super::trace::Trace;
use crate::sat::propagator::Propagator;
use crate::sat::trail::Level;

/// The state of the search when a scope opened, to which it returns when the scope closes.
///
/// The scope's first clause is not here but in the search itself, since deleting earlier clauses changes its offset.
#[derive(Clone, Copy, Debug)]
pub struct SatMark {
    /// The number of variables.
    vars: usize,
    /// The length of the trail, which held only the root level.
    settled: usize,
    /// The number of those literals that unit propagation had seen.
    propagated: usize,
    /// The number of clauses in the trace, the record from which a proof is made.
    traced_clauses: usize,
    /// Whether the clauses were already known to be contradictory.
    was_refuted: bool,
}

impl SatMark {
    /// How many variables remain when the scope closes.
    pub fn vars(self) -> usize {
        self.vars
    }
}

impl Sat {
    /// Takes back all decisions, and opens a scope. The propagators are told of the backtracking here, so that they are
    /// at the root level when the caller opens their scopes.
    pub fn push(&mut self, propagators: &mut [&mut dyn Propagator]) -> SatMark {
        self.backtrack_to(Level::ROOT);
        self.report_backtrack(propagators);
        self.scope_starts.push(self.clauses.arena.end());
        SatMark {
            vars: self.trail.vars(),
            settled: self.trail.lits().len(),
            propagated: self.propagated,
            traced_clauses: self.trace().map_or(0, Trace::len),
            was_refuted: self.is_refuted,
        }
    }

    /// Closes the innermost scope, which `mark` opened, and forgets all that was added or learned in it.
    pub fn pop(&mut self, mark: SatMark, propagators: &mut [&mut dyn Propagator]) {
        // The propagators forget the scope's literals first. To them it is backtracking, though within the root level.
        self.backtrack_to(Level::ROOT);
        self.note_backtrack(mark.settled);
        self.report_backtrack(propagators);

        // The scope's clauses go.
        let first_clause = self.scope_starts.pop().expect("a mark stands for an open scope");
        self.clauses.remove_from(first_clause);
        if let Some(trace) = &mut self.trace {
            trace.truncate(mark.traced_clauses, mark.settled);
        }
        self.is_refuted = mark.was_refuted;

        // The literals that the scope has settled lose their values, and may be decided again. An older literal that
        // was first propagated within the scope must be propagated again, since its consequences are among those.
        for lit in &self.trail.lits()[mark.settled..] {
            self.vsids.insert(lit.var());
        }
        self.trail.shorten(mark.settled);
        self.propagated = mark.propagated;

        // The scope's variables go last, when nothing mentions them.
        self.trail.truncate_vars(mark.vars);
        self.clauses.truncate_vars(mark.vars);
        self.vsids.truncate_vars(mark.vars);
        self.saved_phases.truncate(mark.vars);
    }
}
