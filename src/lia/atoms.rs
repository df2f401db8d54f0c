//! The atoms of linear arithmetic. Each is a Boolean variable for a bound `x <= c` on a variable of the simplex. That
//! may be a *slack*, a variable that names a sum. `solver.rs` makes the atoms here, and looks up what a literal of the
//! trail means.
//!
//! Inequalities are first brought into a normal form, so that all those about multiples of one sum, their *direction*,
//! share a slack. Both `2*y - 2*x <= 7` and `x - y <= -4` are about `s = y - x`. The first is the atom `s <= 3`, and
//! the second is its negation.
//!
//! The *bound atoms* of one variable are kept in order, and each is tied to the next by a binary clause, as in
//! `x <= 3  =>  x <= 5`. So unit propagation alone finds all that one bound of a variable says about its other atoms.

use super::simplex::{Column, Side, Simplex};
use crate::base::{Context, IdVec};
use crate::num::{Int, Linear};
use crate::sat::{BoolVar, Lit, Sat};
use smallvec::SmallVec;

/// An inequality in normal form. A `direction` has no constant, and coprime coefficients of which the last is positive.
pub enum Inequality {
    True,
    False,
    /// `direction <= bound`.
    AtMost {
        direction: Linear<Column>,
        bound: Int,
    },
    /// `direction > bound`.
    Above {
        direction: Linear<Column>,
        bound: Int,
    },
}

impl Inequality {
    /// The normal form of `form >= 0`, over the integers.
    pub fn non_negative(form: Linear<Column>) -> Self {
        let mut form = form.tightened();
        if form.is_constant() {
            return if form.constant.is_negative() { Self::False } else { Self::True };
        }
        let constant = std::mem::take(&mut form.constant);
        if form.leading_coefficient().is_negative() {
            // `-d + c >= 0` is `d <= c`.
            Self::AtMost { direction: -form, bound: constant }
        } else {
            // `d + c >= 0` is `d > -c - 1`.
            Self::Above { direction: form, bound: -constant - 1 }
        }
    }
}

/// The atom `var <= bound`.
#[derive(Clone, Debug)]
pub struct Atom {
    pub var: Column,
    pub bound: Int,
}

/// The atoms, by Boolean variable and by the variable that they bound, and the slack of each direction.
#[derive(Clone, Debug, Default)]
pub struct Atoms {
    /// What each Boolean variable says, if it is an atom.
    meanings: IdVec<BoolVar, Option<Atom>>,
    /// For each variable, its atoms by increasing bound.
    bound_atoms: IdVec<Column, SmallVec<[BoolVar; 4]>>,
    /// The slacks, by the hash of their summands. The summands themselves are kept only in the simplex.
    slacks: hashbrown::HashTable<Column>,
}

fn hash(summands: &[(Column, Int)]) -> u64 {
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, summands)
}

impl Atoms {
    /// What a Boolean variable says, if it is an atom.
    #[inline]
    pub fn get(&self, var: BoolVar) -> Option<&Atom> {
        self.meanings.get(var)?.as_ref()
    }

    #[inline]
    fn bound_of(&self, atom: BoolVar) -> &Int {
        &self.get(atom).expect("only atoms are listed").bound
    }

    /// Whether any atom is about `var`.
    #[inline]
    pub fn has_any(&self, var: Column) -> bool {
        self.bound_atoms.get(var).is_some_and(|atoms| !atoms.is_empty())
    }

    /// The slack for the sum of these summands, if there is one.
    #[inline]
    pub fn slack(&self, summands: &[(Column, Int)], simplex: &Simplex) -> Option<Column> {
        self.slacks.find(hash(summands), |&slack| simplex.definition(slack) == Some(summands)).copied()
    }

    /// The variable that equals a direction: its only variable, or else its slack, which is made if it is new.
    pub fn variable_for(
        &mut self,
        direction: &Linear<Column>,
        simplex: &mut Simplex,
        cx: &Context,
    ) -> Column {
        if let Some(known) = direction.as_var().or_else(|| self.slack(direction.terms(), simplex)) {
            return known;
        }
        let slack = simplex.add_slack(direction, cx);
        let rehash = |&old: &Column| simplex.definition(old).map_or(0, hash);
        self.slacks.insert_unique(hash(direction.terms()), slack, rehash);
        slack
    }

    /// The literal for `var <= bound`. A new atom is made, and tied to its neighbours, if there is none yet.
    pub fn at_most(&mut self, var: Column, bound: Int, sat: &mut Sat) -> Lit {
        self.bound_atoms.grow_to(var.index() + 1, SmallVec::new);
        let siblings = &self.bound_atoms[var];
        let place = match siblings.binary_search_by(|&atom| self.bound_of(atom).cmp(&bound)) {
            Ok(place) => return siblings[place].lit(true),
            Err(place) => place,
        };
        // The clauses are `stronger => atom` and `atom => weaker`. An atom with no neighbour on one side gets a
        // constant there, which makes that clause trivially true.
        let stronger = place.checked_sub(1).map_or(!Lit::TRUE, |before| siblings[before].lit(true));
        let weaker = siblings.get(place).map_or(Lit::TRUE, |after| after.lit(true));
        let atom = sat.new_var();
        sat.add_clause(&[!stronger, atom.lit(true)]);
        sat.add_clause(&[atom.lit(false), weaker]);
        self.bound_atoms[var].insert(place, atom);
        self.meanings.grow_to(atom.index() + 1, || None);
        self.meanings[atom] = Some(Atom { var, bound });
        atom.lit(true)
    }

    /// The strongest literal that follows if `value` bounds `var` on this side, or `None` if that decides no atom. The
    /// binary clauses give the weaker literals.
    #[inline]
    pub fn implied(&self, var: Column, side: Side, value: &Int) -> Option<Lit> {
        let atoms = self.bound_atoms.get(var)?;
        let below = atoms.partition_point(|&atom| self.bound_of(atom) < value);
        match side {
            // `var <= value` makes `var <= c` true for each `c >= value`.
            Side::Upper => Some(atoms.get(below)?.lit(true)),
            // `var >= value` makes `var <= c` false for each `c < value`.
            Side::Lower => Some(atoms[..below].last()?.lit(false)),
        }
    }

    /// Keeps only the first `vars` variables and the first `bool_vars` Boolean variables. The simplex must still have
    /// the variables that go.
    pub fn truncate(&mut self, vars: usize, bool_vars: usize, simplex: &Simplex) {
        self.bound_atoms.truncate(vars);

        // A variable that stays may lose some of its atoms.
        let lost_atoms = self.meanings.iter().skip(bool_vars).flatten();
        let mut losers: Vec<Column> =
            lost_atoms.map(|atom| atom.var).filter(|var| var.index() < vars).collect();
        losers.sort_unstable();
        losers.dedup();
        for var in losers {
            self.bound_atoms[var].retain(|atom| atom.index() < bool_vars);
        }
        self.meanings.truncate(bool_vars);

        for var in (vars..simplex.vars().len()).map(Column::new) {
            if let Some(summands) = simplex.definition(var)
                && let Ok(entry) = self.slacks.find_entry(hash(summands), |&slack| slack == var)
            {
                entry.remove();
            }
        }
    }
}
