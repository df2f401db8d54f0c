//! The clauses of the trace, the facts that its roots come from, and the invariants of nodes.

use super::certifier::{Certifier, Task};
use super::equivalences::Subject;
use super::meanings::Item;
use crate::base::Stop;
use crate::graph::node::{Formula, NodeId, Shape};
use crate::graph::record::{Claim, Origin, PassId, PassKind};
use crate::num::Linear;
use crate::proof::tuning::FEW_BOUNDS;
use crate::proof::{
    ARITHMETIC, Head, Justification, Plan, Prop, STRUCTURAL, StepId, UP_TO_TWO_LEVELS, WITH_UNFOLDING,
    WITHOUT_UNFOLDING,
};
use crate::sat::TracedClause;
use crate::solver::queries::recursion::defines_gcd;
use crate::theory::LemmaKind;

impl<'a> Certifier<'a> {
    pub fn clause(&mut self, clause: TracedClause) -> StepId {
        self.pending(Task::Clause(clause), |own| {
            own.trace.lits(clause).iter().map(|&lit| own.lit(lit)).collect()
        })
    }

    pub fn fact(&mut self, formula: Formula) -> StepId {
        self.pending(Task::Fact(formula), |own| vec![own.formula(formula)])
    }

    /// The rule of a step that needs no search, because the trace has its hints.
    pub fn by_hints(&mut self, task: Task) -> Option<Justification> {
        let Task::Clause(clause) = task else { return None };
        let hints = Some(self.trace.hints(clause)).filter(|hints| !hints.is_empty())?;
        Some(Justification::Propagate(hints.iter().map(|&hint| self.clause(hint)).collect()))
    }

