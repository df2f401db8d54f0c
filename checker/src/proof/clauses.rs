//! The clauses that have been derived, and unit propagation along hints, as in LRAT.

use crate::Outcome;
use crate::limits::Budget;
use crate::syntax::Sexp;
use crate::term::node::Lit;

#[derive(Debug, Default)]
pub struct Clauses {
    /// By step. One that was forgotten is `None`.
    clauses: Vec<Option<Box<[Lit]>>>,
    /// By literal. Between two propagations, none is.
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    pub has_empty: bool,
}

impl Clauses {
    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn add(&mut self, mut clause: Vec<Lit>, budget: &Budget) -> Outcome<()> {
        budget.keep(2 + clause.len() / 4)?;
        budget.spend(16 * clause.len())?;
        self.make_room(&clause, budget)?;
        clause.retain(|&lit| lit != Lit::FALSE);
        clause.sort_unstable();
        clause.dedup();
        self.has_empty |= clause.is_empty();
        self.clauses.push(Some(clause.into()));
        Ok(())
    }

    pub fn get(&self, number: Sexp) -> Outcome<&[Lit]> {
        let number = number.index()?;
        self.clauses
            .get(number)
            .and_then(Option::as_deref)
            .ok_or_else(|| format!("clause {number} is not at hand"))
    }

    pub fn forget(&mut self, number: Sexp) -> Outcome<()> {
        self.get(number)?;
        self.clauses[number.index()?] = None;
        Ok(())
    }

    /// Extends `is_true` to these literals and their negations, and to the constants.
    fn make_room(&mut self, clause: &[Lit], budget: &Budget) -> Outcome<()> {
        let last = clause.iter().map(|lit| lit.node().0 as usize).max().unwrap_or(0);
        let missing = (2 * (last + 1)).saturating_sub(self.is_true.len());
        // Each node is charged for its own two entries when it is made. But each refutation clears them again.
        budget.spend(missing / 8)?;
        self.is_true.resize(self.is_true.len() + missing, false);
        Ok(())
    }

    fn holds(&self, lit: Lit) -> bool {
        self.is_true.get(lit.0 as usize) == Some(&true)
    }

    /// Makes `lit` true, and tells whether it was false.
    fn assign(&mut self, lit: Lit) -> bool {
        self.is_true[lit.0 as usize] = true;
        self.trail.push(lit);
        self.holds(!lit)
    }

    /// Checks that if `clause` is false, each of the `hints` in turn has one literal left, until one has none.
    pub fn implies<'a>(
        &mut self,
        clause: &[Lit],
        hints: impl Iterator<Item = Sexp<'a>>,
        budget: &Budget,
    ) -> Outcome<()> {
        while let Some(lit) = self.trail.pop() {
            self.is_true[lit.0 as usize] = false;
        }
        self.make_room(clause, budget)?;
        if clause.iter().map(|&lit| !lit).chain([Lit::TRUE]).any(|lit| self.assign(lit)) {
            return Ok(());
        }
        for hint in hints {
            let hinted = self.get(hint)?;
            budget.spend(2 * hinted.len())?;
            let mut open = hinted.iter().copied().filter(|&lit| !self.holds(!lit));
            match (open.next(), open.next()) {
                (None, _) => return Ok(()),
                (Some(unit), None) => _ = self.assign(unit),
                // Two terms that the proof keeps apart may have one normal form, which can make a hint needless.
                _ => {}
            }
        }
        Err("the hints lead to no conflict".into())
    }
}
