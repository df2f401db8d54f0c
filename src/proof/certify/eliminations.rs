//! That a quantifier equals what its elimination has left.
//!
//! The elimination is a tree of cases. For all values of the variables, each case implies the result: by way of its
//! children, or at a leaf as an instance of what is still quantified. Each case also implies the original quantifier, by
//! way of its parent for the values that the rule has found.

use super::certifier::{Certifier, Task};
use super::equivalences::Subject;
use crate::base::Stop;
use crate::graph::record::{End, Solution};
use crate::num::{Monomial, Poly};
use crate::proof::{Binding, GcdPart, Head, Number, ProofNode, ProofPoly, Prop, StepId};
use crate::term::{Kind, Member, Quantifier, Term, Uninterpreted};

impl Certifier<'_> {
    /// The quantifier and the result, both as existentials.
    fn ends(&mut self, term: Term) -> [Prop; 2] {
        let is_existential = self.terms.kind(term) == Kind::Quantified(Quantifier::Exists);
        self.equivalence(Subject::Term(term)).sides.each_ref().map(|side| side.prop().signed(is_existential))
    }

    fn job(&mut self, term: Term, job: usize, is_forward: bool) -> StepId {
        self.pending(Task::Job(term, job, is_forward), |own| {
            vec![
                !own.formula(own.record.eliminations[&term][job].formula),
                own.ends(term)[usize::from(is_forward)],
            ]
        })
    }

    fn body_steps(&mut self, term: Term) -> Vec<StepId> {
        self.equivalence(Subject::Term(*self.terms.arguments(term).last().expect("a quantifier has a body")))
            .steps
            .clone()
    }

    /// The clause of the negation of `formula`, and `rest`. If that is a quantifier, the hints are about its body.
    fn prove_for_body(
        &mut self,
        formula: Prop,
        rest: &[Prop],
        mut hints: Vec<StepId>,
    ) -> Result<Option<StepId>, Stop> {
        let is_quantifier =
            formula.is_positive() && self.prover.steps.terms.head(formula.node()) == Head::Exists;
        let body = if is_quantifier { self.prover.steps.terms.body(formula.node()) } else { formula };
        hints.extend(self.prover.steps.introduce(formula));
        let found = self.prove(&[&[!body], rest].concat(), hints)?;
        Ok(found.map(|step| {
            if is_quantifier { self.prover.steps.generalise(step, formula.node(), rest) } else { step }
        }))
    }

    pub fn prove_elimination(&mut self, term: Term, is_forward: bool) -> Result<Option<StepId>, Stop> {
        let ([whole, result], mut hints) = (self.ends(term), Vec::new());
        if is_forward == (self.terms.kind(term) == Kind::Quantified(Quantifier::Exists)) {
            let hints = [self.body_steps(term), vec![self.job(term, 0, true)]].concat();
            return self.prove_for_body(whole, &[result], hints);
        }
        for (number, job) in self.record.eliminations[&term].iter().enumerate() {
            let Some(End { quantified, closed, nested }) = &job.end else { continue };
            let rest: Vec<Prop> =
                closed.iter().map(|&conjunct| !self.formula(conjunct)).chain([whole]).collect();
            let inner = nested
                .map(|nested| self.formula(nested))
                .and_then(|nested| self.prover.steps.introduce(nested));
            let (quantified, known) = (
                self.formula(*quantified),
                inner.into_iter().chain([self.job(term, number, false)]).collect(),
            );
            let Some(step) = self.prove_for_body(quantified, &rest, known)? else { return Ok(None) };
            hints.push(step);
        }
        self.prove(&[!result, whole], hints)
    }

    pub fn prove_job(
        &mut self,
        term: Term,
        number: usize,
        is_forward: bool,
        goal: &[Prop],
    ) -> Result<Option<StepId>, Stop> {
        let (jobs, [whole, result], mut hints) =
            (&self.record.eliminations[&term], self.ends(term), Vec::new());
        let job = &jobs[number];
        match (is_forward, &job.end, job.parent) {
            (true, Some(End { quantified, nested, .. }), _) => {
                let quantified = self.formula(*quantified);
                hints.extend(self.prover.steps.introduce(quantified));
                if let Some(nested) = *nested {
                    let others = self
                        .core
                        .graph
                        .conjuncts(&[job.formula])
                        .into_iter()
                        .filter(|&conjunct| conjunct != nested);
                    let (rest, nested): (Vec<Prop>, _) = (
                        others.map(|conjunct| !self.formula(conjunct)).chain([result]).collect(),
                        self.formula(nested),
                    );
                    hints = Vec::from_iter(self.prove_for_body(nested, &rest, hints)?);
                }
            }
            (true, None, _) => {
                for (child, case) in jobs.iter().enumerate().filter(|pair| pair.1.parent == Some(number)) {
                    hints.push(self.job(term, child, true));
                    let Some((rest, pass)) = case.rest else { continue };
                    let (formula, values) = (self.formula(rest), self.values(pass));
                    hints.push(self.prover.steps.replace(formula, &values));
                    // The cases of an enumeration cover all values by the axioms of its tag.
                    for Binding { variable, value } in &values {
                        if matches!(
                            value.as_node().map(|node| self.prover.steps.terms.head(node)),
                            Some(Head::Call(Uninterpreted::Member(Member::Construct(_), _)))
                        ) {
                            let equation = self.prover.steps.terms.equal(&Number::node(*variable), value);
                            hints.extend(self.prover.member_axioms(&[equation]));
                        }
                    }
                    hints.extend(self.implication(Subject::Node(pass, rest.node()), rest.is_positive()));
                }
            }
            (false, _, None) => {
                hints = self.body_steps(term).into_iter().chain(self.prover.steps.introduce(whole)).collect()
            }
            (false, _, Some(parent)) => {
                let mut values = job.rest.map_or_else(Vec::new, |rest| self.values(rest.1));
                values.extend(job.solution.iter().flat_map(|solution| self.solve(solution)));
                let general = self.job(term, parent, false);
                hints.push(self.prover.steps.substitute(general, &values));
                hints.extend(job.rest.and_then(|(rest, pass)| {
                    self.implication(Subject::Node(pass, rest.node()), !rest.is_positive())
                }));
            }
        }
        self.prove(goal, hints)
    }

    /// Values that meet an equation whenever any do: Bézout's coefficients of the cofactors, times a quotient.
    fn solve(&mut self, Solution { equation, variables, fallback }: &Solution) -> Vec<Binding> {
        let (mut rest, mut common, mut values) =
            (self.number(equation).poly, None, Vec::<(ProofNode, ProofPoly)>::new());
        for &variable in variables {
            let Some(variable) = self.node(variable).number().as_node() else { continue };
            let (store, (cofactor, others)) =
                (&mut self.prover.steps.terms, rest.collect(&Monomial::of([variable])));
            let [gcd, s, t] = match &common {
                None => [cofactor, Poly::number(1), Poly::number(1)],
                Some(common) => [
                    Head::Gcd,
                    Head::GcdPart(GcdPart::FirstCoefficient),
                    Head::GcdPart(GcdPart::SecondCoefficient),
                ]
                .map(|head| store.apply_to(head, [common, &cofactor])),
            };
            values.iter_mut().for_each(|value| value.1 = &value.1 * &s);
            values.push((variable, t));
            (common, rest) = (Some(gcd), others);
        }
        let (store, common) = (&mut self.prover.steps.terms, common.unwrap_or_default());
        let (quotient, by_zero) = (store.apply_to(Head::Quotient, [&-&rest, &common]), store.zero(&common));
        let value = |factor: ProofPoly, store: &mut crate::proof::Store| {
            let exact = Number::from(&factor * &quotient);
            fallback.as_ref().map_or_else(
                || exact.clone(),
                |fallback| store.ite(by_zero, &Number::of(fallback.clone()), &exact),
            )
        };
        values
            .into_iter()
            .map(|(variable, factor)| Binding { variable, value: value(factor, store) })
            .collect()
    }
}
