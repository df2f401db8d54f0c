//! Making pending steps. Nothing is proved here: each function only says what a step claims.

use super::draft::{Direction, Draft, Subject, Task};
use super::evidence::Evidence;
use super::meanings::Meanings;
use super::originals::Originals;
use crate::base::Map;
use crate::graph::record::{PassId, PassKind};
use crate::graph::{Expr, Formula};
use crate::proof::calculus::{Binding, Number, Operand, ProofNode, StepId, Steps, Store};
use crate::proof::prove::Plan;
use crate::sat::TracedClause;
use crate::term::Term;
use std::rc::Rc;

/// The claim that a subject is equivalent to its image.
pub struct Equivalence {
    pub before: Operand,
    pub after: Operand,
    /// The forward and the backward implication, or the one equation. There is no step if the two are the same term.
    pub steps: Vec<StepId>,
}

pub struct Statements<'a> {
    pub meanings: Meanings<'a>,
    originals: Originals,
    equivalences: Map<Subject, Rc<Equivalence>>,
    /// For each pass, what its values for variables have made of the proof's terms so far.
    substitutions: Map<PassId, Map<ProofNode, Operand>>,
    /// The simpler operands of each [`Task::GcdRewrite`].
    pub gcd_rewrites: Vec<[Number; 2]>,
}

impl<'a> Statements<'a> {
    pub fn new(meanings: Meanings<'a>) -> Self {
        Self {
            meanings,
            originals: Originals::default(),
            equivalences: Map::default(),
            substitutions: Map::default(),
            gcd_rewrites: Vec::new(),
        }
    }

    pub fn evidence(&self) -> Evidence<'a> {
        self.meanings.evidence
    }

    pub fn draft(&mut self) -> &mut Draft<'a> {
        &mut self.meanings.draft
    }

    pub fn steps(&mut self) -> &mut Steps<'a> {
        &mut self.draft().prover.steps
    }

    pub fn store(&mut self) -> &mut Store<'a> {
        self.draft().store()
    }

    /// A term of the user's, as the checker reads it.
    pub fn original(&mut self, term: Term) -> Operand {
        self.originals.get(term, self.meanings.evidence.terms, self.meanings.draft.store())
    }

    /// What a term of the user's became in the graph.
    pub fn translation(&self, term: Term) -> &'a Expr {
        self.evidence().translator.recall(term).expect("a recorded translation keeps all its terms")
    }

    /// The step that says that a clause of the trace holds.
    pub fn clause(&mut self, clause: TracedClause) -> StepId {
        if let Some(known) = self.draft().find(Task::Clause(clause)) {
            return known;
        }
        let literals: Vec<_> =
            self.evidence().trace.lits(clause).iter().map(|&lit| self.meanings.lit(lit)).collect();
        self.draft().state(Task::Clause(clause), literals)
    }

    /// The step that says that `formula` holds.
    pub fn fact(&mut self, formula: Formula) -> StepId {
        let meaning = self.meanings.formula(formula);
        self.draft().state(Task::Fact(formula), [meaning])
    }

    /// The values that a pass has given to variables.
    pub fn values(&mut self, pass: PassId) -> Vec<Binding> {
        let PassKind::Instance(bindings) = &self.evidence().record.pass(pass).kind else { return Vec::new() };
        let mut values = Vec::new();
        for binding in bindings {
            if let Some(variable) = self.meanings.node(binding.variable).number().as_node() {
                values.push(Binding { variable, value: self.meanings.number(&binding.value) });
            }
        }
        values
    }

    /// `operand` with the values of `pass` for its variables, as the checker puts them in: without simplifying.
    pub fn with_values(&mut self, operand: &Operand, pass: PassId) -> Operand {
        if !self.substitutions.contains_key(&pass) {
            let values = self.values(pass).into_iter();
            let images =
                values.map(|Binding { variable, value }| (variable, Operand::Number(value))).collect();
            self.substitutions.insert(pass, images);
        }
        self.meanings.draft.store().substitute(operand, self.substitutions.entry(pass).or_default())
    }

    pub fn equivalence(&mut self, subject: Subject) -> Rc<Equivalence> {
        if let Some(known) = self.equivalences.get(&subject) {
            return known.clone();
        }
        let [before, after] = self.sides(subject);
        let forward = Task::Equivalence(subject, Direction::Forward);
        let backward = Task::Equivalence(subject, Direction::Backward);
        let draft = self.draft();
        let steps = match (&before, &after) {
            _ if before == after => Vec::new(),
            (&Operand::Prop(before), &Operand::Prop(after)) => {
                vec![draft.state(forward, [!before, after]), draft.state(backward, [before, !after])]
            }
            _ => {
                let equation = draft.store().equal(before.number(), after.number());
                vec![draft.state(forward, [equation])]
            }
        };
        let equivalence = Rc::new(Equivalence { before, after, steps });
        self.equivalences.insert(subject, equivalence.clone());
        equivalence
    }

    /// The subject and its image.
    fn sides(&mut self, subject: Subject) -> [Operand; 2] {
        match subject {
            Subject::Term(term) => [self.original(term), self.meanings.expr(self.translation(term))],
            Subject::Node(pass, node) => {
                let own = self.meanings.node(node);
                let image = match self.evidence().record.pass(pass).images.get(&node) {
                    Some(image) => self.meanings.expr(image),
                    None => own.clone(),
                };
                [self.with_values(&own, pass), image]
            }
        }
    }

    /// The step that says that a formula implies its image, or the converse. There is none if they are the same.
    pub fn implication(&mut self, subject: Subject, direction: Direction) -> Option<StepId> {
        let steps = &self.equivalence(subject).steps;
        match direction {
            Direction::Forward => steps.first().copied(),
            Direction::Backward => steps.get(1).copied(),
        }
    }

    /// The same for what `pass` has made of `formula`, which may be negated.
    pub fn rewriting(&mut self, formula: Formula, pass: PassId, direction: Direction) -> Option<StepId> {
        self.implication(Subject::Node(pass, formula.node()), direction.signed(formula.is_positive()))
    }

    /// Lets `plan` take an equivalence for granted, so that the prover need not look into either side.
    pub fn grant(&mut self, subject: Subject, plan: &mut Plan) {
        let equivalence = self.equivalence(subject);
        plan.hints.extend(&equivalence.steps);
        plan.boundary.extend(equivalence.before.nodes().chain(equivalence.after.nodes()));
    }
}
