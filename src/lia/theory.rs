//! The arithmetic theory of the CDCL search. Each atom says `variable <= number`.

use super::implied::Relation;
use super::simplex::{Side, Simplex};
use super::tableau::RowId;
use crate::base::{Context, Counter, Map, Stop, Tactic};
use crate::num::{Int, Linear, Var};
use crate::sat::{BoolVar, Lit, Sat, Theory, Trail};
use std::cmp::Ordering;

/// Longer rows seldom imply anything, and then with a long reason.
const MAX_PROPAGATING_ROW: usize = 24;
const CHECKS_PER_CUT: u64 = 4;

#[derive(Clone, Debug)]
struct Atom {
    var: Var,
    bound: Int,
}

#[derive(Clone, Copy, Debug)]
pub struct ArithmeticMark {
    vars: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Arithmetic {
    simplex: Simplex,
    slacks: Map<Linear, Var>,
    /// By Boolean variable.
    atoms: Vec<Option<Atom>>,
    /// For each variable, its atoms by increasing bound.
    ladders: Vec<Vec<(Int, BoolVar)>>,
    /// How much of the trail has been taken in.
    seen: usize,
    /// For each bound that stands, its place in the trail and the simplex's mark before it.
    asserted: Vec<(usize, usize)>,
    /// The variables with new bounds, whose rows may now imply something.
    tightened: Vec<Var>,
    row_visits: Vec<u64>,
    round: u64,
    integer_checks: u64,
}

impl Arithmetic {
    pub fn new_var(&mut self) -> Var {
        self.ladders.push(Vec::new());
        self.simplex.add_var()
    }

    /// The value of a form over structural variables, each rounded down.
    pub fn value(&self, form: &Linear) -> Int {
        form.terms().iter().map(|(var, a)| a * self.simplex.floor(*var)).sum::<Int>() + &form.constant
    }

    /// The literal for `form >= 0`.
    pub fn non_negative(&mut self, form: Linear, sat: &mut Sat, cx: &Context) -> Lit {
        let mut form = form.tightened();
        if form.is_constant() {
            return Lit::TRUE.signed(!form.constant.is_negative());
        }
        let constant = std::mem::take(&mut form.constant);
        let is_upper = form.leading_coefficient().is_negative();
        let form = form.positive();
        let var = form.as_var().or_else(|| self.slacks.get(&form).copied()).unwrap_or_else(|| {
            let slack = self.simplex.add_slack(form.clone(), cx);
            self.ladders.push(Vec::new());
            self.slacks.insert(form, slack);
            slack
        });
        if is_upper { self.at_most(var, constant, sat) } else { !self.at_most(var, -constant - 1, sat) }
    }

    /// The literal for `var <= bound`. Binary clauses tie it to its neighbours in the ladder.
    fn at_most(&mut self, var: Var, bound: Int, sat: &mut Sat) -> Lit {
        let ladder = &mut self.ladders[var.index()];
        let place = match ladder.binary_search_by(|rung| rung.0.cmp(&bound)) {
            Ok(place) => return ladder[place].1.lit(true),
            Err(place) => place,
        };
        let atom = sat.new_var();
        let stronger = place.checked_sub(1).map_or(Lit::FALSE, |below| ladder[below].1.lit(true));
        let weaker = ladder.get(place).map_or(Lit::TRUE, |above| above.1.lit(true));
        ladder.insert(place, (bound.clone(), atom));
        self.atoms.resize(atom.index(), None);
        self.atoms.push(Some(Atom { var, bound }));
        sat.add_clause(&[!stronger, atom.lit(true)], self);
        sat.add_clause(&[atom.lit(false), weaker], self);
        atom.lit(true)
    }

    /// Makes the theory usable again after it was stopped.
    pub fn recover(&mut self, cx: &Context) -> Result<(), Stop> {
        self.simplex.recover(cx)
    }

