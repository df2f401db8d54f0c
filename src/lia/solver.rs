//! Following the Boolean search, over the rationals.
//!
//! Assigned atoms become bounds, and the simplex keeps a rational point within them. As long as all atoms are
//! difference constraints, they become edges of a graph instead, whose point is always integral.

use super::atoms::{Atom, Atoms, as_upper_bound};
use super::difference::{DifferenceGraph, Edge, Vertex};
use super::integer::refine::fractional_rows;
use super::propagate::{Consequences, RowPropagator};
use super::simplex::bounds::{Side, Simplex};
use super::simplex::crash::crash;
use super::simplex::invariants::check_point;
use super::simplex::spread::spread;
use super::tuning::CRASH_SUSPECTS;
use crate::base::{Context, Stop, Tactic};
use crate::lia::simplex::column::Column;
use crate::num::{Int, Linear};
use crate::sat::{BoolVar, ExplanationId, Explanations, Lit, Propagator, Sat, Trail};

#[derive(Clone, Debug, Default)]
pub struct LinearSolver {
    simplex: Simplex,
    atoms: Atoms,
    /// Vertex `i + 1` is variable `i`.
    graph: DifferenceGraph,
    /// How many atoms are no difference constraints, and whether the graph is in use.
    general_atoms: usize,
    on_graph: bool,
    /// How much of the trail has been taken in.
    seen: usize,
    /// For each bound or edge that stands, its place in the trail and the mark before it.
    asserted: Vec<(u32, u32)>,
    rows: RowPropagator,
    explanations: Explanations,
    /// The numbers of variables and of general atoms when each scope opened.
    scopes: Vec<(usize, usize)>,
}

fn vertex(var: Column) -> Vertex {
    Vertex::new(var.index() + 1)
}

impl LinearSolver {
    pub fn new_var(&mut self, cx: &Context) -> Column {
        if self.simplex.vars().len() == 0 {
            self.simplex.is_lazy = cx.uses(Tactic::LazyRows);
        }
        self.simplex.add_var()
    }

    /// The literal for `form >= 0`, over structural variables.
    pub fn non_negative(&mut self, form: Linear<Column>, sat: &mut Sat, cx: &Context) -> Lit {
        let (direction, bound, holds) = match as_upper_bound(form) {
            Ok(parts) => parts,
            Err(holds) => return Lit::TRUE.signed(holds),
        };
        let var = self.atoms.variable_for(&direction, &mut self.simplex, cx);
        self.general_atoms += usize::from(self.ends(var).is_none() || bound.bits() > 62);
        self.atoms.at_most(var, bound, sat).signed(holds)
    }

    /// The form over structural variables that `var` says is not negative, if it is an atom.
    pub fn inequality(&self, var: BoolVar) -> Option<Linear<Column>> {
        self.atoms.get(var).map(|atom| -self.simplex.form(atom.var) + &atom.bound)
    }

    /// The bound that stands on this side of a form over structural variables, if each of them has the one it takes.
    pub fn end(&self, form: &Linear<Column>, side: Side) -> Option<Int> {
        let mut sum = form.constant.clone();
        for (var, a) in form.terms() {
            sum.add_product(a, &self.simplex.bound(*var, side.through(a))?.value);
        }
        Some(sum)
    }

    /// The simplex, if its point is not integral. The point of the graph always is.
    pub fn fractional_simplex(&mut self) -> Option<&mut Simplex> {
        let is_integral = self.on_graph || fractional_rows(&self.simplex).next().is_none();
        if is_integral { None } else { Some(&mut self.simplex) }
    }

    pub fn push(&mut self) {
        self.scopes.push((self.simplex.vars().len(), self.general_atoms));
    }

    /// Forgets the variables and atoms since the matching `push`. Only the first `bool_vars` Boolean variables remain.
    pub fn pop(&mut self, bool_vars: usize) {
        let (vars, general_atoms) = self.scopes.pop().expect("a scope is open");
        self.general_atoms = general_atoms;
        self.atoms.truncate(vars, bool_vars, &self.simplex);
        self.simplex.truncate(vars);
    }

