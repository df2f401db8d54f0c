//! The part of linear arithmetic that follows the Boolean search, and keeps a point that satisfies the assigned atoms.
//!
//! It owns the atoms and the variables. A *structural* variable stands for a term, and a *slack* names a sum of those,
//! so that each atom is a bound on one variable (`atoms.rs`). `theory.rs` gives it to the search as a [`Propagator`].
//! It hands the trail to one of two *engines*:
//!
//! - [`BoundsOnSimplex`] takes any atoms. Its point is rational, and making it integral is left to the final check.
//! - [`EdgesOnGraph`] takes only difference constraints, `y - x <= c`. It makes them the edges of a weighted graph,
//!   which is what "the graph" means in this file. It needs no pivots, and its point is integral.
//!
//! The graph is used for as long as all atoms and the other theories allow it, unless that tactic is switched off. The
//! variables and slacks are those of the simplex even then, so that the simplex can take over at any time by reading
//! the trail from its start.

use super::atoms::{Atoms, Inequality};
use super::consequences::Consequences;
use super::integer::refine::fractional_rows;
use super::on_graph::{DifferenceAtoms, EdgesOnGraph, is_difference_constraint};
use super::on_simplex::BoundsOnSimplex;
use super::simplex::spread::spread;
use super::simplex::{Column, Side, Simplex};
use crate::base::{Context, Stop, Tactic};
use crate::num::{Int, Linear};
use crate::sat::{BoolVar, ExplanationId, Explanations, Lit, Propagator, Sat, Trail};

/// The engine that follows the trail. The other one has read none of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Engine {
    #[default]
    Simplex,
    Graph,
}

/// How things stood at a `push`, to be restored at its `pop`.
#[derive(Clone, Copy, Debug)]
struct Scope {
    vars: usize,
    needs_simplex: bool,
}

/// The variables and atoms of linear arithmetic, and a point at which the assigned atoms hold.
#[derive(Clone, Debug, Default)]
pub struct LinearSolver {
    simplex: Simplex,
    atoms: Atoms,
    engine: Engine,
    bounds: BoundsOnSimplex,
    edges: EdgesOnGraph,
    /// Whether some atom is no difference constraint, or some theory has asked for the simplex.
    needs_simplex: bool,
    /// The reasons for the literals that either engine has implied.
    explanations: Explanations,
    scopes: Vec<Scope>,
}

impl LinearSolver {
    /// A new structural variable.
    pub fn new_var(&mut self, cx: &Context) -> Column {
        // Whether the simplex may drop rows (`simplex/lazy_rows.rs`) can be set only while it is empty.
        if self.simplex.vars().len() == 0 {
            self.simplex.is_lazy = cx.uses(Tactic::LazyRows);
        }
        self.simplex.add_var()
    }

    /// The literal for `form >= 0`, over structural variables. It makes the slack and the atom if they are new.
    pub fn non_negative(&mut self, form: Linear<Column>, sat: &mut Sat, cx: &Context) -> Lit {
        match Inequality::non_negative(form) {
            Inequality::True => Lit::TRUE,
            Inequality::False => !Lit::TRUE,
            Inequality::AtMost { direction, bound } => self.at_most(&direction, bound, sat, cx),
            Inequality::Above { direction, bound } => !self.at_most(&direction, bound, sat, cx),
        }
    }

    /// The atom `direction <= bound`, for a sum in the normal form of [`Inequality`].
    fn at_most(&mut self, direction: &Linear<Column>, bound: Int, sat: &mut Sat, cx: &Context) -> Lit {
        let var = self.atoms.variable_for(direction, &mut self.simplex, cx);
        if !is_difference_constraint(var, &bound, &self.simplex) {
            self.needs_simplex = true;
        }
        self.atoms.at_most(var, bound, sat)
    }

    /// If `var` is an atom, the form over structural variables for which it says `form >= 0`.
    pub fn inequality(&self, var: BoolVar) -> Option<Linear<Column>> {
        self.atoms.get(var).map(|atom| -self.simplex.form(atom.var) + &atom.bound)
    }

    /// The bound on this side of a form that follows from the bounds of its structural variables alone: `x <= 3` and
    /// `y >= 1` give `x - y <= 2`. Gives `None` if one of those bounds is missing. While the graph is in use, they all
    /// are.
    pub fn bound_from_variables(&self, form: &Linear<Column>, side: Side) -> Option<Int> {
        let mut sum = form.constant.clone();
        for (var, a) in form.terms() {
            sum.add_product(a, &self.simplex.bound(*var, side.through(a))?.value);
        }
        Some(sum)
    }

