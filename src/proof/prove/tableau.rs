//! A prover for one small clause. It supposes that the clause is false, and propagates through the hints. A formula that
//! becomes true brings in its axioms, as do its terms, down to some depth. Once all clauses are satisfied, the true
//! atoms go to the theories, cheap to costly, and their lemmas join the clauses.

use super::congruence::{applications, congruences};
use super::linear::{Relation, constraint, refute_linear};
use crate::base::{Context, Map, Set, Stop};
use crate::num::{Poly, Var};
use crate::proof::calculus::steps::{StepId, Steps};
use crate::proof::calculus::terms::{Head, Operand, Prop};
use crate::proof::refute::conjunction::refute_conjunction;
use crate::proof::tuning::{Effort, FEW_DISEQUATIONS, FEW_OPERANDS, MAX_NESTING, STRUCTURAL};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// What the caller knows of how a clause follows.
#[derive(Debug, Default)]
pub struct Plan {
    pub hints: Vec<StepId>,
    /// If there are any, the depth is counted from these nodes on. All above them is unfolded.
    pub boundary: Set<Var>,
    /// Equations, each with a polynomial to multiply it by.
    pub multiples: Vec<(Prop, Poly)>,
    /// Formulas to split on.
    pub splits: Vec<Prop>,
}

pub struct Prover<'a> {
    pub steps: Steps<'a>,
    /// Unit clauses that hold of a node in this problem, such as that a remainder has a positive divisor.
    pub invariants: Map<Var, Vec<StepId>>,
    /// The invariants of this node and of later ones may not be used, since one of them is being proved.
    pub oldest_unproved: Option<Var>,
    /// The divisions whose twins, by the negated divisor, the tableau at hand has.
    pub(super) mirrored: Set<Var>,
    /// Whether the premises of an enumeration are being proved, which must not take another.
    pub(in crate::proof) is_enumerating: bool,
    /// How many journals are being replayed.
    pub(in crate::proof) nesting: usize,
    pub cx: &'a Context,
}

impl<'a> Prover<'a> {
    pub fn new(steps: Steps<'a>, cx: &'a Context) -> Self {
        Self {
            steps,
            invariants: Map::default(),
            oldest_unproved: None,
            mirrored: Set::default(),
            is_enumerating: false,
            nesting: 0,
            cx,
        }
    }

    /// Like [`Self::prove`], for a clause of atoms that is most likely one of the simplex.
    pub fn prove_atoms(&mut self, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        let facts: Vec<Prop> = goal.iter().map(|&literal| !literal).collect();
        refute_linear(&mut self.steps, &facts, &[], self.cx)?
            .map_or_else(|| self.prove(goal, &Plan::default(), STRUCTURAL), |step| Ok(Some(step)))
    }

    /// A step whose clause is part of `goal`, or is a tautology if `goal` is. Each effort is tried in turn.
    pub fn prove(&mut self, goal: &[Prop], plan: &Plan, efforts: &[Effort]) -> Result<Option<StepId>, Stop> {
        for &effort in efforts {
            self.mirrored.clear();
            let mut tableau = Tableau { prover: self, goal, plan, effort, state: State::default() };
            if let Some(step) = tableau.run()? {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }
}

/// When a clause that is not yet satisfied is split on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Duty {
    Never,
    /// While this formula is true.
    While(Prop),
}

struct Clause {
    step: StepId,
    duty: Duty,
    /// Where to look first for a literal that is not false.
    cursor: usize,
}

/// The depth of a node that is above the boundary.
const UNCOUNTED: u32 = u32::MAX;

#[derive(Default)]
struct State {
    clauses: Vec<Clause>,
    known: Set<StepId>,
    /// By literal, the clauses that have it.
    occurrences: Map<Prop, SmallVec<[usize; 2]>>,
    /// Clauses that may have become units.
    suspects: VecDeque<usize>,
    /// The true literals in order, each with its reason unless it is supposed. Those against the goal come first.
    trail: Vec<(Prop, Option<StepId>)>,
    places: Map<Var, usize>,
    supposed_by_goal: usize,
    /// How much of the trail has been unfolded.
    unfolded: usize,
    /// How many levels are still to be unfolded from each node.
    depths: Map<Var, u32>,
    /// The terms whose axioms are in, oldest first.
    terms: Vec<Var>,
    /// The equations that are only there for congruence.
    idle: Set<Prop>,
}

struct Tableau<'a, 'b> {
    prover: &'a mut Prover<'b>,
    goal: &'a [Prop],
    plan: &'a Plan,
    effort: Effort,
    state: State,
}

impl State {
    fn value(&self, literal: Prop) -> Option<bool> {
        self.places.get(&literal.node()).map(|&place| self.trail[place].0 == literal)
    }