    /// Makes the theory usable again after it was stopped.
    pub fn recover(&mut self, cx: &Context) -> Result<(), Stop> {
        self.simplex.recover(cx)
    }

    /// Moves the point, within the bounds that stand, so that fewer of `forms` are equal.
    pub fn spread(&mut self, forms: &[Linear<Column>], cx: &Context) -> Result<(), Stop> {
        if self.on_graph { Ok(()) } else { spread(&mut self.simplex, forms, cx) }
    }

    /// Keeps the graph out of use in this scope, for a theory that may ask for spreading, or send other atoms.
    pub fn require_simplex(&mut self) {
        self.general_atoms += 1;
    }

    /// The vertices whose difference a variable is, if it is one.
    #[inline]
    fn ends(&self, var: Column) -> Option<[Vertex; 2]> {
        match self.simplex.definition(var) {
            None => Some([Vertex::ZERO, vertex(var)]),
            Some([(x, a), (y, b)]) if b.is_one() && a.is_unit() && a.is_negative() => {
                Some([vertex(*x), vertex(*y)])
            }
            Some(_) => None,
        }
    }

    #[inline]
    fn edge(&self, lit: Lit) -> Option<Edge> {
        let atom = self.atoms.get(lit.var())?;
        let ([start, end], weight) =
            self.ends(atom.var).zip(atom.bound.to_i64()).expect("the graph has only difference constraints");
        Some(if lit.is_positive() {
            Edge { ends: [start, end], weight, lit }
        } else {
            Edge { ends: [end, start], weight: -weight - 1, lit }
        })
    }

    /// The strongest literal that an edge implies.
    fn implied_by(&self, Edge { ends: [start, end], weight, .. }: Edge) -> Option<Lit> {
        let var = |vertex: Vertex| Some(Column::new(vertex.index().checked_sub(1)?));
        let high = var(start.max(end)).filter(|_| start != end)?;
        let subject = var(start.min(end)).map_or(Some(high), |low| {
            self.atoms.slack(&[(low, Int::from(-1)), (high, Int::ONE)], &self.simplex)
        })?;
        if start < end {
            self.atoms.implied(subject, Side::Upper, &weight.into())
        } else {
            self.atoms.implied(subject, Side::Lower, &-Int::from(weight))
        }
    }

    fn propagate_edges(
        &mut self,
        trail: &mut Trail,
        conflict: &mut Vec<Lit>,
        cx: &Context,
    ) -> Result<bool, Stop> {
        self.graph.resize(self.simplex.vars().len() + 1);
        let (first, end) = (self.seen, trail.lits().len());
        while self.seen < end {
            if let Some(edge) = self.edge(trail.lits()[self.seen]) {
                let mark = self.graph.mark() as u32;
                if !self.graph.add(edge, conflict, cx)? {
                    return Ok(false);
                }
                cx.fired(Tactic::DifferenceLogic);
                self.asserted.push((self.seen as u32, mark));
            }
            self.seen += 1;
        }
        for place in (first..end).filter(|_| cx.uses(Tactic::BoundPropagation)) {
            let Some(edge) = self.edge(trail.lits()[place]) else { continue };
            for path in self.graph.extensions(edge) {
                cx.spend(2);
                if let Some(lit) = self.implied_by(path).filter(|&lit| trail.value(lit).is_none()) {
                    cx.fired(Tactic::BoundPropagation);
                    self.explanations.imply(lit, [edge.lit, path.lit].into_iter(), trail);
                }
            }
        }
        Ok(true)
    }

    /// Asserts the bounds of the new literals. Gives `false` on a conflict.
    fn take_in(&mut self, trail: &Trail) -> bool {
        while let Some(&lit) = trail.lits().get(self.seen) {
            if let Some(Atom { var, bound }) = self.atoms.get(lit.var()) {
                let (side, value) =
                    if lit.is_positive() { (Side::Upper, bound.clone()) } else { (Side::Lower, bound + 1) };
                let mark = self.simplex.mark();
                if !self.simplex.tighten(*var, side, value, lit.0) {
                    return false;
                }
                if self.simplex.mark() > mark {
                    self.asserted.push((self.seen as u32, mark as u32));
                    self.rows.tightened.push(*var);
                }
            }
            self.seen += 1;
        }
        true
    }

