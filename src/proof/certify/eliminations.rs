//! Proves that a quantifier of the user's is equivalent to its translation, from which variables may have been
//! eliminated.
//!
//! `quantifiers/eliminate/` turns `exists k. x = 2 k` into `2 divides x`, for example. It keeps a tree of *cases*,
//! which are formulas. The root is the body, and a rule makes the children of a case, by giving values to variables or
//! by splitting a disjunction. A leaf has an [`End`], in which the variables that are left are quantified again. The
//! *result* is the disjunction of the ends, and the *whole* is the quantifier as the user wrote it.
//!
//! Each case has two proof steps, which hold for all values of the variables. They start out *pending*, with no
//! justification, and `certifier.rs` comes back here for each one that is used.
//!
//! - *Forwards*, the case implies the result: by way of its children, or at a leaf as an instance of what is still
//!   quantified.
//! - *Backwards*, the case implies the whole: by way of its parent, at the values that the rule has found.
//!
//! The *hints* of a clause are the steps that the prover is given to start from. Each `prove` function gives `None` if
//! the prover fails.

use super::draft::{Direction, Subject, Task};
use super::statements::Statements;
use crate::base::Stop;
use crate::num::{Collected, Monomial, Poly};
use crate::proof::calculus::{Binding, GcdPart, Head, Number, ProofNode, ProofPoly, Prop, StepId};
use crate::quantifiers::eliminate::{Case, CaseId, Cases, End, Rest, Solution};
use crate::term::{Kind, Member, Quantifier, Term, Uninterpreted};

/// The proof of one elimination.
pub struct Elimination<'s, 'a> {
    statements: &'s mut Statements<'a>,
    quantifier: Term,
    cases: &'a Cases,
    is_existential: bool,
    /// The quantifier as the user wrote it. A universal is negated, so that this is always an existential.
    whole: Prop,
    /// The translation of the quantifier, which is negated too if that is a universal.
    result: Prop,
}

impl<'s, 'a> Elimination<'s, 'a> {
    pub fn new(statements: &'s mut Statements<'a>, quantifier: Term) -> Self {
        let evidence = statements.evidence();
        let is_existential = evidence.terms.kind(quantifier) == Kind::Quantified(Quantifier::Exists);
        let equivalence = statements.equivalence(Subject::Term(quantifier));
        Self {
            statements,
            quantifier,
            cases: evidence.translator.elimination(quantifier),
            is_existential,
            whole: equivalence.before.prop().signed(is_existential),
            result: equivalence.after.prop().signed(is_existential),
        }
    }

    /// The pending step that `case` implies the result, or backwards, that it implies the whole.
    fn case_step(&mut self, case: CaseId, direction: Direction) -> StepId {
        let premise = self.statements.meanings.formula(self.cases[case].formula);
        let conclusion = if direction == Direction::Forward { self.result } else { self.whole };
        self.statements
            .draft()
            .state(Task::Case { quantifier: self.quantifier, case, direction }, [!premise, conclusion])
    }

    /// The steps that say that the user's body is equivalent to its translation.
    fn body_steps(&mut self) -> Vec<StepId> {
        let body = *self
            .statements
            .evidence()
            .terms
            .arguments(self.quantifier)
            .last()
            .expect("a quantifier has a body");
        self.statements.equivalence(Subject::Term(body)).steps.clone()
    }

    /// Proves the clause `not formula or rest`. If the formula is `exists x. body`, the hints should be about the body.
    /// This then proves `not body or rest`, and puts the quantifier on, so `rest` must not mention `x`.
    fn prove_for_body(
        &mut self,
        formula: Prop,
        rest: &[Prop],
        mut hints: Vec<StepId>,
    ) -> Result<Option<StepId>, Stop> {
        let store = self.statements.store();
        let is_existential = formula.is_positive() && store.head(formula.node()) == Head::Exists;
        let body = if is_existential { store.body(formula.node()) } else { formula };
        hints.extend(self.statements.steps().introduce(formula));
        let Some(step) = self.statements.draft().prove(&[&[!body], rest].concat(), hints)? else {
            return Ok(None);
        };
        Ok(Some(if is_existential {
            self.statements.steps().generalise(step, formula.node(), rest)
        } else {
            step
        }))
    }

