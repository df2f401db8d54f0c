//! States the claims that lead from the user's assertions to the clauses of the search.
//!
//! Nothing is proved here. A claim becomes a *pending step*: a proof step that has its clause and no justification yet.
//! The loop in `certifier.rs` proves it later, if the refutation needs it. The provers that it calls come back here for
//! the claims that they want to rest on. Stating a claim twice gives the same step.
//!
//! Most claims say that a *subject* is equivalent to its *image*, which is what the solver made of it. The subject is a
//! term of the user's, whose image is its translation into the graph. Or it is a node of the graph, whose image is what
//! a *pass*, one run of a substitution, made of it. If a pass replaces `x` by `y + 1`, the subject `x >= 1` has the
//! image `y >= 0`, and the two steps are
//!
//! ```text
//! forward:   not (x >= 1) or y >= 0          backward:   x >= 1 or not (y >= 0)
//! ```
//!
//! They need not be valid by themselves, since their proofs may use the assertions, here `x = y + 1`.

use super::draft::{Direction, Draft, GcdRewriteId, Subject, Task};
use super::evidence::Evidence;
use super::meanings::Meanings;
use super::originals::Originals;
use crate::base::{IdVec, Map};
use crate::graph::record::{PassId, PassKind};
use crate::graph::{Expr, Formula};
use crate::proof::calculus::{Binding, Number, Operand, ProofNode, StepId, Steps, Store};
use crate::proof::prove::Plan;
use crate::sat::TracedClause;
use crate::term::Term;
use std::rc::Rc;

/// The claim that a subject is equivalent to its image.
pub struct Equivalence {
    /// The subject, as a term of the proof.
    pub before: Operand,
    /// The image, as a term of the proof.
    pub after: Operand,
    /// For formulas, the forward and then the backward implication. For numbers, the one equation. There is no step if
    /// `before` and `after` are the same term of the proof.
    pub steps: Vec<StepId>,
}

/// The subject of a statement and its image, as terms of the proof.
struct Sides {
    before: Operand,
    after: Operand,
}

/// The proof in the making, with all that it takes to state claims in it. Each prover of a pending step is given this.
pub struct Statements<'a> {
    /// The graph's nodes and the search's literals, as terms of the proof. It owns the evidence and the draft.
    pub meanings: Meanings<'a>,
    /// The user's terms, as terms of the proof.
    originals: Originals,
    /// The equivalences that have been stated.
    equivalences: Map<Subject, Rc<Equivalence>>,
    /// The cache of [`Self::with_values`]: for each pass, what its values have made of the nodes of the proof so far.
    substitutions: Map<PassId, Map<ProofNode, Operand>>,
    /// For each [`Task::GcdRewrite`], the two simpler operands that the gcd was given. `rewrites.rs` adds to this when
    /// it states such a task, and reads it when it proves one.
    pub gcd_rewrites: IdVec<GcdRewriteId, [Number; 2]>,
}

impl<'a> Statements<'a> {
    pub fn new(meanings: Meanings<'a>) -> Self {
        Self {
            meanings,
            originals: Originals::default(),
            equivalences: Map::default(),
            substitutions: Map::default(),
            gcd_rewrites: IdVec::default(),
        }
    }

