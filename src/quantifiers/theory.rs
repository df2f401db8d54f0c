//! Quantifiers as a theory of the search. Every quantifier is an atom `exists x. p(x)`, and the final check looks at
//! those that the assignment needs.
//!
//! - One that is true gets the lemma that `p(c)` holds for a new constant `c`, its *witness*.
//! - One that is false is a *universal*. It gets *instances*, the lemmas `not p(t)`, for the terms `t` that match its
//!   patterns (see `pattern.rs`). The instances that one final check sends are a *round*.
//!
//! A final check may not add nodes, so it only *promises* these lemmas, and builds them when the search asks for them.
//!
//! An instance makes new terms, which may match patterns in turn, and so on for ever: with the pattern `f(x)`,
//! `forall x. f(x) < f(g(x))` leads from `f(a)` to `f(g(a))` to `f(g(g(a)))`. That is a *matching loop*. To keep one
//! from crowding out the rest, each term has a *generation*. The user's terms are of generation 0, and an instance is
//! one generation later than the terms that it matched. Early generations go first.

use super::instantiate::{instantiate, skolemise};
use super::matching::{Match, Matcher};
use super::pattern::Triggers;
use super::triggers::choose_triggers;
use super::tuning::{
    BASE_INSTANCES, CALLS_PER_INSTANCE, EAGER_GENERATIONS, FAIR_SHARE, LAST_GENERATION, MAX_INSTANCES,
    PAUSE_PER_GENERATION,
};
use crate::base::{Context, Counter, IdVec, Map, Set, Stop};
use crate::graph::{Form, Formula, NodeId, Rewriter, Shape};
use crate::num::Int;
use crate::sat::{Lit, Sat};
use crate::theory::{
    Assignment, Doubt, Encoding, FinalCheck, Job, Lemma, LemmaKind, LemmaQueue, Literal, NeededAtom, Point,
    Promise, ProofHint, Role, Scheduler, Theory,
};

/// `(exists x. p(x))  =>  p(c)`, for a new constant `c`.
pub const SKOLEM: LemmaKind = LemmaKind { name: "Skolem", role: Role::Constraint };
/// `not (exists x. p(x))  =>  not p(t)`, for any term `t`.
pub const INSTANCE: LemmaKind = LemmaKind { name: "instance", role: Role::Constraint };

/// Making a round of instances while a later theory has work to do.
const ROUND: Job = Job("round of instances");

/// A quantifier whose negation occurs in some clause, so that it may need instances.
#[derive(Debug)]
struct Universal {
    triggers: Triggers,
    /// The terms of each instance that it has had, oldest first.
    instances: Vec<Vec<Form>>,
}

/// What a lemma puts in place of the variables of its quantifier.
#[derive(Debug)]
enum Values {
    /// New constants, for a quantifier that is true.
    Witnesses,
    /// These terms, for a universal.
    Terms(Vec<Form>),
}

/// A lemma that is still to be built.
#[derive(Debug)]
struct Promised {
    quantifier: NodeId,
    /// The true literal of the quantifier, or of its negation.
    premise: Lit,
    values: Values,
    /// The generation of the nodes that the lemma will make.
    generation: u32,
}

/// Terms for the variables of a universal that it has not had yet.
struct NewInstance {
    terms: Vec<Form>,
    generation: u32,
}

/// An instance that competes for a place in a round.
struct Ranked {
    /// Its generation, plus a delay if its universal has had many instances. The least goes first.
    priority: u32,
    instance: Promised,
}

/// The nodes from `first` on are of this generation, until the next such entry.
#[derive(Clone, Copy, Debug)]
struct GenerationStart {
    first: NodeId,
    generation: u32,
}

/// How much there was when a scope opened.
#[derive(Clone, Copy, Debug)]
struct Scope {
    registered: usize,
    witnessed: usize,
    instantiated: usize,
    generations: usize,
}

/// The theory of quantifiers. Its lists that go oldest first are there so that closing a scope can take entries back.
#[derive(Debug, Default)]
pub struct Quantifiers {
    universals: Map<NodeId, Universal>,
    /// The keys of `universals`, oldest first.
    registered: Vec<NodeId>,
    /// The quantifiers that have had the lemma with their witnesses.
    has_witnesses: Set<NodeId>,
    /// The members of `has_witnesses`, oldest first.
    witnessed: Vec<NodeId>,
    /// The universal of each instance, oldest first.
    instantiated: Vec<NodeId>,
    /// Where the generation changes, in increasing order of nodes.
    generations: Vec<GenerationStart>,
    /// How many instances the rounds of this search have made.
    instances_made: usize,
    /// The lemmas that have been promised since the last final check began.
    promised: IdVec<Promise, Promised>,
    scopes: Vec<Scope>,
}

impl Quantifiers {
    /// The generation of `node`. Nodes are numbered as they are made, so it is that of the last start at or before it.
    fn generation(&self, node: NodeId) -> u32 {
        let started = self.generations.partition_point(|start| start.first <= node);
        self.generations[..started].last().map_or(0, |start| start.generation)
    }

