//! Linear arithmetic as a theory of the search.
//!
//! Each integer term stands for a form over the simplex's variables, and each atom says `variable <= number`.
//! The atoms of one variable make a *ladder*, whose rungs are tied by binary clauses. Assigned atoms become
//! bounds, and the simplex keeps a rational point within them. The final check then works on integrality.

use super::integer::refine::{fractional_rows, refine};
use super::simplex::bounds::{Side, Simplex};
use super::simplex::implied::RowView;
use super::tuning::{BRANCHING_HEAD_START, MAX_PROPAGATING_ROW};
use crate::base::{Context, Map, Stop, Tactic};
use crate::num::{Int, Linear, Var};
use crate::sat::{BoolVar, Candidate, Explanations, FinalCheck, Lit, Point, Sat, Sink, Theory, Trail};
use std::cmp::Ordering;

#[derive(Clone, Debug)]
struct Atom {
    var: Var,
    bound: Int,
}

/// What a term stands for.
#[derive(Clone, Debug, Default)]
enum Image {
    #[default]
    None,
    Var(Var),
    Form(Box<Linear>),
}

/// How the steps are shared between branching and the complete procedure, which is a later theory's.
#[derive(Clone, Copy, Debug, Default)]
struct Turns {
    taken: u64,
    /// The step count at which a fractional point was last passed on, until the next final check.
    passed_at: Option<u64>,
    /// The step count up to which it is branching's turn.
    until: u64,
}

impl Turns {
    /// Whether it is branching's turn. It gets as many steps as went by since it passed.
    fn take(&mut self, now: u64) -> bool {
        if let Some(then) = self.passed_at.take() {
            self.until = now + (now - then);
        }
        self.taken += 1;
        self.passed_at = (self.taken > BRANCHING_HEAD_START && now >= self.until).then_some(now);
        self.passed_at.is_none()
    }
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
    turns: Turns,
    /// By term.
    images: Vec<Image>,
    explanations: Explanations,
    /// The number of variables when each scope opened.
    scopes: Vec<usize>,
}

/// `form >= 0` as whether `direction <= bound` holds or not, or as its truth if it has no variable.
fn as_upper_bound(form: Linear) -> Result<(Linear, Int, bool), bool> {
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

impl Arithmetic {
    pub fn new_var(&mut self) -> Var {
        self.ladders.push(Vec::new());
        self.simplex.add_var()
    }

    /// Makes `term` stand for a form over structural variables, or for nothing.
    pub fn define(&mut self, term: Var, form: Option<Linear>) {
        if self.images.len() <= term.index() {
            self.images.resize(term.index() + 1, Image::None);
        }
        self.images[term.index()] = match form {
            Some(form) => form.as_var().map_or_else(|| Image::Form(Box::new(form)), Image::Var),
            None => Image::None,
        };
    }

    /// A form over defined terms, in the simplex's variables.
    pub fn lower(&self, form: &Linear) -> Linear {
        let (mut terms, mut constant) = (Vec::with_capacity(form.len()), form.constant.clone());
        for (term, a) in form.terms() {
            match &self.images[term.index()] {
                Image::Var(var) => terms.push((*var, a.clone())),
                Image::Form(image) => {
                    terms.extend(image.terms().iter().map(|(var, b)| (*var, a * b)));
                    constant.add_product(a, &image.constant);
                }
                Image::None => unreachable!("a term is defined before it is used"),
            }
        }
        Linear::new(terms, constant)
    }

    fn variable_for(&self, direction: &Linear) -> Option<Var> {
        direction.as_var().or_else(|| self.slacks.get(direction).copied())
    }

    /// The literal for `form >= 0`, over structural variables.
    pub fn non_negative(&mut self, form: Linear, sat: &mut Sat, cx: &Context) -> Lit {
        let (direction, bound, holds) = match as_upper_bound(form) {
            Ok(parts) => parts,
            Err(holds) => return Lit::TRUE.signed(holds),
        };
        let var = self.variable_for(&direction).unwrap_or_else(|| {
            let slack = self.simplex.add_slack(direction.clone(), cx);
            self.ladders.push(Vec::new());
            self.slacks.insert(direction, slack);
            slack
        });
        self.at_most(var, bound, sat).signed(holds)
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
        sat.add_clause(&[!stronger, atom.lit(true)]);
        sat.add_clause(&[atom.lit(false), weaker]);
        atom.lit(true)
    }

    /// Makes the theory usable again after it was stopped.
    pub fn recover(&mut self, cx: &Context) -> Result<(), Stop> {
        self.simplex.recover(cx)
    }

    fn propagate_rows(&mut self, trail: &mut Trail, cx: &Context) {
        let Self { simplex, ladders, row_visits, tightened, explanations, .. } = self;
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
                let relation = RowView { terms, own: (row.basic, &row.denominator) };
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
                            explanations.imply(lit, relation.explain(simplex, push, var).map(Lit), trail);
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
    fn start(&mut self) {
        self.turns = Turns::default();
    }

    fn explain(&mut self, token: u32) -> &[Lit] {
        self.explanations.get(token)
    }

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
        self.explanations.backtrack(kept);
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

    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if fractional_rows(&self.simplex).next().is_none() {
            return Ok(FinalCheck::Found(Point::Integral));
        } else if candidate.needs_oracle(cx)? || !self.turns.take(cx.steps()) {
            return Ok(FinalCheck::Found(Point::Fractional));
        }
        self.integer_checks += 1;
        refine(&mut self.simplex, self.integer_checks, sink, cx)?;
        Ok(FinalCheck::Refined)
    }

    /// At a fractional point, each structural variable is rounded down.
    fn value(&self, term: Var) -> Option<Int> {
        match self.images.get(term.index())? {
            Image::None => None,
            Image::Var(var) => Some(self.simplex.floor(*var)),
            Image::Form(form) => Some(form.eval_with(|var| self.simplex.floor(var))),
        }
    }

    fn push(&mut self) {
        self.scopes.push(self.ladders.len());
    }

    fn pop(&mut self, bool_vars: usize) {
        let vars = self.scopes.pop().expect("a scope is open");
        for atom in self.atoms.drain(bool_vars.min(self.atoms.len())..).flatten() {
            let ladder = &mut self.ladders[atom.var.index()];
            if let Ok(place) = ladder.binary_search_by(|rung| rung.0.cmp(&atom.bound)) {
                ladder.remove(place);
            }
        }
        for form in self.simplex.vars().skip(vars).filter_map(|var| self.simplex.definition(var)) {
            self.slacks.remove(form);
        }
        self.ladders.truncate(vars);
        self.simplex.truncate(vars);
    }
}