    fn claim(&self, clause: TracedClause) -> Option<&'a Claim> {
        self.trace.label_of(clause).map(|label| &self.record.claims[label as usize])
    }

    pub fn kind_of_clause(&self, clause: TracedClause) -> &'static str {
        match self.claim(clause) {
            None | Some(Claim::Root(_)) => "theory",
            Some(Claim::Instance { .. }) => "quantifier",
            Some(Claim::Lemma(kind, _)) => match kind {
                LemmaKind::GcdTest | LemmaKind::GomoryCut => "cut",
                LemmaKind::OracleConflict => "oracle",
                LemmaKind::Tangent | LemmaKind::Order | LemmaKind::PolynomialConflict => "product",
                LemmaKind::Size | LemmaKind::Quotient | LemmaKind::Cases | LemmaKind::DivisorGap => {
                    "divisibility"
                }
                _ => "theory",
            },
        }
    }

    pub fn prove_clause(&mut self, clause: TracedClause, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        let is_atom = |literal: &Prop| {
            matches!(self.prover.steps.terms.head(literal.node()), Head::NonNegative | Head::Zero)
        };
        match self.claim(clause) {
            None if goal.iter().all(is_atom) => match *goal {
                [bound] if let Some(step) = self.prove_range(bound)? => Ok(Some(step)),
                _ => self.prover.prove_atoms(goal),
            },
            None => self.prover.prove(goal, &Plan::default(), WITH_UNFOLDING),
            Some(Claim::Root(formula)) => {
                let hints = vec![self.fact(*formula)];
                self.prover.prove(goal, &Plan { hints, ..Plan::default() }, WITH_UNFOLDING)
            }
            Some(Claim::Lemma(kind, split)) => self.prove_lemma(*kind, split.as_ref(), goal),
            Some(&Claim::Instance { quantifier, is_skolem, pass }) => {
                let hints = self.instance(quantifier, pass, is_skolem);
                let boundary = goal.iter().map(|literal| literal.node()).chain([Prop::TRUE.node()]).collect();
                self.prover.prove(goal, &Plan { hints, boundary, ..Plan::default() }, STRUCTURAL)
            }
        }
    }

    /// The steps from a quantifier to the image of its body in `pass`, or the other way.
    fn instance(&mut self, quantifier: NodeId, pass: PassId, is_skolem: bool) -> Vec<StepId> {
        let (own, body) = (self.node(quantifier).prop().node(), self.core.graph[quantifier].formulas[0]);
        let values = self.values(pass).into_iter().map(|binding| binding.value).collect();
        let axiom =
            if is_skolem { self.prover.steps.skolem(own) } else { self.prover.steps.instance(own, values) };
        self.implication(Subject::Node(pass, body.node()), is_skolem == body.is_positive())
            .into_iter()
            .chain([axiom])
            .collect()
    }

    fn prove_lemma(
        &mut self,
        kind: LemmaKind,
        split: Option<&Linear>,
        goal: &[Prop],
    ) -> Result<Option<StepId>, Stop> {
        let is_cut = matches!(kind, LemmaKind::GcdTest | LemmaKind::GomoryCut);
        let splits = Vec::from_iter(
            split.map(|form| self.inequality(form, if is_cut { Item::Var } else { Item::Node })),
        );
        let mut plan = Plan { splits, ..Plan::default() };
        match kind {
            LemmaKind::Array | LemmaKind::Datatype => plan.hints = self.prover.member_axioms(goal),
            LemmaKind::Tangent | LemmaKind::Order => {
                plan.hints = self.prover.product_axioms(goal, &plan.splits)
            }
            _ => {}
        }
        if matches!(
            kind,
            LemmaKind::Array | LemmaKind::Datatype | LemmaKind::Congruence | LemmaKind::Distinct
        ) {
            return self.prover.prove(goal, &plan, STRUCTURAL);
        } else if (is_cut || !plan.hints.is_empty())
            && let Some(step) = self.prover.prove(goal, &plan, WITHOUT_UNFOLDING)?
        {
            return Ok(Some(step));
        }
        let hints = if kind == LemmaKind::OracleConflict { self.bounds() } else { Vec::new() };
        self.prover.prove(goal, &Plan { hints, ..Plan::default() }, ARITHMETIC)
    }

    /// The asserted bounds of constants, if they are few. The oracle's conflict may leave out those that make it finite.
    fn bounds(&mut self) -> Vec<StepId> {
        let graph = &self.core.graph;
        let roots = self
            .record
            .claims
            .iter()
            .map_while(|claim| if let Claim::Root(formula) = claim { Some(*formula) } else { None });
        let is_bound = |root: &Formula| {
            graph[root.node()].shape == Shape::NonNegative && graph[root.node()].children().count() == 1
        };
        let bounds: Vec<Formula> = roots.filter(is_bound).take(FEW_BOUNDS + 1).collect();
        bounds.iter().filter(|_| bounds.len() <= FEW_BOUNDS).map(|&bound| self.fact(bound)).collect()
    }

    /// Whether `formula` is the axiom of a recursive function that the solver has found to be the gcd.
    pub fn is_recognised_gcd(&self, formula: Formula) -> bool {
        matches!(self.record.origins.get(&formula), Some(&Origin::Asserted(term)) if defines_gcd(self.terms, term))
    }

    pub fn prove_fact(&mut self, formula: Formula, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        let hints = match self.record.origins.get(&formula) {
            _ if self.is_recognised_gcd(formula) => return Ok(None),
            Some(&Origin::Asserted(term)) => {
                let original = self.original(term).prop();
                self.implication(Subject::Term(term), true)
                    .into_iter()
                    .chain([self.prover.steps.assume(original)])
                    .collect()
            }
            Some(&Origin::Rewritten(before, pass)) => self
                .implication(Subject::Node(pass, before.node()), before.is_positive())
                .into_iter()
                .chain([self.fact(before)])
                .collect(),
            Some(&Origin::Witnessed(quantifier, pass)) => {
                [self.instance(quantifier, pass, true), vec![self.fact(Formula::of(quantifier))]].concat()
            }
            Some(Origin::Follows(facts)) => facts.iter().map(|&fact| self.fact(fact)).collect(),
            None => Vec::new(),
        };
        self.prove(goal, hints)
    }

    /// A divisor is positive by its shape, or else by the signs that have simplified it.
    pub fn prove_invariant(&mut self, node: NodeId, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        self.prover.oldest_unproved = self.node(node).number().as_node();
        if let Some(step) = self.prover.prove(goal, &Plan::default(), UP_TO_TWO_LEVELS)? {
            return Ok(Some(step));
        }
        // The node may have come from a later substitution, so it is the facts' images that speak of it.
        let (mut facts, mut latest) = (Vec::new(), Vec::<Formula>::new());
        for pass in &self.record.passes {
            match &pass.kind {
                PassKind::Signs(sources) => latest.extend(sources),
                PassKind::Substitution => {
                    for fact in &mut latest {
                        let image = pass
                            .images
                            .get(&fact.node())
                            .map(|image| image.formula().signed(fact.is_positive()));
                        facts.extend(
                            image
                                .filter(|image| self.record.origins.contains_key(image))
                                .map(|image| std::mem::replace(fact, image)),
                        );
                    }
                }
                PassKind::Instance(_) => {}
            }
        }
        // A fact about the node itself, or a later one, might rest on this very invariant.
        let graph = &self.core.graph;
        let is_older = |fact: &Formula| graph[fact.node()].children().all(|child| child < node);
        let hints = facts.into_iter().chain(latest).filter(is_older).map(|fact| self.fact(fact)).collect();
        self.prove(goal, hints)
    }
}