    /// Takes note that the nodes from `first` on, which are about to be made, are of this generation.
    fn begin_generation(&mut self, first: NodeId, generation: u32) {
        if self.generations.last().map_or(0, |start| start.generation) != generation {
            self.generations.push(GenerationStart { first, generation });
        }
    }

    /// Promises the instance at `terms` of a universal whose literal `premise` is true. It is for the instances that
    /// counterexamples give, which match no terms and so count as generation 1.
    pub fn send_instance(
        &mut self,
        quantifier: NodeId,
        premise: Lit,
        terms: Vec<Form>,
        lemmas: &mut LemmaQueue,
    ) {
        lemmas.promise(self.promised.push(Promised {
            quantifier,
            premise,
            values: Values::Terms(terms),
            generation: 1,
        }));
    }

    /// The instances of one universal whose values at the point are new, with the earliest generations first. Those of
    /// a generation past [`LAST_GENERATION`] are dropped.
    fn new_instances(
        &self,
        quantifier: NodeId,
        matcher: &Matcher,
        assignment: &Assignment,
        cx: &Context,
    ) -> Result<Vec<NewInstance>, Stop> {
        let Universal { triggers, instances } = &self.universals[&quantifier];
        cx.tick(4 * instances.len() * triggers.variables)?;
        // The point satisfies the old instances, and so it satisfies any other with the same values.
        let values =
            |terms: &Vec<Form>| terms.iter().map(|term| assignment.value(term)).collect::<Vec<Int>>();
        let mut known: Set<Vec<Int>> = instances.iter().map(values).collect();
        let own_generation = self.generation(quantifier);
        let mut found = Vec::new();
        for terms in &triggers.fallback_instances {
            if known.insert(values(terms)) {
                found.push(NewInstance { terms: terms.clone(), generation: own_generation + 1 });
            }
        }
        for pattern in &triggers.patterns {
            matcher.for_each_match(pattern, triggers.variables, cx, |matched: &Match| {
                if known.insert(matched.values()) {
                    let latest = matched
                        .calls
                        .iter()
                        .map(|call| self.generation(call.term))
                        .fold(own_generation, u32::max);
                    found.push(NewInstance { terms: matched.terms(pattern), generation: latest + 1 });
                }
            })?;
        }
        found.retain(|instance| instance.generation <= LAST_GENERATION);
        found.sort_by_key(|instance| instance.generation);
        Ok(found)
    }

    /// Promises the most urgent of the new instances of all the `universals`, as many as one round may have. The others
    /// are dropped, and a later round may find them again.
    fn send_round(
        &mut self,
        universals: &[NeededAtom],
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<(), Stop> {
        let calls = assignment.calls(cx)?;
        let matcher = Matcher::new(assignment, calls, cx)?;
        let mut round: Vec<Ranked> = Vec::new();
        for &NeededAtom { formula, lit: premise } in universals {
            let quantifier = formula.node();
            let old_instances = self.universals[&quantifier].instances.len();
            let new_instances = self.new_instances(quantifier, &matcher, assignment, cx)?;
            for (number, NewInstance { terms, generation }) in (old_instances..).zip(new_instances) {
                let delay = (1 + number / FAIR_SHARE).ilog2();
                let instance = Promised { quantifier, premise, values: Values::Terms(terms), generation };
                round.push(Ranked { priority: generation + delay, instance });
            }
        }
        round.sort_by_key(|ranked| ranked.priority);
        // If even the most urgent instance is late, this may be a matching loop, so the next rounds are put off.
        let lateness = round.first().map_or(0, |ranked| ranked.priority.saturating_sub(EAGER_GENERATIONS));
        scheduler.decline_offers(ROUND, PAUSE_PER_GENERATION * u64::from(lateness));
        let max_instances = BASE_INSTANCES + calls.all().len() / CALLS_PER_INSTANCE;
        for Ranked { instance, .. } in round.into_iter().take(max_instances) {
            cx.count(Counter::Instances);
            self.instances_made += 1;
            lemmas.promise(self.promised.push(instance));
        }
        Ok(())
    }
}

impl Theory for Quantifiers {
    /// Chooses the patterns of a quantifier whose negation is used, and has the ground terms in them encoded.
    fn register_use(&mut self, formula: Formula, encoding: &mut Encoding) -> Result<(), Stop> {
        let quantifier = formula.node();
        if formula.is_positive() || encoding.graph.shape(quantifier) != Shape::Exists {
            return Ok(());
        }
        let triggers = choose_triggers(encoding.graph, quantifier, encoding.cx)?;
        for term in triggers.ground_forms().into_iter().flat_map(Form::vars) {
            encoding.request_term(term);
        }
        if self.universals.insert(quantifier, Universal { triggers, instances: Vec::new() }).is_none() {
            self.registered.push(quantifier);
        }
        Ok(())
    }

