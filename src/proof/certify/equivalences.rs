//! That a term equals its translation, and a node its image in a pass. Each such step takes the same of the children for
//! hints, so that it has only one rewriting to account for. Where the two sides are one term, there is no step at all.

use super::certifier::{Certifier, Task};
use crate::base::{Set, Stop};
use crate::graph::node::{Expr, NodeId, Shape};
use crate::graph::record::{PassId, PassKind};
use crate::num::Linear;
use crate::proof::{Binding, Head, Multiple, Number, Operand, Plan, ProofPoly, Prop, STRUCTURAL, StepId};
use crate::term::{Foreign, Kind, Op, Term, Uninterpreted};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Term(Term),
    Node(PassId, NodeId),
}

pub struct Equivalence {
    /// Before and after.
    pub sides: [Operand; 2],
    /// The implication and its converse, or the equation.
    pub steps: Vec<StepId>,
}

impl<'a> Certifier<'a> {
    pub fn translation(&self, term: Term) -> &'a Expr {
        self.core.translator.recall(term).expect("a recorded translation keeps all its terms")
    }

    /// The values that a pass has given to variables.
    pub fn values(&mut self, pass: PassId) -> Vec<Binding> {
        let PassKind::Instance(values) = &self.record.passes[pass.index()].kind else { return Vec::new() };
        values
            .iter()
            .filter_map(|(variable, value)| {
                Some(Binding {
                    variable: self.node(*variable).number().as_node()?,
                    value: self.number(value),
                })
            })
            .collect()
    }

    pub fn equivalence(&mut self, subject: Subject) -> Rc<Equivalence> {
        if let Some(known) = self.equivalences.get(&subject) {
            return known.clone();
        }
        let sides = match subject {
            Subject::Term(term) => [self.original(term), self.expr(self.translation(term))],
            Subject::Node(pass, node) => {
                let own = self.node(node);
                let image = self.record.passes[pass.index()]
                    .images
                    .get(&node)
                    .map_or_else(|| own.clone(), |image| self.expr(image));
                if !self.substitutions.contains_key(&pass) {
                    let values = self
                        .values(pass)
                        .into_iter()
                        .map(|Binding { variable, value }| (variable, Operand::Number(value)))
                        .collect();
                    self.substitutions.insert(pass, values);
                }
                [self.prover.steps.terms.substitute(&own, self.substitutions.entry(pass).or_default()), image]
            }
        };
        let clauses = match &sides {
            [before, after] if before == after => Vec::new(),
            [Operand::Prop(before), Operand::Prop(after)] => {
                vec![vec![!*before, *after], vec![*before, !*after]]
            }
            [before, after] => vec![vec![self.prover.steps.terms.equal(before.number(), after.number())]],
        };
        let steps = clauses
            .into_iter()
            .zip([true, false])
            .map(|(clause, is_forward)| self.pending(Task::Equivalence(subject, is_forward), |_| clause))
            .collect();
        self.equivalences.entry(subject).or_insert(Rc::new(Equivalence { sides, steps })).clone()
    }

    /// That a formula implies its image, or the converse.
    pub fn implication(&mut self, subject: Subject, is_forward: bool) -> Option<StepId> {
        self.equivalence(subject).steps.get(usize::from(!is_forward)).copied()
    }

    /// Lets `plan` take an equivalence for granted.
    pub fn grant(&mut self, subject: Subject, plan: &mut Plan) {
        let equivalence = self.equivalence(subject);
        plan.hints.extend(&equivalence.steps);
        plan.boundary.extend(equivalence.sides.iter().flat_map(Operand::nodes));
    }

    /// The terms that `term` was translated from. Those of a sum or a conjunction may be far below it.
    fn operands(&self, term: Term) -> Vec<Term> {
        let (mut found, mut seen, mut stack) =
            (Vec::new(), Set::default(), self.terms.arguments(term).to_vec());
        while let Some(next) = stack.pop() {
            match self.core.translator.precedes(next, term) {
                _ if !seen.insert(next) => {}
                true => found.push(next),
                false => stack.extend(self.terms.arguments(next)),
            }
        }
        found
    }

    pub fn prove_equivalence(
        &mut self,
        subject: Subject,
        is_forward: bool,
        goal: &[Prop],
    ) -> Result<Option<StepId>, Stop> {
        let mut plan = Plan { boundary: Set::from_iter([Prop::TRUE.node()]), ..Plan::default() };
        let (pass, id) = match subject {
            Subject::Term(term) if matches!(self.terms.kind(term), Kind::Quantified(_)) => {
                return self.prove_elimination(term, is_forward);
            }
            Subject::Term(term) => {
                self.operands(term)
                    .into_iter()
                    .for_each(|operand| self.grant(Subject::Term(operand), &mut plan));
                if let (Kind::Op(Op::Gcd), &[a, b]) = (self.terms.kind(term), self.terms.arguments(term))
                    && let [Some(Expr::Int(a)), Some(Expr::Int(b))] =
                        [a, b].map(|operand| self.core.translator.recall(operand))
                {
                    self.grant_euclid_steps([a.clone(), b.clone()], &mut plan);
                }
                if let Kind::Op(Op::Mul) | Kind::Foreign(Foreign::RealMul) = self.terms.kind(term) {
                    let factors = self.terms.arguments(term).iter().map(|&factor| {
                        (
                            self.original(factor).number().clone(),
                            self.core.translator.recall(factor).map(|_| Subject::Term(factor)),
                        )
                    });
                    let factors = factors
                        .map(|(before, subject)| {
                            (before, subject.into_iter().map(|subject| (subject, 1.into())).collect())
                        })
                        .collect();
                    self.multiply_out(factors, &mut plan);
                }
                return self.prover.prove(goal, &plan, STRUCTURAL);
            }
            Subject::Node(pass, id) => (pass, id),
        };
        let (node, record) = (&self.core.graph[id], self.record);
        node.children().for_each(|child| self.grant(Subject::Node(pass, child), &mut plan));
        let mut facts = &[][..];
        match (&record.passes[pass.index()].kind, node.shape) {
            (_, Shape::Exists) => {
                let sides = self.equivalence(subject).sides.each_ref().map(Operand::prop);
                return self.prove_binder(
                    !sides[usize::from(!is_forward)],
                    sides[usize::from(is_forward)],
                    plan,
                );
            }
            (_, Shape::Product | Shape::Call(Uninterpreted::Foreign(Foreign::RealMul, _))) => {
                let mut factor = |form: &Linear| {
                    let parts = form
                        .terms()
                        .iter()
                        .map(|(child, a)| (Subject::Node(pass, *child), a.clone()))
                        .collect();
                    let own = Operand::Number(self.number(form));
                    (
                        self.prover
                            .steps
                            .terms
                            .substitute(&own, self.substitutions.entry(pass).or_default())
                            .number()
                            .clone(),
                        parts,
                    )
                };
                let factors = node.forms.iter().map(&mut factor).collect();
                self.multiply_out(factors, &mut plan);
            }
            (_, Shape::Gcd) => {
                let images = &record.passes[pass.index()].images;
                let image = |child| {
                    images.get(&child).map_or_else(|| Linear::var(child), |image| image.clone().into_form())
                };
                self.grant_euclid_steps([0, 1].map(|place| node.forms[place].compose(image)), &mut plan);
            }
            (PassKind::Signs(sources), Shape::Zero | Shape::NonNegative) => facts = sources,
            (PassKind::Substitution, _) if let Some(definition) = self.core.definitions.map.get(&id) => {
                let (adopter, suggestion, sources) = &record.adoptions[&id];
                let parts = if *adopter == pass { suggestion } else { definition };
                parts.nodes().for_each(|part| self.grant(Subject::Node(pass, part), &mut plan));
                if *adopter == pass {
                    // The suggestion is what the facts say, so it must be unfolded to meet them.
                    facts = sources;
                    plan.boundary.retain(|_| !matches!(suggestion, Expr::Int(_)) || sources.len() == 1);
                } else {
                    self.grant(Subject::Node(*adopter, id), &mut plan);
                }
            }
            _ => {}
        }
        plan.hints.extend(facts.iter().map(|&fact| self.fact(fact)));
        self.prover.prove(goal, &plan, STRUCTURAL)
    }

    /// Lets `plan` take for granted each step of Euclid's algorithm that the gcd of `pair` was taken through.
    fn grant_euclid_steps(&mut self, mut pair: [Linear; 2], plan: &mut Plan) {
        while let Some(earlier) = self.record.euclid_steps.get(&pair) {
            let [after, before] =
                [&pair, earlier].map(|forms| forms.each_ref().map(|form| self.number(form)));
            let [own, other] = [&after, &before]
                .map(|numbers| self.prover.steps.terms.apply(Head::Gcd, &numbers.each_ref()));
            let equation = self.prover.steps.terms.equal(&own, &other);
            plan.boundary
                .extend(own.as_node().into_iter().chain(before.iter().flat_map(|number| number.poly.vars())));
            self.euclid_steps.push(before);
            plan.hints.push(self.pending(Task::EuclidStep(self.euclid_steps.len() - 1), |_| vec![equation]));
            pair = earlier.clone();
        }
    }

    pub fn prove_euclid_step(&mut self, step: usize, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        let boundary = self.euclid_steps[step].iter().flat_map(|number| number.poly.vars()).collect();
        self.prover.prove(goal, &Plan { boundary, ..Plan::default() }, STRUCTURAL)
    }

    /// A product changes by the change of each factor, times the others. Each factor comes as it was before, with the
    /// multiples of subjects in it. The graph also gives a product of reals its sign.
    fn multiply_out(&mut self, factors: Vec<(Number, Vec<(Subject, crate::num::Int)>)>, plan: &mut Plan) {
        let mut numbers: Vec<Number> = factors.iter().map(|factor| factor.0.clone()).collect();
        for (place, (_, parts)) in factors.into_iter().enumerate() {
            let others = numbers.iter().enumerate().filter(|pair| pair.0 != place);
            let rest =
                others.fold(Number::of(1), |product, pair| self.prover.steps.terms.times(&product, pair.1));
            for (subject, a) in parts {
                let Equivalence { sides: [before, after], steps } = &*self.equivalence(subject);
                plan.multiples.extend(
                    steps
                        .iter()
                        .flat_map(|&step| &self.prover.steps[step].clause)
                        .map(|&equation| Multiple { equation, factor: rest.poly.clone() }),
                );
                numbers[place] =
                    Number::sum([(1.into(), &numbers[place]), (-&a, before.number()), (a, after.number())]);
            }
        }
        if let [a, b] = &numbers[..]
            && [a, b].iter().all(|factor| factor.poly.degree() > 0)
            && [a, b].iter().any(|factor| self.prover.steps.terms.is_real(&factor.poly))
        {
            let signed = |factor: &Number| -> [ProofPoly; 2] { [factor.poly.clone(), -&factor.poly] };
            plan.hints.push(self.prover.steps.factor([&a.poly, &b.poly]));
            signed(a)
                .iter()
                .for_each(|p| plan.hints.extend(signed(b).iter().map(|q| self.prover.steps.product([p, q]))));
        }
    }

    /// The clause of `denial`, which negates one side of an equivalence of quantifiers, and of the `other` side. `plan`
    /// has the equivalence of the bodies.
    fn prove_binder(&mut self, denial: Prop, other: Prop, mut plan: Plan) -> Result<Option<StepId>, Stop> {
        plan.hints.extend([denial, other].into_iter().filter_map(|side| self.prover.steps.introduce(side)));
        let store = &self.prover.steps.terms;
        if denial.is_positive() || store.head(denial.node()) != Head::Exists {
            return self.prover.prove(&[denial, other], &plan, STRUCTURAL);
        }
        let found = self.prover.prove(&[!store.body(denial.node()), other], &plan, STRUCTURAL)?;
        Ok(found.map(|step| self.prover.steps.generalise(step, denial.node(), &[other])))
    }
}
