//! Deriving literals from the bounds that stand, row by row.
//!
//! After new bounds, each short row that has one of their variables is asked what it implies (see
//! `simplex/implied.rs`). An implied bound is not kept. It matters only if it decides an atom: `x <= 3` makes the atom
//! `x <= 5` true. That literal then comes back through the trail like any other.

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
    /// Assigns the literals that the rows of the `tightened` variables imply.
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
            let dormant = simplex.holders(var).iter().copied().filter(|&slack| simplex.is_dormant(slack));
            for basic in with_row.chain(dormant).chain([var]) {
                if self.last_visits[basic] != self.round {
                    self.last_visits[basic] = self.round;
                    visit(basic, simplex, atoms, consequences);
                }
            }
        }
    }
}

/// Propagates the row of `basic`, if it has one that is short. A dormant slack has its definition for a row.
#[inline]
fn visit(basic: Column, simplex: &Simplex, atoms: &Atoms, consequences: &mut Consequences) {
    if let Some(row) = simplex.tableau.row_of(basic) {
        if row.entries.len() <= MAX_PROPAGATING_ROW {
            let terms = row.entries.iter().map(|entry| (entry.var, &entry.coefficient));
            propagate_row(
                RowView { basic, denominator: &row.denominator, terms },
                simplex,
                atoms,
                consequences,
            );
        }
    } else if let Some(definition) = simplex.definition(basic)
        && definition.len() <= MAX_PROPAGATING_ROW
        && simplex.is_dormant(basic)
    {
        let terms = definition.iter().map(|(var, a)| (*var, a));
        propagate_row(RowView { basic, denominator: &Int::ONE, terms }, simplex, atoms, consequences);
    }
}

/// For each bound that `row` implies, assigns the strongest literal that follows, if that is open.
#[inline]
fn propagate_row<'a>(
    row: RowView<'a, impl Iterator<Item = (Column, &'a Int)> + Clone>,
    simplex: &Simplex,
    atoms: &Atoms,
    consequences: &mut Consequences,
) {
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