    fn assign(&mut self, literal: Prop, reason: Option<StepId>) {
        self.places.insert(literal.node(), self.trail.len());
        self.trail.push((literal, reason));
        self.suspects.extend(self.occurrences.get(&!literal).into_iter().flatten());
    }
}

impl Tableau<'_, '_> {
    fn run(&mut self) -> Result<Option<StepId>, Stop> {
        for literal in [Prop::FALSE].iter().chain(self.goal) {
            match self.state.value(*literal) {
                Some(true) => return Ok(Some(self.prover.steps.propagate([*literal, !*literal], []))),
                Some(false) => {}
                None => self.state.assign(!*literal, None),
            }
        }
        self.state.supposed_by_goal = self.state.trail.len();
        let depth = if self.plan.boundary.is_empty() { self.effort.depth } else { UNCOUNTED };
        self.goal.iter().for_each(|literal| self.allow(literal.node(), depth));
        self.plan.hints.iter().for_each(|&hint| _ = self.add(hint, Duty::While(Prop::TRUE), depth));
        self.shorten_long_conjunctions();
        loop {
            self.prover.cx.tick(8)?;
            if let Some(conflict) = self.propagate() {
                if let Some(done) = self.learn(conflict) {
                    return Ok(Some(done));
                }
            } else if let Some(&(literal, _)) = self.state.trail.get(self.state.unfolded) {
                self.state.unfolded += 1;
                self.unfold(literal);
            } else if !self.decide() && !self.consult_theories()? {
                return Ok(None);
            }
        }
    }

    /// A long conjunction is mostly there for one of its parts, which is then in the goal.
    fn shorten_long_conjunctions(&mut self) {
        let units = self
            .plan
            .hints
            .iter()
            .filter_map(|&hint| <[Prop; 1]>::try_from(&self.prover.steps[hint].clause[..]).ok());
        let facts: Vec<Prop> = units
            .flatten()
            .chain(self.goal.iter().map(|&literal| !literal))
            .filter(|fact| fact.is_positive())
            .collect();
        for fact in facts {
            let node = self.prover.steps.terms.node(fact.node()).clone();
            for literal in
                self.goal.iter().filter(|_| node.head == Head::And && node.operands.len() > FEW_OPERANDS)
            {
                if let Ok(place) = node.operands.binary_search_by_key(literal, Operand::prop) {
                    let axiom = self.prover.steps.define(fact.node(), place);
                    self.add(axiom, Duty::Never, 0);
                }
            }
        }
    }

    fn allow(&mut self, node: Var, depth: u32) {
        let depth = if self.plan.boundary.contains(&node) { depth.min(self.effort.depth) } else { depth };
        if depth > 0 {
            let known = self.state.depths.entry(node).or_default();
            *known = depth.max(*known);
        }
    }

    /// Adds a clause whose formulas may be unfolded so deep, and tells whether it is new.
    fn add(&mut self, step: StepId, duty: Duty, depth: u32) -> bool {
        let is_new = self.state.known.insert(step);
        if is_new {
            let number = self.state.clauses.len();
            for place in 0..self.prover.steps[step].clause.len() {
                let literal = self.prover.steps[step].clause[place];
                self.state.occurrences.entry(literal).or_default().push(number);
                self.allow(literal.node(), depth);
            }
            self.prover.cx.spend(4 * self.prover.steps[step].clause.len());
            self.state.clauses.push(Clause { step, duty, cursor: 0 });
            self.state.suspects.push_back(number);
        }
        is_new
    }

