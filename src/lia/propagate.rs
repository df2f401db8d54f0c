//! Deriving literals from the bounds that stand, row by row.
//!
//! A *row* is an equation of the simplex, solved for its *basic* variable. `on_simplex.rs` calls this after it has set
//! new bounds. Each short row that contains one of their variables is asked what it implies (`simplex/implied.rs`):
//! with `x <= 1` and `y <= 2`, the row `s = x + y` gives `s <= 3`.
//!
//! An implied bound is not kept. It matters only if it decides an atom: `s <= 3` makes the atom `s <= 5` true. That
//! literal then comes back through the trail like any other.
//!
//! A *dormant slack* is a variable that names a sum, its *definition*, but has no row for now (`simplex/lazy_rows.rs`).
//! The definition serves as its row here.

use super::atoms::Atoms;
use super::consequences::Consequences;
use super::simplex::implied::RowView;
use super::simplex::{Column, Side, Simplex};
use super::tuning::MAX_PROPAGATING_ROW;
use crate::base::IdVec;
use crate::num::Int;
use crate::sat::Lit;

/// Finds the rows to look at, and looks at each only once in a *round*, which is one call of [`Self::propagate`].
#[derive(Clone, Debug, Default)]
pub struct RowPropagator {
    /// For each basic variable, the last round in which its row was looked at.
    last_visits: IdVec<Column, u64>,
    round: u64,
}

impl RowPropagator {
    /// Assigns the literals that short rows imply, after the variables `tightened` have got new bounds.
    pub fn propagate(
        &mut self,
        tightened: &[Column],
        simplex: &Simplex,
        atoms: &Atoms,
        consequences: &mut Consequences,
    ) {
        let tableau = &simplex.tableau;
        self.last_visits.grow_to(tableau.vars(), || 0);
        self.round += 1;
        for &var in tightened {
            consequences.cx.spend(2 * simplex.dependants(var));
            // The variable may stand in rows, and in the definitions of dormant slacks. It may also be basic itself.
            let with_row = tableau.column(var).iter().map(|cell| tableau.row(cell.row).basic);
            let dormant =
                simplex.slacks_containing(var).iter().copied().filter(|&slack| simplex.is_dormant(slack));
            for basic in with_row.chain(dormant).chain([var]) {
                if self.last_visits[basic] != self.round {
                    self.last_visits[basic] = self.round;
                    visit(basic, simplex, atoms, consequences);
                }
            }
        }
    }
}

/// Propagates the row of `basic`, if it has one with at most [`MAX_PROPAGATING_ROW`] summands. A dormant slack has its
/// definition for a row.
#[inline]
fn visit(basic: Column, simplex: &Simplex, atoms: &Atoms, consequences: &mut Consequences) {
    if let Some(row) = simplex.tableau.row_of(basic) {
        if row.entries.len() <= MAX_PROPAGATING_ROW {
            let summands = row.entries.iter().map(|entry| (entry.var, &entry.coefficient));
            propagate_row(
                RowView { basic, denominator: &row.denominator, summands },
                simplex,
                atoms,
                consequences,
            );
        }
    } else if let Some(definition) = simplex.definition(basic)
        && definition.len() <= MAX_PROPAGATING_ROW
        && simplex.is_dormant(basic)
    {
        let summands = definition.iter().map(|(var, a)| (*var, a));
        propagate_row(RowView { basic, denominator: &Int::ONE, summands }, simplex, atoms, consequences);
    }
}

/// For each bound that `row` implies, assigns the strongest literal that follows, if that has no value yet.
#[inline]
fn propagate_row<'a>(
    row: RowView<'a, impl Iterator<Item = (Column, &'a Int)> + Clone>,
    simplex: &Simplex,
    atoms: &Atoms,
    consequences: &mut Consequences,
) {
    // The row gives one set of bounds with all its summands at their least, and another with all at their greatest.
    for push in Side::BOTH {
        let on_bound = |var: Column, side: Side, value: Int| {
            if let Some(lit) = atoms.implied(var, side, &value)
                && consequences.is_open(lit)
            {
                consequences.imply(lit, row.explain(simplex, push, var).map(Lit));
            }
        };
        row.propagate(simplex, push, |var| atoms.has_any(var), on_bound);
    }
}