    /// Proves that the user's quantifier implies its translation, or the converse.
    pub fn prove_equivalence(&mut self, direction: Direction) -> Result<Option<StepId>, Stop> {
        // Both sides of a universal have been negated, which turns the implication round.
        if direction.reversed_unless(self.is_existential) == Direction::Forward {
            // The body is the root case, which implies the result.
            let mut hints = self.body_steps();
            hints.push(self.case_step(CaseId::ROOT, Direction::Forward));
            return self.prove_for_body(self.whole, &[self.result], hints);
        }
        // The result is the disjunction of the leaves, and each of those implies the whole.
        let mut hints = Vec::new();
        for (id, case) in self.cases.entries() {
            let Some(end) = &case.end else { continue };
            let Some(step) = self.prove_end_implies_whole(id, end)? else { return Ok(None) };
            hints.push(step);
        }
        self.statements.draft().prove(&[!self.result, self.whole], hints)
    }

    /// Proves that the `end` of the leaf `case` implies the whole. The end is the conjunction of what is still
    /// quantified and of the `closed` conjuncts, which mention no variable of the quantifier.
    fn prove_end_implies_whole(&mut self, case: CaseId, end: &End) -> Result<Option<StepId>, Stop> {
        let mut rest: Vec<Prop> =
            end.closed.iter().map(|&conjunct| !self.statements.meanings.formula(conjunct)).collect();
        rest.push(self.whole);
        let mut hints = Vec::new();
        if let Some(nested) = end.nested {
            let nested = self.statements.meanings.formula(nested);
            hints.extend(self.statements.steps().introduce(nested));
        }
        let quantified = self.statements.meanings.formula(end.quantified);
        hints.push(self.case_step(case, Direction::Backward));
        self.prove_for_body(quantified, &rest, hints)
    }

    /// Proves the `goal` of a [`Task::Case`].
    pub fn prove_case(
        &mut self,
        id: CaseId,
        direction: Direction,
        goal: &[Prop],
    ) -> Result<Option<StepId>, Stop> {
        let case = &self.cases[id];
        let hints = match (direction, &case.end, case.parent) {
            (Direction::Forward, Some(end), _) => self.hints_for_leaf(case, end)?,
            (Direction::Forward, None, _) => self.hints_from_children(id),
            (Direction::Backward, _, Some(parent)) => self.hints_from_parent(case, parent),
            // The root case is the body, which implies its own quantifier.
            (Direction::Backward, _, None) => {
                let mut hints = self.body_steps();
                hints.extend(self.statements.steps().introduce(self.whole));
                hints
            }
        };
        self.statements.draft().prove(goal, hints)
    }

    /// The hints by which a leaf implies the result. Its conjuncts with variables are the body of `end.quantified`, and
    /// so imply that. If one of them is an existential that was merged into `end.quantified`, the claim is first proved
    /// for the body of that existential. There is no hint if that fails.
    fn hints_for_leaf(&mut self, case: &Case, end: &End) -> Result<Vec<StepId>, Stop> {
        let quantified = self.statements.meanings.formula(end.quantified);
        let hints = Vec::from_iter(self.statements.steps().introduce(quantified));
        let Some(nested) = end.nested else { return Ok(hints) };
        let others = self
            .statements
            .evidence()
            .graph
            .conjuncts(&[case.formula])
            .into_iter()
            .filter(|&other| other != nested);
        let mut rest: Vec<Prop> = others.map(|other| !self.statements.meanings.formula(other)).collect();
        rest.push(self.result);
        let nested = self.statements.meanings.formula(nested);
        Ok(Vec::from_iter(self.prove_for_body(nested, &rest, hints)?))
    }

