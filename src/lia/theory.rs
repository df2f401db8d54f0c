//! Linear integer arithmetic as a theory of the search.
//!
//! It is the first in the list of theories (`solver/theories/list.rs`), and so it supplies the point that the other
//! final checks start from. While the search runs, the [`LinearSolver`] keeps a *rational* point that satisfies the
//! assigned atoms. The final check then works on making it integral, by *branch and cut*: it splits cases on a
//! fractional value, or adds an inequality that excludes the point but no integer solution (`integer/refine.rs`).
//!
//! Branching need never end, so it shares the steps with a *complete procedure*, one that always does. That belongs to
//! the theory of divisibility, later in the list, which gets its turn when this one passes a fractional point on.
//!
//! Inside, each term is *lowered* to a form over the unknowns of the simplex, its *structural* variables
//! (`registration.rs`).

use super::integer::refine::{ColumnLemma, refine};
use super::registration::{ColumnSource, Lowering, Registration};
use super::simplex::{Column, Side};
use super::solver::LinearSolver;
use super::tuning::BRANCHING_HEAD_START;
use crate::base::{Context, IdVec, Stop};
use crate::graph::{Form, Formula, NodeId, Rewriter};
use crate::num::{Int, Linear};
use crate::sat::{BoolVar, Propagator, Sat};
use crate::theory::{
    Assignment, Encoding, FinalCheck, Job, Lemma, LemmaQueue, Literal, Point, Promise, ProofHint, Scheduler,
    Theory, WantedPoint,
};

/// The name under which the scheduler shares out the turns of the complete procedure. Such a turn is to pass a
/// fractional point on, in place of branching on it.
const COMPLETE_PROCEDURE: Job = Job("complete procedure");

/// The integers from `least` to `greatest`.
#[derive(Clone, Debug)]
pub struct Interval {
    pub least: Int,
    pub greatest: Int,
}

/// The lengths of two lists at a `push`, to which its `pop` cuts them back.
#[derive(Clone, Copy, Debug)]
struct Scope {
    lowering: usize,
    splits: usize,
}

/// The theory of linear integer arithmetic.
#[derive(Debug, Default)]
pub struct Arithmetic {
    solver: LinearSolver,
    lowering: Lowering,
    /// How many fractional points the final check has worked on.
    refinements: u64,
    /// The lemmas of the last final check. It may not add atoms itself, so it *promises* the lemmas, and
    /// [`Theory::build_promised`] builds them afterwards.
    promised: IdVec<Promise, ColumnLemma>,
    /// If a proof is wanted, a form for each lemma that needs one. The proof splits into `form >= 0` and `form <= -1`.
    splits: Vec<Linear<Column>>,
    scopes: Vec<Scope>,
}

impl Arithmetic {
    /// The part that follows the Boolean search.
    pub fn propagator(&mut self) -> &mut dyn Propagator {
        &mut self.solver
    }

    /// A form over encoded terms, as a form over structural variables.
    pub fn lower(&self, form: &Form) -> Linear<Column> {
        self.lowering.lower(form)
    }

    /// If `var` is an atom of this theory, the form over structural variables for which it says `form >= 0`.
    pub fn inequality(&self, var: BoolVar) -> Option<Linear<Column>> {
        self.solver.inequality(var)
    }

    /// What a structural variable stands for. That is recorded only if a proof is wanted.
    pub fn source(&self, column: Column) -> &ColumnSource {
        self.lowering.source(column)
    }

    /// The form on whose sign the proof of a lemma with the hint [`ProofHint::Kept`] should split.
    pub fn kept_split(&self, number: usize) -> &Linear<Column> {
        &self.splits[number]
    }

    /// An interval for a form over encoded terms, from the bounds that the simplex has on its single variables. Bounds
    /// on sums are not used. Gives `None` if a variable lacks a bound, as all do while difference logic takes the place
    /// of the simplex.
    pub fn range(&self, form: &Form) -> Option<Interval> {
        let form = self.lower(form);
        Some(Interval {
            least: self.solver.bound_from_variables(&form, Side::Lower)?,
            greatest: self.solver.bound_from_variables(&form, Side::Upper)?,
        })
    }
}

impl Theory for Arithmetic {
    fn register(&mut self, node: NodeId, encoding: &mut Encoding) {
        Registration { lowering: &mut self.lowering, solver: &mut self.solver, encoding }.register(node);
    }

    fn register_use(&mut self, formula: Formula, encoding: &mut Encoding) -> Result<(), Stop> {
        Registration { lowering: &mut self.lowering, solver: &mut self.solver, encoding }
            .register_use(formula);
        Ok(())
    }

    fn recover(&mut self, cx: &Context) -> Result<(), Stop> {
        self.solver.recover(cx)
    }

    fn start(&mut self, scheduler: &mut Scheduler) {
        // Branching gets the first few fractional points to itself.
        scheduler.decline_offers(COMPLETE_PROCEDURE, BRANCHING_HEAD_START);
    }

    /// Passes an integral point on. A fractional one is passed on too if it is the turn of the complete procedure, and
    /// is otherwise worked on by branch and cut.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        let Some(simplex) = self.solver.fractional_simplex() else {
            return Ok(FinalCheck::Found(Point::Integral));
        };
        // A later theory may be about to find its own point, or may need an integral one. Otherwise the two take turns.
        let passes_on = match assignment.wanted_point(scheduler, cx)? {
            WantedPoint::Own => true,
            WantedPoint::Integral => false,
            WantedPoint::Any => scheduler.alternate(COMPLETE_PROCEDURE, cx),
        };
        if passes_on {
            return Ok(FinalCheck::Found(Point::Fractional));
        }
        self.refinements += 1;
        // There is no lemma if rounding has found an integral point. The next final check then sees that point.
        self.promised = refine(simplex, self.refinements, cx)?.into();
        for promise in self.promised.ids() {
            lemmas.promise(promise);
        }
        Ok(FinalCheck::Refined)
    }

    /// Makes the clause `not premise or ... or conclusion >= 0` of a promised lemma, with a new atom for the conclusion
    /// if need be.
    fn build_promised(
        &mut self,
        promise: Promise,
        rewriter: &mut Rewriter,
        sat: &mut Sat,
        cx: &Context,
    ) -> Result<Lemma, Stop> {
        let ColumnLemma { kind, premises, conclusion, split } = self.promised[promise].clone();
        let mut literals: Vec<Literal> =
            premises.into_iter().map(|premise| Literal::Known(!premise)).collect();
        if let Some(form) = conclusion {
            literals.push(Literal::Known(self.solver.non_negative(form, sat, cx)));
        }
        let mut hint = ProofHint::None;
        if let Some(split) = split
            && rewriter.record.is_kept()
        {
            hint = ProofHint::Kept(self.splits.len());
            self.splits.push(split);
        }
        Ok(Lemma { kind, literals, hint })
    }

    fn spread(&mut self, forms: &[Form], cx: &Context) -> Result<(), Stop> {
        let forms: Vec<Linear<Column>> = forms.iter().map(|form| self.lower(form)).collect();
        self.solver.spread(&forms, cx)
    }

    /// At a fractional point, each structural variable is rounded down.
    fn value(&self, term: NodeId) -> Option<Int> {
        self.lowering.value(term, |column| self.solver.floor(column))
    }

    fn push(&mut self) {
        self.scopes.push(Scope { lowering: self.lowering.mark(), splits: self.splits.len() });
        self.solver.push();
    }

    fn pop(&mut self, bool_vars: usize) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.lowering.truncate(scope.lowering);
        self.splits.truncate(scope.splits);
        self.solver.pop(bool_vars);
    }
}