    /// What the search has kept: the user's terms, the graph, the *record* of the passes, and the *trace* of the
    /// clauses.
    pub fn evidence(&self) -> Evidence<'a> {
        self.meanings.evidence
    }

    /// The proof steps with the tasks of the pending ones, and the prover.
    pub fn draft(&mut self) -> &mut Draft<'a> {
        &mut self.meanings.draft
    }

    /// The proof steps, with a method for each rule of the checker.
    pub fn steps(&mut self) -> &mut Steps<'a> {
        &mut self.draft().prover.steps
    }

    /// The terms of the proof.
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

    /// The step that says that a clause of the Boolean search holds.
    pub fn clause(&mut self, clause: TracedClause) -> StepId {
        if let Some(known) = self.draft().find(Task::Clause(clause)) {
            return known;
        }
        let literals: Vec<_> =
            self.evidence().trace.lits(clause).iter().map(|&lit| self.meanings.lit(lit)).collect();
        self.draft().state(Task::Clause(clause), literals)
    }

    /// The step that says that `formula` holds. It should be a *fact*: a formula that follows from the assertions.
    pub fn fact(&mut self, formula: Formula) -> StepId {
        let meaning = self.meanings.formula(formula);
        self.draft().state(Task::Fact(formula), [meaning])
    }

    /// The values that `pass` gave to the variables of a quantifier, as terms of the proof. Only a pass of the kind
    /// `Instance` gives any: it puts terms or Skolem constants into the body of a quantifier.
    pub fn values(&mut self, pass: PassId) -> Vec<Binding> {
        let PassKind::Instance(bindings) = &self.evidence().record.pass(pass).kind else { return Vec::new() };
        let mut values = Vec::new();
        for binding in bindings {
            let variable = self.meanings.variable(binding.variable);
            values.push(Binding { variable, value: self.meanings.number(&binding.value) });
        }
        values
    }

    /// `operand` with the [values](Self::values) of `pass` in the place of their variables. This is the term that the
    /// checker gets by substituting, with none of the rewriter's simplifications. It states no claim.
    pub fn with_values(&mut self, operand: &Operand, pass: PassId) -> Operand {
        if !self.substitutions.contains_key(&pass) {
            let values = self.values(pass).into_iter();
            let images =
                values.map(|Binding { variable, value }| (variable, Operand::Number(value))).collect();
            self.substitutions.insert(pass, images);
        }
        self.meanings.draft.store().substitute(operand, self.substitutions.entry(pass).or_default())
    }

    /// States that `subject` is equivalent to its image, and gives both sides with the steps.
    pub fn equivalence(&mut self, subject: Subject) -> Rc<Equivalence> {
        if let Some(known) = self.equivalences.get(&subject) {
            return known.clone();
        }
        let Sides { before, after } = self.sides(subject);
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

    /// The subject and its image, as terms of the proof.
    fn sides(&mut self, subject: Subject) -> Sides {
        match subject {
            Subject::Term(term) => {
                Sides { before: self.original(term), after: self.meanings.expr(self.translation(term)) }
            }
            Subject::Node(pass, node) => {
                let own = self.meanings.node(node);
                let image = match self.evidence().record.pass(pass).images.get(&node) {
                    Some(image) => self.meanings.expr(image),
                    // The pass left the node as it was.
                    None => own.clone(),
                };
                // The image has the values in it already. A node such as `x >= 1` is not equivalent to its instance
                // `5 >= 1`, so the subject gets the values too. The claim is then only that simplifying was right.
                Sides { before: self.with_values(&own, pass), after: image }
            }
        }
    }

    /// The step that says that `subject` implies its image, or backwards, the converse. The subject must be a formula.
    /// Gives `None` if the two are the same formula of the proof, so that no step is needed.
    pub fn implication(&mut self, subject: Subject, direction: Direction) -> Option<StepId> {
        let Equivalence { before, steps, .. } = &*self.equivalence(subject);
        debug_assert!(matches!(before, Operand::Prop(_)));
        match direction {
            Direction::Forward => steps.first().copied(),
            Direction::Backward => steps.get(1).copied(),
        }
    }

    /// The step that says that `formula` implies what `pass` made of it, or backwards, the converse. Gives `None` if
    /// the two are the same formula of the proof.
    pub fn rewriting(&mut self, formula: Formula, pass: PassId, direction: Direction) -> Option<StepId> {
        // Steps are stated for nodes. If `formula` negates its node, `not a => not b` is the node's step `b => a`.
        let direction = direction.reversed_unless(formula.is_positive());
        self.implication(Subject::Node(pass, formula.node()), direction)
    }

    /// States that `subject` is equivalent to its image, and lets the proof that follows `plan` take that for granted.
    /// The prover starts with the steps among its clauses. Both sides join the boundary of the plan, below which the
    /// prover looks only if it must.
    pub fn grant(&mut self, subject: Subject, plan: &mut Plan) {
        let equivalence = self.equivalence(subject);
        plan.hints.extend(&equivalence.steps);
        plan.boundary.extend(equivalence.before.nodes().chain(equivalence.after.nodes()));
    }
}
