//! Deriving literals from the bounds that stand, row by row.

use super::atoms::Atoms;
use super::simplex::bounds::{Side, Simplex};
use super::simplex::implied::RowView;
use super::tuning::MAX_PROPAGATING_ROW;
use crate::base::{Context, Tactic};
use crate::lia::simplex::column::Column;
use crate::num::Int;
use crate::sat::{Explanations, Lit, Trail};

#[derive(Clone, Debug, Default)]
pub struct RowPropagator {
    /// The variables with new bounds, whose rows may now imply something.
    pub tightened: Vec<Column>,
    /// By basic variable, the last round in which its row was looked at.
    visits: Vec<u64>,
    round: u64,
}

/// Where the implied literals go.
pub struct Consequences<'a> {
    pub atoms: &'a Atoms,
    pub trail: &'a mut Trail,
    pub explanations: &'a mut Explanations,
    pub cx: &'a Context,
}

impl Consequences<'_> {
    #[inline]
    fn draw<'a>(
        &mut self,
        row: RowView<'a, impl Iterator<Item = (Column, &'a Int)> + Clone>,
        simplex: &Simplex,
    ) {
        let atoms = self.atoms;
        for push in Side::BOTH {
            row.propagate(
                simplex,
                push,
                |var| atoms.has_any(var),
                |var, side, value| {
                    if let Some(lit) =
                        atoms.implied(var, side, &value).filter(|&lit| self.trail.value(lit).is_none())
                    {
                        self.cx.fired(Tactic::BoundPropagation);
                        self.explanations.imply(lit, row.explain(simplex, push, var).map(Lit), self.trail);
                    }
                },
            );
        }
    }
}

impl RowPropagator {
    /// A dormant slack has its definition for a row.
    pub fn propagate(&mut self, simplex: &Simplex, mut consequences: Consequences) {
        let tableau = &simplex.tableau;
        self.visits.resize(tableau.vars(), 0);
        self.round += 1;
        for var in self.tightened.drain(..) {
            consequences.cx.spend(2 * (tableau.column(var).len() + simplex.holders(var).len()));
            let basics = tableau.column(var).iter().map(|cell| tableau.row(cell.row).basic);
            let dormant = simplex.holders(var).iter().copied().filter(|&slack| simplex.is_dormant(slack));
            for basic in basics.chain(dormant).chain([var]) {
                if std::mem::replace(&mut self.visits[basic.index()], self.round) == self.round {
                    continue;
                }
                match (tableau.row_of(basic).map(|row| tableau.row(row)), simplex.definition(basic)) {
                    (Some(row), _) if row.entries.len() <= MAX_PROPAGATING_ROW => {
                        let terms = row.entries.iter().map(|entry| (entry.var, &entry.coefficient));
                        consequences.draw(RowView { terms, own: (basic, &row.denominator) }, simplex);
                    }
                    (None, Some(terms))
                        if terms.len() <= MAX_PROPAGATING_ROW && simplex.is_dormant(basic) =>
                    {
                        consequences.draw(
                            RowView {
                                terms: terms.iter().map(|(var, a)| (*var, a)),
                                own: (basic, &Int::ONE),
                            },
                            simplex,
                        );
                    }
                    _ => {}
                }
            }
        }
    }
}