    pub fn mark(&self) -> ArithmeticMark {
        ArithmeticMark { vars: self.ladders.len() }
    }

    /// Removes the variables after `mark`, and the atoms from the `bool_vars`-th on.
    pub fn pop(&mut self, mark: ArithmeticMark, bool_vars: usize) {
        for atom in self.atoms.drain(bool_vars.min(self.atoms.len())..).flatten() {
            let ladder = &mut self.ladders[atom.var.index()];
            if let Ok(place) = ladder.binary_search_by(|rung| rung.0.cmp(&atom.bound)) {
                ladder.remove(place);
            }
        }
        for form in self.simplex.vars().skip(mark.vars).filter_map(|var| self.simplex.definition(var)) {
            self.slacks.remove(form);
        }
        self.ladders.truncate(mark.vars);
        self.simplex.truncate(mark.vars);
    }

    fn fractional(&self) -> impl Iterator<Item = RowId> + '_ {
        let rows = self.simplex.tableau.rows().iter().enumerate();
        rows.filter(|(_, row)| {
            !self.simplex.is_integer(row.basic) && self.simplex.definition(row.basic).is_none()
        })
        .map(|(i, _)| RowId::new(i))
    }

    pub fn is_integral(&self) -> bool {
        self.fractional().next().is_none()
    }

    /// Works towards an integer point under a full assignment, by stages from cheap to costly.
    pub fn refine(&mut self, sat: &mut Sat, cx: &Context) -> Result<(), Stop> {
        cx.tick(self.simplex.tableau.rows().len())?;
        self.integer_checks += 1;
        let test = |row| self.simplex.gcd_test(self.simplex.tableau.row(row));
        if cx.uses(Tactic::GcdTest)
            && let Some(tags) = { self.fractional().find_map(test) }
        {
            cx.fired(Tactic::GcdTest);
            sat.add_lemma(&tags.into_iter().map(|tag| !Lit(tag)).collect::<Vec<_>>(), self);
            return Ok(());
        }
        if cx.uses(Tactic::CubeTest) && self.integer_checks.is_power_of_two() {
            if self.simplex.round_into_cube(cx)? {
                cx.fired(Tactic::CubeTest);
            }
            self.simplex.check(cx)?;
        }
        let rows: Vec<RowId> = self.fractional().collect();
        if rows.is_empty() {
            return Ok(());
        }
        let cutting = cx.uses(Tactic::GomoryCuts) && self.integer_checks.is_multiple_of(CHECKS_PER_CUT);
        if !(cutting && self.cut(&rows, sat, cx)) {
            self.branch(&rows, sat, cx);
        }
        Ok(())
    }

    fn cut(&mut self, rows: &[RowId], sat: &mut Sat, cx: &Context) -> bool {
        let rows = rows.iter().map(|&row| self.simplex.tableau.row(row));
        let shortest = rows.min_by_key(|row| (row.entries.len(), row.denominator.bits()));
        let Some((cut, tags)) = shortest.and_then(|row| self.simplex.gomory_cut(row)) else { return false };
        cx.fired(Tactic::GomoryCuts);
        let mut clause: Vec<Lit> = tags.into_iter().map(|tag| !Lit(tag)).collect();
        clause.push(self.non_negative(cut, sat, cx));
        sat.add_lemma(&clause, self);
        true
    }

    /// Splits on a variable with a narrow range.
    fn branch(&mut self, rows: &[RowId], sat: &mut Sat, cx: &Context) {
        let width = |var| {
            Some(
                (&self.simplex.bound(var, Side::Upper)?.value - &self.simplex.bound(var, Side::Lower)?.value)
                    .bits(),
            )
        };
        let candidates = rows.iter().map(|&row| self.simplex.tableau.row(row).basic);
        let Some(var) = candidates.min_by_key(|&var| (width(var).unwrap_or(u64::MAX), cx.below(1 << 16)))
        else {
            return;
        };
        cx.count(Counter::Branches);
        let floor = self.simplex.floor(var);
        let downwards = self.simplex.nearest(var) == floor;
        let lit = self.at_most(var, floor, sat);
        sat.suggest(lit.signed(downwards));
    }