    /// Gives a clause that is false, if it meets one.
    fn propagate(&mut self) -> Option<StepId> {
        while let Some(number) = self.state.suspects.pop_front() {
            let Clause { step, cursor, .. } = self.state.clauses[number];
            let literals = &self.prover.steps[step].clause;
            let mut open = (cursor..literals.len())
                .chain(0..cursor)
                .filter(|&place| self.state.value(literals[place]) != Some(false));
            let Some(first) = open.next() else { return Some(step) };
            let is_unit = self.state.value(literals[first]).is_none()
                && open.all(|other| literals[other] == literals[first]);
            self.state.clauses[number].cursor = first;
            if is_unit {
                self.state.assign(literals[first], Some(step));
            }
        }
        None
    }

    /// Derives the clause of the suppositions behind a conflict. That is the answer if all are the goal's, and
    /// otherwise undoes the last of them.
    fn learn(&mut self, conflict: StepId) -> Option<StepId> {
        let (steps, state) = (&mut self.prover.steps, &mut self.state);
        let (mut used, mut hints, mut clause, mut last) =
            (vec![false; state.trail.len()], vec![conflict], Vec::new(), 0);
        steps[conflict].clause.iter().for_each(|literal| used[state.places[&literal.node()]] = true);
        for (place, &(literal, reason)) in state.trail.iter().enumerate().rev() {
            match reason.filter(|_| used[place]) {
                Some(reason) => {
                    steps[reason].clause.iter().for_each(|other| used[state.places[&other.node()]] = true);
                    hints.push(reason);
                }
                None if used[place] => {
                    clause.push(!literal);
                    last = last.max(place);
                }
                None => {}
            }
        }
        self.prover.cx.spend(state.trail.len());
        let learned =
            if hints.len() == 1 { conflict } else { steps.propagate(clause, hints.into_iter().rev()) };
        if last < state.supposed_by_goal {
            return Some(learned);
        }
        state.trail.drain(last..).for_each(|(literal, _)| _ = state.places.remove(&literal.node()));
        state.unfolded = state.unfolded.min(last);
        self.add(learned, Duty::Never, 0);
        self.state.suspects = (0..self.state.clauses.len()).rev().collect();
        self.prover.cx.spend(self.state.clauses.len());
        None
    }

    fn unfold(&mut self, literal: Prop) {
        let Some(&depth) = self.state.depths.get(&literal.node()) else { return };
        let below = |depth: u32| if depth == UNCOUNTED { depth } else { depth - 1 };
        for axiom in self.prover.formula_axioms(literal, self.goal) {
            self.add(axiom, Duty::While(literal), below(depth));
        }
        let node = self.prover.steps.terms.node(literal.node()).clone();
        let is_atom = matches!(node.head, Head::Zero | Head::NonNegative);
        let mut stack: Vec<(Var, u32)> =
            node.children().filter(|_| is_atom).map(|term| (term, depth)).collect();
        while let Some((term, depth)) = stack.pop() {
            let is_new = !self.state.depths.contains_key(&term);
            self.allow(term, depth);
            let Some(&depth) = self.state.depths.get(&term).filter(|_| is_new) else { continue };
            self.state.terms.push(term);
            for axiom in self.prover.term_axioms(term, self.effort.decides) {
                self.add(axiom, Duty::While(Prop::TRUE), below(depth));
            }
            let node = self.prover.steps.terms.node(term).clone();
            stack.extend(self.prover.companion(term).map(|companion| (companion, depth)));
            stack.extend(
                node.children()
                    .filter(|_| !matches!(node.head, Head::Ite | Head::Witness(_)))
                    .map(|child| (child, below(depth))),
            );
        }
    }

