//! The atoms of linear arithmetic. Each says `variable <= number`, where the variable may be a slack.
//!
//! The atoms of one variable make a *ladder*, whose rungs are tied by binary clauses.

use super::simplex::bounds::{Side, Simplex};
use crate::base::Context;
use crate::lia::simplex::column::Column;
use crate::num::{Int, Linear};
use crate::sat::{BoolVar, Lit, Sat};
use smallvec::SmallVec;

#[derive(Clone, Debug)]
pub struct Atom {
    pub var: Column,
    pub bound: Int,
}

#[derive(Clone, Debug, Default)]
pub struct Atoms {
    /// By Boolean variable.
    atoms: Vec<Option<Atom>>,
    /// For each variable, its atoms by increasing bound.
    ladders: Vec<SmallVec<[BoolVar; 4]>>,
    /// The slacks, by the hash of their terms.
    slacks: hashbrown::HashTable<Column>,
}

fn hash(terms: &[(Column, Int)]) -> u64 {
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, terms)
}

/// `form >= 0` as whether `direction <= bound` holds or not, or as its truth if it has no variable.
pub fn as_upper_bound(form: Linear<Column>) -> Result<(Linear<Column>, Int, bool), bool> {
    let mut form = form.tightened();
    if form.is_constant() {
        return Err(!form.constant.is_negative());
    }
    let constant = std::mem::take(&mut form.constant);
    Ok(if form.leading_coefficient().is_negative() {
        (-form, constant, true)
    } else {
        (form, -constant - 1, false)
    })
}

impl Atoms {
    #[inline]
    pub fn get(&self, var: BoolVar) -> Option<&Atom> {
        self.atoms.get(var.index())?.as_ref()
    }

    #[inline]
    fn bound(&self, rung: BoolVar) -> &Int {
        &self.get(rung).expect("a rung is an atom").bound
    }

    #[inline]
    pub fn has_any(&self, var: Column) -> bool {
        self.ladders.get(var.index()).is_some_and(|ladder| !ladder.is_empty())
    }

    /// The slack with these terms, if there is one.
    #[inline]
    pub fn slack(&self, terms: &[(Column, Int)], simplex: &Simplex) -> Option<Column> {
        self.slacks.find(hash(terms), |&slack| simplex.definition(slack) == Some(terms)).copied()
    }

    /// The variable for a primitive form with no constant.
    pub fn variable_for(
        &mut self,
        direction: &Linear<Column>,
        simplex: &mut Simplex,
        cx: &Context,
    ) -> Column {
        direction.as_var().or_else(|| self.slack(direction.terms(), simplex)).unwrap_or_else(|| {
            let slack = simplex.add_slack(direction, cx);
            self.slacks.insert_unique(hash(direction.terms()), slack, |&old| {
                simplex.definition(old).map_or(0, hash)
            });
            slack
        })
    }

    /// The literal for `var <= bound`.
    pub fn at_most(&mut self, var: Column, bound: Int, sat: &mut Sat) -> Lit {
        self.ladders.resize_with(self.ladders.len().max(var.index() + 1), SmallVec::new);
        let ladder = &self.ladders[var.index()];
        let place = match ladder.binary_search_by(|&rung| self.bound(rung).cmp(&bound)) {
            Ok(place) => return ladder[place].lit(true),
            Err(place) => place,
        };
        let atom = sat.new_var();
        sat.add_clause(&[
            place.checked_sub(1).map_or(Lit::TRUE, |below| ladder[below].lit(false)),
            atom.lit(true),
        ]);
        sat.add_clause(&[atom.lit(false), ladder.get(place).map_or(Lit::TRUE, |above| above.lit(true))]);
        self.ladders[var.index()].insert(place, atom);
        self.atoms.resize(atom.index(), None);
        self.atoms.push(Some(Atom { var, bound }));
        atom.lit(true)
    }

    /// The strongest literal that a bound of `var` implies.
    #[inline]
    pub fn implied(&self, var: Column, side: Side, value: &Int) -> Option<Lit> {
        let ladder = self.ladders.get(var.index())?;
        let place = ladder.partition_point(|&rung| self.bound(rung) < value);
        Some(
            ladder
                .get(if side == Side::Upper { place } else { place.checked_sub(1)? })?
                .lit(side == Side::Upper),
        )
    }

    /// Forgets the variables from the `vars`-th on, which the simplex still has, and likewise the Boolean ones.
    pub fn truncate(&mut self, vars: usize, bool_vars: usize, simplex: &Simplex) {
        self.ladders.truncate(vars);
        let mut touched: Vec<Column> =
            self.atoms.drain(bool_vars.min(self.atoms.len())..).flatten().map(|atom| atom.var).collect();
        touched.sort_unstable();
        touched.dedup();
        for var in touched.into_iter().filter(|var| var.index() < vars) {
            self.ladders[var.index()].retain(|rung| rung.index() < bool_vars);
        }
        for (slack, terms) in (vars..simplex.vars().len())
            .map(Column::new)
            .filter_map(|var| Some((var, simplex.definition(var)?)))
        {
            _ = self.slacks.find_entry(hash(terms), |&other| other == slack).map(|entry| entry.remove());
        }
    }
}