    /// The hints by which the case `parent` implies the result. Each child implies the result. The parent implies one
    /// of its children, since its variables equal the values that this child gives them.
    fn hints_from_children(&mut self, parent: CaseId) -> Vec<StepId> {
        let mut hints = Vec::new();
        for (id, child) in self.cases.entries().filter(|(_, child)| child.parent == Some(parent)) {
            hints.push(self.case_step(id, Direction::Forward));
            let Some(Rest { formula, pass }) = child.rest else { continue };
            let rest = self.statements.meanings.formula(formula);
            let values = self.statements.values(pass);
            hints.push(self.statements.steps().replace(rest, &values));
            // Where a variable of a datatype is split into its constructors, it takes the axioms of datatypes to show
            // that the children cover all values.
            for Binding { variable, value } in &values {
                let store = self.statements.store();
                let head = value.as_node().map(|node| store.head(node));
                if matches!(head, Some(Head::Call(Uninterpreted::Member(Member::Construct(_), _)))) {
                    let equation = store.equal(&Number::node(*variable), value);
                    hints.extend(self.statements.draft().prover.member_axioms(&[equation]));
                }
            }
            hints.extend(self.statements.rewriting(formula, pass, Direction::Forward));
        }
        hints
    }

    /// The hints by which `case` implies the whole. It implies its parent at the values that the rule has found, and
    /// the parent implies the whole at any values.
    fn hints_from_parent(&mut self, case: &Case, parent: CaseId) -> Vec<StepId> {
        let mut values = case.rest.map_or_else(Vec::new, |rest| self.statements.values(rest.pass));
        if let Some(solution) = &case.solution {
            values.extend(self.solve(solution));
        }
        let general = self.case_step(parent, Direction::Backward);
        let mut hints = vec![self.statements.steps().substitute(general, &values)];
        if let Some(Rest { formula, pass }) = case.rest {
            hints.extend(self.statements.rewriting(formula, pass, Direction::Backward));
        }
        hints
    }

    /// Values for the variables `ki` that satisfy the equation `p1*k1 + ... + pn*kn + rest = 0` whenever any values do.
    /// By Bézout's identity there are `si` with `s1*p1 + ... + sn*pn = gcd(p1, ..., pn)`, and then
    /// `ki = si * (-rest / gcd)`.
    fn solve(&mut self, Solution { equation, variables, fallback }: &Solution) -> Vec<Binding> {
        let mut rest = self.statements.meanings.number(equation).poly;
        let mut gcd: Option<ProofPoly> = None;
        // Each `ki` so far, with its `si` for the gcd so far.
        let mut coefficients: Vec<(ProofNode, ProofPoly)> = Vec::new();
        for &variable in variables {
            let variable = self.statements.meanings.variable(variable);
            let Collected { cofactor, rest: others } = rest.collect(&Monomial::of([variable]));
            rest = others;
            let Some(earlier_gcd) = gcd.take() else {
                coefficients.push((variable, Poly::number(1)));
                gcd = Some(cofactor);
                continue;
            };
            // The new gcd is `earlier_gcd * of_earlier + cofactor * of_this`, where the cofactor is this `pi`.
            let mut apply = |head: Head| self.statements.store().apply_to(head, [&earlier_gcd, &cofactor]);
            gcd = Some(apply(Head::Gcd));
            let of_earlier = apply(Head::GcdPart(GcdPart::FirstCoefficient));
            let of_this = apply(Head::GcdPart(GcdPart::SecondCoefficient));
            for (_, coefficient) in &mut coefficients {
                *coefficient = &*coefficient * &of_earlier;
            }
            coefficients.push((variable, of_this));
        }
        let gcd = gcd.unwrap_or_default();
        let store = self.statements.store();
        let quotient = store.apply_to(Head::Quotient, [&-&rest, &gcd]);
        let is_zero = store.zero(&gcd);
        let mut values = Vec::new();
        for (variable, coefficient) in coefficients {
            let mut value = Number::from(&coefficient * &quotient);
            // Where the gcd is zero any value satisfies the equation, so one within the bounds is taken.
            if let Some(fallback) = fallback {
                value = store.ite(is_zero, &Number::of(fallback.clone()), &value);
            }
            values.push(Binding { variable, value });
        }
        values
    }
}