    /// Takes back the bounds or edges of all but the first `kept` literals.
    fn retract(&mut self, kept: usize) {
        self.seen = self.seen.min(kept);
        self.rows.tightened.clear();
        let standing = self.asserted.partition_point(|&(place, _)| (place as usize) < kept);
        if let Some(&(_, mark)) = self.asserted.get(standing) {
            if self.on_graph {
                self.graph.undo(mark as usize)
            } else {
                self.simplex.undo(mark as usize)
            }
            self.asserted.truncate(standing);
        }
    }

    /// The value of `var` at the point, rounded down.
    pub fn floor(&self, var: Column) -> Int {
        if self.on_graph {
            self.graph.difference([Vertex::ZERO, vertex(var)]).into()
        } else {
            self.simplex.floor(var)
        }
    }
}

impl Propagator for LinearSolver {
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop> {
        self.simplex.recover(cx)?;
        // Changing over costs the whole trail, so the graph is taken up only at the start.
        let on_graph = self.general_atoms == 0
            && cx.uses(Tactic::DifferenceLogic)
            && (self.on_graph || self.asserted.is_empty());
        if on_graph != self.on_graph {
            self.retract(0);
            self.on_graph = on_graph;
        }
        if self.on_graph {
            return self.propagate_edges(trail, conflict, cx);
        }
        let is_consistent = self.take_in(trail);
        let (least, share) = CRASH_SUSPECTS;
        if is_consistent
            && self.rows.tightened.len() >= least.max(self.simplex.vars().len() / share)
            && self.simplex.suspects() >= least
            && trail.level() == 0
            && cx.uses(Tactic::Crash)
        {
            crash(&mut self.simplex, cx)?;
        }
        if !is_consistent || !self.simplex.check(cx)? {
            conflict.extend(self.simplex.conflict.iter().map(|&tag| Lit(tag)));
            return Ok(false);
        }
        if cx.uses(Tactic::BoundPropagation) && !self.rows.tightened.is_empty() {
            self.rows.propagate(
                &self.simplex,
                Consequences { atoms: &self.atoms, trail, explanations: &mut self.explanations, cx },
            );
        }
        self.rows.tightened.clear();
        Ok(true)
    }

    fn explain(&mut self, token: ExplanationId) -> &[Lit] {
        self.explanations.get(token)
    }

    fn backtrack(&mut self, kept: usize) {
        self.explanations.backtrack(kept);
        self.retract(kept);
    }

    /// Agreeing with the current point costs no pivot. Between the two sides of a branch, it has no say.
    fn phase(&self, var: BoolVar) -> Option<bool> {
        if self.on_graph {
            return self
                .edge(var.lit(true))
                .map(|edge| self.graph.difference(edge.ends) <= edge.weight.into());
        }
        let atom = self.atoms.get(var)?;
        let (numerator, denominator) = self.simplex.value(atom.var);
        let is_below = numerator.div_floor(&denominator) <= atom.bound;
        (is_below == (numerator.div_ceil(&denominator) <= atom.bound)).then_some(is_below)
    }

    /// The point makes each assigned atom true, whether it is the graph's or the simplex's.
    fn check_invariants(&self, trail: &Trail) {
        if !self.on_graph {
            check_point(&self.simplex);
        }
        for &lit in trail.lits() {
            let Some(atom) = self.atoms.get(lit.var()) else { continue };
            let holds = if self.on_graph {
                self.edge(lit).is_some_and(|edge| self.graph.difference(edge.ends) <= edge.weight.into())
            } else if lit.is_positive() {
                self.simplex.compare(atom.var, &atom.bound).is_le()
            } else {
                self.simplex.compare(atom.var, &(&atom.bound + 1)).is_ge()
            };
            assert!(holds, "the point breaks an assigned atom");
        }
    }
}