    /// The value of a structural variable at the point, rounded down.
    pub fn floor(&self, var: Column) -> Int {
        match self.engine {
            Engine::Simplex => self.simplex.floor(var),
            Engine::Graph => self.edges.value(var),
        }
    }

    /// The simplex, if its point is not integral. The point of the graph always is.
    pub fn fractional_simplex(&mut self) -> Option<&mut Simplex> {
        let is_integral = self.engine == Engine::Graph || fractional_rows(&self.simplex).next().is_none();
        if is_integral { None } else { Some(&mut self.simplex) }
    }

    /// Moves the point, within the bounds that stand, so that fewer of `forms` are equal. Only the simplex can do that,
    /// so with the graph nothing happens.
    pub fn spread(&mut self, forms: &[Linear<Column>], cx: &Context) -> Result<(), Stop> {
        match self.engine {
            Engine::Simplex => spread(&mut self.simplex, forms, cx),
            Engine::Graph => Ok(()),
        }
    }

    /// Keeps the graph out of use until the current scope closes. It is for a theory that may call [`Self::spread`], or
    /// whose lemmas are no difference constraints.
    pub fn require_simplex(&mut self) {
        self.needs_simplex = true;
    }

    pub fn push(&mut self) {
        self.scopes.push(Scope { vars: self.simplex.vars().len(), needs_simplex: self.needs_simplex });
    }

    /// Forgets the variables and atoms since the matching `push`. Only the first `bool_vars` Boolean variables remain.
    pub fn pop(&mut self, bool_vars: usize) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.needs_simplex = scope.needs_simplex;
        self.atoms.truncate(scope.vars, bool_vars, &self.simplex);
        self.simplex.truncate(scope.vars);
    }

    /// Finishes a pivot that a limit has interrupted, which makes the simplex usable again.
    pub fn recover(&mut self, cx: &Context) -> Result<(), Stop> {
        self.simplex.recover(cx)
    }

    /// Changes over to the engine that suits the atoms. The new engine must read the whole trail, so the graph is taken
    /// up only while the simplex has no bounds yet.
    fn choose_engine(&mut self, cx: &Context) {
        let suits_graph =
            !self.needs_simplex && cx.uses(Tactic::DifferenceLogic) && !self.bounds.has_bounds();
        let engine = if suits_graph { Engine::Graph } else { Engine::Simplex };
        if engine != self.engine {
            self.retract(0);
            self.engine = engine;
        }
    }

    /// Takes back the bounds or edges of all but the first `kept` literals.
    fn retract(&mut self, kept: usize) {
        match self.engine {
            Engine::Simplex => self.bounds.retract(kept, &mut self.simplex),
            Engine::Graph => self.edges.retract(kept),
        }
    }

    fn difference_atoms(&self) -> DifferenceAtoms<'_> {
        DifferenceAtoms { atoms: &self.atoms, simplex: &self.simplex }
    }
}

impl Propagator for LinearSolver {
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop> {
        self.simplex.recover(cx)?;
        self.choose_engine(cx);
        let consequences = Consequences { trail, explanations: &mut self.explanations, cx };
        match self.engine {
            Engine::Simplex => self.bounds.propagate(&mut self.simplex, &self.atoms, consequences, conflict),
            Engine::Graph => {
                let atoms = DifferenceAtoms { atoms: &self.atoms, simplex: &self.simplex };
                self.edges.propagate(atoms, consequences, conflict)
            }
        }
    }

    fn explain(&mut self, explanation: ExplanationId) -> &[Lit] {
        self.explanations.get(explanation)
    }

    fn backtrack(&mut self, kept: usize) {
        self.explanations.backtrack(kept);
        self.retract(kept);
    }

    /// An atom is best decided as it is at the point, since the point then need not move.
    fn phase(&self, var: BoolVar) -> Option<bool> {
        match self.engine {
            Engine::Simplex => BoundsOnSimplex::truth(self.atoms.get(var)?, &self.simplex),
            Engine::Graph => self.edges.truth(var.lit(true), self.difference_atoms()),
        }
    }

    fn check_invariants(&self, trail: &Trail) {
        match self.engine {
            Engine::Simplex => BoundsOnSimplex::check_invariants(&self.simplex, &self.atoms, trail),
            Engine::Graph => self.edges.check_invariants(self.difference_atoms(), trail),
        }
    }
}
