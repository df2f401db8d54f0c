//! Linear integer arithmetic as a theory of the search.
//!
//! It is the first of the list, and so it supplies the point that the other final checks start from. While the search
//! runs, the [`LinearSolver`] keeps a *rational* point that satisfies the assigned atoms. The final check then works on
//! making it integral, by *branch and cut*.
//!
//! Branching need never end, so it shares the steps with a complete procedure. That belongs to a later theory, which
//! gets its turn when this one passes a fractional point on.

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

/// Passing a fractional point on, in place of branching on it.
const COMPLETE_PROCEDURE: Job = Job("complete procedure");

/// The integers from `least` to `greatest`.
#[derive(Clone, Debug)]
pub struct Interval {
    pub least: Int,
    pub greatest: Int,
}

/// How much there was when a scope opened.
#[derive(Clone, Copy, Debug)]
struct Scope {
    lowering: usize,
    splits: usize,
}

#[derive(Debug, Default)]
pub struct Arithmetic {
    solver: LinearSolver,
    lowering: Lowering,
    /// How many fractional points have been branched on or cut off.
    refinements: u64,
    /// The lemmas of the last final check. They are over the simplex's own variables, so only this theory can build them.
    promised: IdVec<Promise, ColumnLemma>,
    /// The forms that the proofs of its lemmas split on, if a proof is wanted.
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

    /// The form over structural variables that `var` says is not negative, if it is an atom of this theory.
    pub fn inequality(&self, var: BoolVar) -> Option<Linear<Column>> {
        self.solver.inequality(var)
    }

    /// What a structural variable stands for. This needs a search that keeps what a proof needs.
    pub fn source(&self, column: Column) -> &ColumnSource {
        self.lowering.source(column)
    }

    /// The form on whose sign the proof of a lemma with the hint [`ProofHint::Kept`] should split.
    pub fn kept_split(&self, number: usize) -> &Linear<Column> {
        &self.splits[number]
    }

    /// The values that the standing bounds leave a form over encoded terms, if they bound it on both sides.
    pub fn range(&self, form: &Form) -> Option<Interval> {
        let form = self.lower(form);
        Some(Interval {
            least: self.solver.end(&form, Side::Lower)?,
            greatest: self.solver.end(&form, Side::Upper)?,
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
        scheduler.decline_offers(COMPLETE_PROCEDURE, BRANCHING_HEAD_START);
    }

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
        let passes_on = match assignment.wanted_point(scheduler, cx)? {
            WantedPoint::Own => true,
            WantedPoint::Integral => false,
            WantedPoint::Any => scheduler.alternate(COMPLETE_PROCEDURE, cx),
        };
        if passes_on {
            return Ok(FinalCheck::Found(Point::Fractional));
        }
        self.refinements += 1;
        self.promised = refine(simplex, self.refinements, cx)?.into();
        for promise in self.promised.ids() {
            lemmas.promise(promise);
        }
        Ok(FinalCheck::Refined)
    }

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