    /// Supposes a literal, if the plan or a clause asks for one.
    fn decide(&mut self) -> bool {
        let state = &self.state;
        let is_open = |literal: &Prop| state.value(*literal).is_none();
        let unsatisfied = |clause: &Clause| {
            let literals = &self.prover.steps[clause.step].clause;
            let is_due = matches!(clause.duty, Duty::While(formula) if state.value(formula) == Some(true));
            literals
                .iter()
                .copied()
                .find(is_open)
                .filter(|_| is_due && literals.iter().all(|&literal| state.value(literal) != Some(true)))
        };
        self.prover.cx.spend(2 * state.clauses.len());
        let chosen = self
            .plan
            .splits
            .iter()
            .copied()
            .find(is_open)
            .or_else(|| state.clauses.iter().rev().filter(|_| self.effort.decides).find_map(unsatisfied));
        chosen.inspect(|&literal| self.state.assign(literal, None)).is_some()
    }

    fn add_all(&mut self, lemmas: impl IntoIterator<Item = StepId>, duty: Duty) -> bool {
        lemmas.into_iter().filter(|&lemma| self.add(lemma, duty, 0)).count() > 0
    }

    /// Adds lemmas against the true atoms, and tells whether there are any.
    fn consult_theories(&mut self) -> Result<bool, Stop> {
        let (facts, cx): (Vec<Prop>, _) =
            (self.state.trail.iter().map(|pair| pair.0).collect(), self.prover.cx);
        if let Some(lemma) = refute_linear(&mut self.prover.steps, &facts, &self.plan.multiples, cx)? {
            return Ok(self.add(lemma, Duty::Never, 0));
        }
        if self.prover.nesting == 0 && self.effort.decides {
            let nodes = applications(
                &self.prover.steps,
                &facts,
                |node| self.effort.depth > 0 || !self.plan.boundary.contains(&node),
                cx,
            )?;
            let lemmas = congruences(&mut self.prover.steps, &facts, &nodes, cx)?;
            if self.add_all(lemmas, Duty::Never) {
                return Ok(true);
            }
            let axioms: Vec<StepId> =
                nodes.into_iter().flat_map(|node| self.prover.congruence_axioms(node)).collect();
            self.state.idle.extend(axioms.iter().flat_map(|&axiom| &self.prover.steps[axiom].clause).filter(
                |&&literal| {
                    self.prover.steps.terms.head(literal.node()) == Head::Zero
                        && self.prover.steps.terms.node(literal.node()).poly(0).varying().len() > 1
                },
            ));
            if self.add_all(axioms, Duty::Never) {
                return Ok(true);
            }
        }
        let terms = &self.prover.steps.terms;
        let apart = |fact: &Prop| {
            constraint(terms, *fact)
                .filter(|found| found.0 == Relation::NonZero && !terms.is_object(&found.1))
        };
        let disequations: Vec<(Prop, bool)> =
            facts.iter().filter_map(|fact| Some((*fact, terms.is_real(&apart(fact)?.1)))).collect();
        let is_few = disequations.len() <= FEW_DISEQUATIONS || self.effort.budget == 0;
        let axioms: Vec<(Prop, StepId)> = disequations
            .into_iter()
            .filter(|pair| self.effort.decides && (is_few || pair.1))
            .map(|pair| (pair.0, self.prover.steps.define(pair.0.node(), 0)))
            .collect();
        if axioms.into_iter().filter(|&(fact, axiom)| self.add(axiom, Duty::While(fact), 0)).count() > 0 {
            return Ok(true);
        } else if self.effort.budget == 0 || self.prover.nesting >= MAX_NESTING {
            return Ok(false);
        }
        let facts: Vec<Prop> = facts.into_iter().filter(|fact| !self.state.idle.contains(fact)).collect();
        let lemma = refute_conjunction(self.prover, &facts, &self.state.terms, self.effort.budget)?;
        Ok(self.add_all(lemma, Duty::Never))
    }
}
