//! The literals that the Boolean search assumes.
//!
//! Besides those of the query, the loop may assume two things for its own ends. A refutation that rests on either is no
//! answer, and only makes the loop drop them.
//!
//! - The *suppositions* of a theory, such as that some factors are small. They steer the search towards a model for a
//!   while, which is called an *episode*.
//! - That the assignments which were *set aside* stay blocked. Those are the ones that a theory could not settle, and
//!   blocking them keeps a hard one from hiding an easy model.
//!
//! When the Boolean search refutes its assumptions, it names those that it has used. They are `failed` below.

use crate::base::Set;
use crate::sat::{Lit, Sat};

/// The assumed literals of one run of the DPLL(T) loop.
pub struct Assumptions {
    /// Those of the query, then the suppositions of the episode, and last the `blocking` literal.
    lits: Vec<Lit>,
    /// How many of the literals are the query's.
    of_query: usize,
    /// While this literal is true, the assignments that were set aside are blocked.
    blocking: Option<Lit>,
}

impl Assumptions {
    pub fn new(of_query: Vec<Lit>) -> Self {
        Self { of_query: of_query.len(), lits: of_query, blocking: None }
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// Whether all of `failed` belong to the query.
    pub fn are_of_query(&self, failed: &[Lit]) -> bool {
        let of_query: Set<Lit> = self.lits[..self.of_query].iter().copied().collect();
        failed.iter().all(|lit| of_query.contains(lit))
    }

    /// The positions, among the suppositions of the episode, of those that are in `failed`.
    pub fn suppositions_among(&self, failed: &[Lit]) -> Vec<usize> {
        let failed: Set<Lit> = failed.iter().copied().collect();
        let suppositions = &self.lits[self.of_query..self.lits.len() - usize::from(self.blocking.is_some())];
        (0..suppositions.len()).filter(|&position| failed.contains(&suppositions[position])).collect()
    }

    /// Puts `suppositions` in place of those of the last episode.
    pub fn suppose(&mut self, suppositions: impl IntoIterator<Item = Lit>) {
        self.lits.truncate(self.of_query);
        self.lits.extend(suppositions);
        self.lits.extend(self.blocking);
    }

    /// Blocks the assignments in which all of `assignment` is true, with the clause `blocking => not all of them`.
    pub fn set_aside(&mut self, assignment: Vec<Lit>, sat: &mut Sat) {
        let blocking = *self.blocking.get_or_insert_with(|| {
            let lit = sat.new_var().lit(true);
            self.lits.push(lit);
            lit
        });
        let clause: Vec<Lit> = assignment.into_iter().chain([blocking]).map(|lit| !lit).collect();
        sat.backtrack(0);
        sat.add_lemma(&clause);
    }

    /// Whether a refutation of `failed` rests on some assignments being set aside.
    pub fn rests_on_blocking(&self, failed: &[Lit]) -> bool {
        self.blocking.is_some_and(|blocking| failed.contains(&blocking))
    }

    /// Lets all the assignments that were set aside come back. Their clauses become true for good.
    pub fn unblock(&mut self, sat: &mut Sat) {
        if let Some(blocking) = self.blocking.take() {
            self.lits.pop();
            sat.backtrack(0);
            sat.add_clause(&[!blocking]);
        }
    }
}