    fn propagate_rows(&mut self, trail: &mut Trail, cx: &Context) {
        let Self { simplex, ladders, row_visits, tightened, .. } = self;
        let tableau = &simplex.tableau;
        row_visits.resize(tableau.rows().len(), 0);
        self.round += 1;
        for var in tightened.drain(..) {
            cx.spend(tableau.column(var).len());
            for id in tableau.column(var).iter().map(|cell| cell.row).chain(tableau.row_of(var)) {
                let row = tableau.row(id);
                if row.entries.len() > MAX_PROPAGATING_ROW
                    || std::mem::replace(&mut row_visits[id.index()], self.round) == self.round
                {
                    continue;
                }
                let terms = row.entries.iter().map(|entry| (entry.var, &entry.coefficient));
                let relation = Relation { terms, own: (row.basic, &row.denominator) };
                for push in Side::BOTH {
                    let wanted = |var: Var| !ladders[var.index()].is_empty();
                    relation.propagate(simplex, push, wanted, |var, side, value| {
                        let ladder = &ladders[var.index()];
                        let place = ladder.partition_point(|rung| rung.0 < value);
                        let rung = if side == Side::Upper { Some(place) } else { place.checked_sub(1) };
                        let lit =
                            rung.and_then(|i| ladder.get(i)).map(|rung| rung.1.lit(side == Side::Upper));
                        if let Some(lit) = lit.filter(|&lit| trail.value(lit).is_none()) {
                            cx.fired(Tactic::BoundPropagation);
                            trail.imply(lit, relation.explain(simplex, push, var).map(Lit));
                        }
                    });
                }
            }
        }
    }

    /// Asserts the bounds of the new literals. Gives `false` on a conflict.
    fn take_in(&mut self, trail: &Trail) -> bool {
        while let Some(&lit) = trail.lits().get(self.seen) {
            if let Some(Some(Atom { var, bound })) = self.atoms.get(lit.var().index()) {
                let (side, value) =
                    if lit.is_positive() { (Side::Upper, bound.clone()) } else { (Side::Lower, bound + 1) };
                let mark = self.simplex.mark();
                if !self.simplex.tighten(*var, side, value, lit.0) {
                    return false;
                }
                if self.simplex.mark() > mark {
                    self.asserted.push((self.seen, mark));
                    self.tightened.push(*var);
                }
            }
            self.seen += 1;
        }
        true
    }
}

impl Theory for Arithmetic {
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop> {
        if !self.take_in(trail) || !self.simplex.check(cx)? {
            conflict.extend(self.simplex.conflict.iter().map(|&tag| Lit(tag)));
            return Ok(false);
        }
        if cx.uses(Tactic::BoundPropagation) && !self.tightened.is_empty() {
            self.propagate_rows(trail, cx);
        }
        self.tightened.clear();
        Ok(true)
    }

    fn backtrack(&mut self, kept: usize) {
        self.seen = self.seen.min(kept);
        self.tightened.clear();
        let standing = self.asserted.partition_point(|&(place, _)| place < kept);
        if let Some(&(_, mark)) = self.asserted.get(standing) {
            self.simplex.undo(mark);
            self.asserted.truncate(standing);
        }
    }

    /// Agreeing with the current point costs no pivot. Between the two sides of a branch, it has no say.
    fn phase(&self, var: BoolVar) -> Option<bool> {
        let atom = self.atoms.get(var.index())?.as_ref()?;
        match self.simplex.compare(atom.var, &atom.bound) {
            Ordering::Greater => self.simplex.compare(atom.var, &(&atom.bound + 1)).is_ge().then_some(false),
            _ => Some(true),
        }
    }
}
