//! Turns a refutation by a prover for integers into proof steps. `builder.rs` calls this once such a prover has
//! succeeded.
//!
//! The prover has logged its deductions in a *journal*. Each *entry* has a claim, which is given, or is supposed for
//! the sake of a case, or follows from earlier entries, its *premises*. The *hypotheses* are the given atoms that are
//! to be refuted. Only the entries that the contradiction rests on are *replayed*, that is, proved.
//!
//! An entry becomes the clause that its premises imply its claim. A supposition that has been refuted becomes one such
//! clause too, by unit propagation through the entries of its case. At the end, unit propagation through all that is
//! left gives the clause that the hypotheses cannot all hold.

use super::hints::{Planner, Premise, Statement};
use super::variables::VariableTerms;
use crate::base::{IdVec, Map, Set, Stop};
use crate::nonlinear::prover::journal::{Derivation, Entry, EntryId, Hint, Pages, TaggedEntry};
use crate::num::{Monomial, Var};
use crate::proof::calculus::{ProofNode, ProofPoly, Prop, StepId, Store};
use crate::proof::prove::{Plan, Prover, refute_linear};
use crate::proof::tuning::REPLAYING;
use crate::theory::Predicate;

/// Why a constraint that a prover starts from holds.
#[derive(Clone, Copy)]
pub enum Given {
    /// It is this true atom, which the refutation is to deny.
    Hypothesis(Prop),
    /// It is the unit clause of this step.
    Axiom(StepId),
    /// It is `0 = 0` once its variables are replaced by their monomials.
    Identity,
}

/// A step that denies some of the hypotheses among `givens`, unless an entry cannot be proved. The last entry of
/// `pages` must be a contradiction, and the journal's first variables stand for `monomials`.
pub fn replay(
    prover: &mut Prover,
    pages: &Pages,
    monomials: &IdVec<Var, Monomial<ProofNode>>,
    givens: &[Given],
) -> Result<Option<StepId>, Stop> {
    let variables = VariableTerms::new(pages, monomials);
    prover.replay_depth += 1;
    let outcome =
        Replay { prover, variables, givens, done: Map::default(), denials: Vec::new() }.run(&pages.entries);
    prover.replay_depth -= 1;
    outcome
}

/// An entry that has been replayed.
struct Replayed {
    statement: Statement,
    premises: Vec<EntryId>,
    /// The step by which the premises imply the claim. There is none for a hypothesis, a supposition or a tautology.
    step: Option<StepId>,
}

/// How the attempt to prove an entry from its premises ends.
enum Inference {
    /// Its clause is a tautology, and needs no step.
    Trivial,
    By(StepId),
    Failed,
}

/// The entries that one entry rests on, on either side of some place in the journal.
struct Support {
    /// The steps of the entries from that place on, in order.
    steps: Vec<StepId>,
    /// The entries before that place that those need.
    earlier: Vec<EntryId>,
}

/// The state of the replay of one journal.
struct Replay<'a, 'b> {
    prover: &'a mut Prover<'b>,
    /// The term of the proof that each of the journal's variables stands for.
    variables: VariableTerms<'a>,
    givens: &'a [Given],
    /// The entries that have been replayed.
    done: Map<EntryId, Replayed>,
    /// The negations of the hypotheses that have been used.
    denials: Vec<Prop>,
}

/// The entries that the last one rests on, itself included, in order.
fn used_entries(entries: &[Entry]) -> Vec<EntryId> {
    let mut is_used: IdVec<EntryId, bool> = vec![false; entries.len()].into();
    is_used[EntryId::new(entries.len() - 1)] = true;
    for id in is_used.ids().rev() {
        if !is_used[id] {
            continue;
        }
        match &entries[id.index()].derivation {
            Derivation::Given(_) | Derivation::Supposed => {}
            Derivation::Discharged { supposed, contradiction } => {
                is_used[*supposed] = true;
                is_used[*contradiction] = true;
            }
            Derivation::Follows { premises, .. } => {
                for premise in premises {
                    is_used[premise.entry] = true;
                }
            }
        }
    }
    is_used.ids().filter(|&id| is_used[id]).collect()
}

/// The formula that says `claim`.
fn literal_of(terms: &mut Store, claim: &Predicate<ProofPoly>) -> Prop {
    match claim {
        Predicate::NonNegative(poly) => terms.non_negative(poly),
        Predicate::Zero(poly) => terms.zero(poly),
        Predicate::NonZero(poly) => !terms.zero(poly),
        Predicate::Divides { divisor, multiple } => terms.divides(divisor, multiple),
        Predicate::DoesNotDivide { divisor, multiple } => !terms.divides(divisor, multiple),
        Predicate::Gcd { .. } | Predicate::Product { .. } => unreachable!("no entry claims these"),
    }
}