    fn start(&mut self, _: &mut Scheduler) {
        self.instances_made = 0;
    }

    /// Promises witnesses for the true quantifiers that lack them, or else a round of instances. If there is nothing to
    /// send and a universal must hold, the point is unconfirmed, since instances cannot show that it does.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if !assignment.graph.has_quantifiers() {
            return Ok(FinalCheck::Accepted);
        }
        self.promised = IdVec::default();
        let mut universals = Vec::new();
        for &atom in &assignment.conjunction(cx)?.other_atoms {
            let quantifier = atom.formula.node();
            if assignment.graph.shape(quantifier) != Shape::Exists {
                continue;
            }
            if !atom.formula.is_positive() {
                universals.push(atom);
            } else if !self.has_witnesses.contains(&quantifier) {
                let generation = self.generation(quantifier);
                lemmas.promise(self.promised.push(Promised {
                    quantifier,
                    premise: atom.lit,
                    values: Values::Witnesses,
                    generation,
                }));
            }
        }
        // While rounds are put off, this theory pauses, but only if a later theory has work to do. The offer is always
        // declined here, and is made so that the wait grows shorter by one.
        let pauses = scheduler.is_waiting(ROUND, cx)
            && assignment.later_theory_has_work(cx)?
            && !scheduler.offer(ROUND, cx);
        // Matching needs values. Rounded ones will do, since an instance is valid whatever led to it.
        let can_match = assignment.point != Point::Unbuilt && self.instances_made < MAX_INSTANCES;
        if !pauses && can_match && lemmas.is_empty() && !universals.is_empty() {
            self.send_round(&universals, assignment, lemmas, scheduler, cx)?;
        }
        Ok(if !lemmas.is_empty() {
            FinalCheck::Refined
        } else if pauses {
            FinalCheck::Yielded
        } else if universals.is_empty() {
            FinalCheck::Accepted
        } else {
            let nodes = universals.iter().map(|universal| universal.formula.node()).collect();
            FinalCheck::Unconfirmed(Doubt {
                nodes,
                reason: "it must hold for all values, and its instances refute nothing",
            })
        })
    }

    /// Builds `premise => body` with witnesses, or `premise => not body` with the terms of an instance.
    fn build_promised(
        &mut self,
        promise: Promise,
        rewriter: &mut Rewriter,
        _: &mut Sat,
        cx: &Context,
    ) -> Result<Lemma, Stop> {
        self.begin_generation(rewriter.graph.next_id(), self.promised[promise].generation);
        let &Promised { quantifier, premise, ref values, .. } = &self.promised[promise];
        let mut literals = vec![Literal::Known(!premise)];
        let (kind, pass) = if let Values::Terms(terms) = values {
            // If the body is `a and b`, then `not a or not b` goes straight into the clause.
            let body = instantiate(rewriter, quantifier, terms, cx)?;
            literals.extend(
                rewriter.graph.conjuncts(&[body.formula]).into_iter().map(|part| Literal::Formula(!part)),
            );
            (INSTANCE, body.pass)
        } else {
            let body = skolemise(rewriter, quantifier, cx)?;
            literals.push(Literal::Formula(body.formula));
            (SKOLEM, body.pass)
        };
        Ok(Lemma { kind, literals, hint: ProofHint::Pass { source: quantifier, pass } })
    }

    /// Remembers the lemma, so that it is not sent again.
    fn promise_kept(&mut self, promise: Promise) {
        let Promised { quantifier, values, .. } = &mut self.promised[promise];
        if let Values::Terms(terms) = values {
            let terms = std::mem::take(terms);
            self.universals.get_mut(quantifier).expect("a universal is registered").instances.push(terms);
            self.instantiated.push(*quantifier);
        } else if self.has_witnesses.insert(*quantifier) {
            self.witnessed.push(*quantifier);
        }
    }

    fn input_begins(&mut self, first: NodeId) {
        self.begin_generation(first, 0);
    }

    fn push(&mut self) {
        self.scopes.push(Scope {
            registered: self.registered.len(),
            witnessed: self.witnessed.len(),
            instantiated: self.instantiated.len(),
            generations: self.generations.len(),
        });
    }

    /// Forgets the universals, witnesses and instances of the scope, whose clauses go with it.
    fn pop(&mut self, _: usize) {
        let scope = self.scopes.pop().expect("a scope is open");
        for quantifier in self.instantiated.drain(scope.instantiated..) {
            self.universals
                .get_mut(&quantifier)
                .expect("a universal is older than its instances")
                .instances
                .pop();
        }
        for quantifier in self.registered.drain(scope.registered..) {
            self.universals.remove(&quantifier);
        }
        for quantifier in self.witnessed.drain(scope.witnessed..) {
            self.has_witnesses.remove(&quantifier);
        }
        self.generations.truncate(scope.generations);
    }
}