impl Replay<'_, '_> {
    /// Replays the entries that the last one rests on, and gives the step that denies the hypotheses among them. Gives
    /// `None` if an entry cannot be proved.
    fn run(mut self, entries: &[Entry]) -> Result<Option<StepId>, Stop> {
        for id in used_entries(entries) {
            self.prover.cx.tick(32)?;
            let Some(replayed) = self.replay_entry(&entries[id.index()])? else { return Ok(None) };
            self.done.insert(id, replayed);
        }
        let whole = self.support(EntryId::new(entries.len() - 1), EntryId::new(0));
        Ok(Some(self.prover.steps.propagate(self.denials, whole.steps)))
    }

    /// Replays an entry all of whose premises have been replayed. Gives `None` if it cannot be proved.
    fn replay_entry(&mut self, entry: &Entry) -> Result<Option<Replayed>, Stop> {
        let terms = &mut self.prover.steps.terms;
        self.variables.enter(terms, entry.scope);
        let claim = entry.claim.map(|poly| self.variables.term(terms, poly));
        let literal = literal_of(terms, &claim);
        let mut replayed =
            Replayed { statement: Statement { claim, literal }, premises: Vec::new(), step: None };
        match &entry.derivation {
            Derivation::Given(number) => match self.givens[*number] {
                Given::Hypothesis(atom) => self.denials.push(!atom),
                Given::Axiom(step) => replayed.step = Some(step),
                Given::Identity => {}
            },
            Derivation::Supposed => {}
            // The claim is the negation of the supposition. Its premises are what the case has used from outside.
            Derivation::Discharged { supposed, contradiction } => {
                let Support { steps, earlier } = self.support(*contradiction, *supposed);
                let clause =
                    earlier.iter().map(|premise| !self.done[premise].statement.literal).chain([literal]);
                replayed.step = Some(self.prover.steps.propagate(clause, steps));
                replayed.premises = earlier;
            }
            Derivation::Follows { premises, hints } => {
                match self.infer(&replayed.statement, premises, hints)? {
                    Inference::Trivial => {}
                    Inference::By(step) => replayed.step = Some(step),
                    Inference::Failed => return Ok(None),
                }
                replayed.premises = premises.iter().map(|premise| premise.entry).collect();
            }
        }
        Ok(Some(replayed))
    }

    /// The entries that `end` rests on, itself included. The premises of an entry before `first` are not followed.
    fn support(&self, end: EntryId, first: EntryId) -> Support {
        let mut seen = Set::default();
        let mut stack = vec![end];
        while let Some(entry) = stack.pop() {
            if seen.insert(entry) && entry >= first {
                stack.extend(&self.done[&entry].premises);
            }
        }
        self.prover.cx.spend(4 * seen.len());
        let mut earlier = Vec::from_iter(seen);
        earlier.sort_unstable();
        let later = earlier.split_off(earlier.partition_point(|&entry| entry < first));
        Support { steps: later.iter().filter_map(|entry| self.done[entry].step).collect(), earlier }
    }

    /// Proves that `conclusion` follows from the entries in `tagged_premises`. Each comes with its *tag*, the number by
    /// which `hints` refer to it.
    fn infer(
        &mut self,
        conclusion: &Statement,
        tagged_premises: &[TaggedEntry],
        hints: &[Hint],
    ) -> Result<Inference, Stop> {
        let premises: Vec<Premise> = tagged_premises
            .iter()
            .map(|TaggedEntry { tag, entry }| Premise { tag: *tag, statement: &self.done[entry].statement })
            .collect();
        // These are the literals that cannot all be true.
        let facts: Vec<Prop> =
            premises.iter().map(|premise| premise.statement.literal).chain([!conclusion.literal]).collect();
        if facts.contains(&Prop::FALSE) || facts.contains(&conclusion.literal) {
            return Ok(Inference::Trivial);
        }
        let cx = self.prover.cx;
        let steps = &mut self.prover.steps;
        let planner = Planner {
            steps,
            variables: &self.variables,
            premises: &premises,
            conclusion,
            plan: Plan::default(),
            cx,
        };
        let plan = planner.plan_for(hints)?;
        // Most entries are a single sum, and need no Boolean search.
        if plan.hints.is_empty()
            && let Some(step) = refute_linear(&mut self.prover.steps, &facts, &plan.multiples, cx)?
        {
            return Ok(Inference::By(step));
        }
        let goal: Vec<Prop> = facts.iter().map(|&fact| !fact).collect();
        Ok(self.prover.prove(&goal, &plan, REPLAYING)?.map_or(Inference::Failed, Inference::By))
    }
}
