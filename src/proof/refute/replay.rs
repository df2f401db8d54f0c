//! From the entries of a journal that its contradiction rests on to the steps of a proof.
//!
//! An entry becomes the clause that its premises imply its claim. A discharged supposition becomes one such clause too,
//! by unit propagation through the entries of its case.

use crate::base::{Map, Reasons, Set, Stop};
use crate::nonlinear::prover::journal::{Claim, Derivation, EntryId, Hint, Pages, Witness};
use crate::num::{Monomial, Poly, Var, combinations};
use crate::proof::calculus::steps::StepId;
use crate::proof::calculus::terms::{Head, Number, Prop};
use crate::proof::prove::linear::{Columns, refute_linear};
use crate::proof::prove::tableau::{Plan, Prover};
use crate::proof::tuning::REPLAYING;
use crate::theory::Predicate;

/// Why a constraint that a prover starts from holds.
#[derive(Clone, Copy)]
pub enum Given {
    Hypothesis(Prop),
    /// By this step, or as an identity.
    Axiom(Option<StepId>),
}

/// An entry that has been replayed.
struct Replayed {
    literal: Prop,
    premises: Vec<EntryId>,
    /// There is none for a supposition, or if the clause is a tautology.
    step: Option<StepId>,
    /// Of a divisibility, the divisor and the multiple.
    pair: Option<[Poly; 2]>,
}

struct Replay<'a, 'b> {
    prover: &'a mut Prover<'b>,
    pages: &'a Pages,
    /// The term of each variable, in the scope at hand.
    values: Vec<Poly>,
    scope: Option<usize>,
    /// The terms of the witnesses.
    witnesses: Map<usize, Poly>,
    done: Map<EntryId, Replayed>,
}

/// A step that denies some of the hypotheses among `givens`. The journal's first variables are `monomials`.
pub fn replay(
    prover: &mut Prover,
    pages: Pages,
    monomials: &[Monomial],
    givens: &[Given],
) -> Result<Option<StepId>, Stop> {
    let values = monomials.iter().map(|monomial| Poly::term(monomial.clone(), 1.into())).collect();
    prover.nesting += 1;
    let outcome = Replay {
        prover,
        pages: &pages,
        values,
        scope: None,
        witnesses: Map::default(),
        done: Map::default(),
    }
    .run(givens);
    prover.nesting -= 1;
    outcome
}

impl Replay<'_, '_> {
    fn run(&mut self, givens: &[Given]) -> Result<Option<StepId>, Stop> {
        let (entries, last) = (&self.pages.entries, EntryId::new(self.pages.entries.len() - 1));
        let mut is_used = vec![false; entries.len()];
        is_used[last.index()] = true;
        for (number, entry) in entries.iter().enumerate().rev() {
            match &entry.derivation {
                Derivation::Discharged(parts) if is_used[number] => {
                    parts.iter().for_each(|part| is_used[part.index()] = true)
                }
                Derivation::Follows(premises, _) if is_used[number] => {
                    premises.iter().for_each(|premise| is_used[premise.1.index()] = true)
                }
                _ => {}
            }
        }
        let mut hypotheses = Vec::new();
        for (number, entry) in entries.iter().enumerate().filter(|pair| is_used[pair.0]) {
            self.prover.cx.tick(32)?;
            self.enter(entry.scope);
            let claim = entry.claim.map(|poly| self.term(poly));
            let literal = self.literal(&claim);
            let (premises, step) = match &entry.derivation {
                Derivation::Given(number) => match givens[*number] {
                    Given::Hypothesis(atom) => (hypotheses.push(!atom), (Vec::new(), None)).1,
                    Given::Axiom(step) => (Vec::new(), step),
                },
                Derivation::Supposed => (Vec::new(), None),
                Derivation::Discharged([supposed, end]) => {
                    let (hints, outer) = self.below(*end, *supposed);
                    let clause = outer.iter().map(|premise| !self.done[premise].literal).chain([literal]);
                    (outer.clone(), Some(self.prover.steps.propagate(clause, hints)))
                }
                Derivation::Follows(premises, hints) => {
                    match self.follow(&claim, literal, premises, hints)? {
                        Some(step) => (premises.iter().map(|premise| premise.1).collect(), step),
                        None => return Ok(None),
                    }
                }
            };
            let pair = if let Predicate::Divides(pair) = claim { Some(pair) } else { None };
            self.done.insert(EntryId::new(number), Replayed { literal, premises, step, pair });
        }
        let (hints, _) = self.below(last, EntryId::new(0));
        Ok(Some(self.prover.steps.propagate(hypotheses, hints)))
    }

    /// The steps, in order, of the entries from `first` on that `end` rests on, and the earlier entries that those need.
    fn below(&self, end: EntryId, first: EntryId) -> (Vec<StepId>, Vec<EntryId>) {
        let (mut seen, mut stack) = (Set::default(), vec![end]);
        while let Some(entry) = stack.pop() {
            if seen.insert(entry) && entry >= first {
                stack.extend(&self.done[&entry].premises);
            }
        }
        self.prover.cx.spend(4 * seen.len());
        let mut entries = Vec::from_iter(seen);
        entries.sort_unstable();
        let inner = entries.split_off(entries.partition_point(|&entry| entry < first));
        (inner.iter().filter_map(|entry| self.done[entry].step).collect(), entries)
    }

    /// Gives the variables the terms that they have in `scope`.
    fn enter(&mut self, scope: Option<usize>) {
        let (witnesses, mut chain, mut sides) =
            (&self.pages.witnesses, Vec::new(), [scope, std::mem::replace(&mut self.scope, scope)]);
        while let Some(newer) = sides[0].max(sides[1]).filter(|_| sides[0] != sides[1]) {
            chain.extend((sides[0] > sides[1]).then_some(newer));
            sides[usize::from(sides[0] < sides[1])] = witnesses[newer].2;
        }
        for place in chain.into_iter().rev() {
            let (witness, var, _) = &witnesses[place];
            let term = self.witnesses.get(&place).cloned().unwrap_or_else(|| match witness {
                Witness::Alias(value) => {
                    let value = self.term(value).into();
                    self.prover.steps.terms.apply(Head::Alias, &[&value]).poly
                }
                Witness::Quotient(pair) => self.apply(Head::Quotient, pair),
                Witness::Bezout(part, pair) => self.apply(Head::GcdPart(2 + usize::from(*part)), pair),
            });
            self.values.resize(var.index(), Poly::default());
            self.values.push(self.witnesses.entry(place).or_insert(term).clone());
        }
    }

    fn apply(&mut self, head: Head, pair: &[Poly; 2]) -> Poly {
        let pair = pair.each_ref().map(|poly| self.term(poly));
        self.prover.steps.terms.apply_to(head, pair.each_ref())
    }

    fn term(&mut self, poly: &Poly) -> Poly {
        self.prover.steps.terms.compose(poly, |var| Number::from(self.values[var.index()].clone())).poly
    }

    fn literal(&mut self, claim: &Claim) -> Prop {
        let steps = &mut self.prover.steps;
        match claim {
            Predicate::NonNegative(poly) => steps.terms.non_negative(poly),
            Predicate::Zero(poly) => steps.terms.zero(poly),
            Predicate::NonZero(poly) => !steps.terms.zero(poly),
            Predicate::Divides([divisor, multiple]) => steps.divides(divisor, multiple),
            Predicate::DoesNotDivide([divisor, multiple]) => !steps.divides(divisor, multiple),
            Predicate::Gcd(_) | Predicate::Product(_) => unreachable!("no entry claims these"),
        }
    }

    /// The step of an entry, if it needs one. `None` is a failure.
    fn follow(
        &mut self,
        claim: &Claim,
        literal: Prop,
        premises: &[(usize, EntryId)],
        hints: &[Hint],
    ) -> Result<Option<Option<StepId>>, Stop> {
        let facts: Vec<Prop> =
            premises.iter().map(|premise| self.done[&premise.1].literal).chain([!literal]).collect();
        if facts.contains(&Prop::FALSE) || facts.contains(&literal) {
            return Ok(Some(None));
        }
        let mut plan = Plan::default();
        hints.iter().try_for_each(|hint| self.take_hint(hint, claim, literal, premises, &mut plan))?;
        // An equation that no integers meet is no atom, so its two sides are refuted apart.
        if let Predicate::Zero(poly) = claim
            && literal == Prop::FALSE
        {
            plan.splits.push(self.prover.steps.terms.non_negative(poly));
        }
        if plan.hints.is_empty()
            && let Some(step) =
                refute_linear(&mut self.prover.steps, &facts, &plan.multiples, self.prover.cx)?
        {
            return Ok(Some(Some(step)));
        }
        Ok(self
            .prover
            .prove(&facts.iter().map(|&fact| !fact).collect::<Vec<_>>(), &plan, REPLAYING)?
            .map(Some))
    }

    fn take_hint(
        &mut self,
        hint: &Hint,
        claim: &Claim,
        literal: Prop,
        premises: &[(usize, EntryId)],
        plan: &mut Plan,
    ) -> Result<(), Stop> {
        let entry = |reasons: &Reasons| {
            premises.iter().find(|premise| reasons.contains(premise.0)).map(|premise| premise.1)
        };
        let cx = self.prover.cx;
        match hint {
            Hint::Unfold(var) => {
                for node in self.values[var.index()].vars().collect::<Vec<Var>>() {
                    let count = match self.prover.steps.terms.head(node) {
                        Head::Alias => 1,
                        Head::Quotient => 3,
                        _ => 0,
                    };
                    plan.hints.extend((0..count).map(|number| self.prover.steps.define(node, number)));
                }
            }
            Hint::Times(reasons, factor) => plan.multiples.push((
                entry(reasons).map_or(!literal, |entry| self.done[&entry].literal),
                self.term(factor),
            )),
            Hint::Product(pair) | Hint::Factor(pair) => {
                let (pair, steps) = (pair.each_ref().map(|poly| self.term(poly)), &mut self.prover.steps);
                plan.hints.push(if let Hint::Product(_) = hint {
                    steps.product(pair.each_ref())
                } else {
                    steps.factor(pair.each_ref())
                });
            }
            Hint::Exact(parts) => {
                let parts = parts.each_ref().map(|poly| self.term(poly));
                self.take_exact(parts.each_ref(), plan);
            }
            Hint::Gap(factors, number, ends) => {
                let factors = factors.each_ref().map(|poly| self.term(poly));
                plan.hints.extend(self.prover.steps.gap(factors.each_ref(), number, ends.each_ref(), cx)?);
            }
            Hint::Coprime(poly, prime) => {
                let term = self.term(poly);
                plan.hints.extend(self.prover.steps.coprime(&term, prime, cx)?);
            }
            Hint::Restated(old, reasons, equation) => {
                let ([divisor, multiple], equation, new) =
                    (old.each_ref().map(|poly| self.term(poly)), self.term(equation), claim.forms());
                let cofactor = self.prover.steps.terms.apply_to(Head::Quotient, [&new[1], &new[0]]);
                let change = &(&multiple - &new[1]) - &(&(&divisor - &new[0]) * &cofactor);
                plan.multiples.extend(
                    entry(reasons)
                        .filter(|_| !equation.is_zero())
                        .map(|entry| (self.done[&entry].literal, change.div_rem(&equation).0)),
                );
                self.take_exact([&divisor, &multiple, &cofactor], plan);
            }
            Hint::Combination(parts) => {
                let parts = parts
                    .iter()
                    .filter_map(|(reasons, row, factor)| {
                        Some((entry(reasons)?, self.term(row), self.term(factor)))
                    })
                    .collect();
                self.take_combination(claim, parts, plan);
            }
            Hint::Lattice => {
                let rows: Vec<(EntryId, Poly)> = premises
                    .iter()
                    .filter_map(|premise| Some((premise.1, self.done[&premise.1].pair.as_ref()?[1].clone())))
                    .collect();
                let mut columns = Columns::default();
                let generators: Vec<_> = rows
                    .iter()
                    .map(|row| &row.1)
                    .chain([&claim.forms()[0]])
                    .map(|poly| columns.form(poly))
                    .collect();
                let factors = combinations(&generators, &[columns.form(&claim.forms()[1])], cx)?
                    .remove(0)
                    .into_iter()
                    .flatten();
                self.take_combination(
                    claim,
                    rows.into_iter()
                        .zip(factors)
                        .map(|((entry, row), factor)| (entry, row, Poly::number(factor)))
                        .collect(),
                    plan,
                );
            }
            Hint::Integral => {}
        }
        Ok(())
    }

    fn take_exact(&mut self, parts @ [divisor, multiple, cofactor]: [&Poly; 3], plan: &mut Plan) {
        let equation = multiple - &(divisor * cofactor);
        if self.prover.steps.terms.zero(&equation) == Prop::FALSE {
            plan.splits.push(self.prover.steps.terms.non_negative(&equation));
        }
        plan.hints.push(self.prover.steps.exact(parts));
    }

    /// Each part is an entry, the polynomial that it speaks of, and a factor for that. For a divisibility, the factors
    /// times the quotients of the parts make the quotient of the claim.
    fn take_combination(&mut self, claim: &Claim, parts: Vec<(EntryId, Poly, Poly)>, plan: &mut Plan) {
        let mut factors: Map<Prop, Poly> = Map::default();
        let (mut rest, mut quotient) = (claim.forms().last().cloned().unwrap_or_default(), Poly::default());
        for (entry, row, factor) in parts {
            let Replayed { literal, pair, .. } = &self.done[&entry];
            rest = &rest - &(&row * &factor);
            let mut equation = row.clone();
            if let Some([divisor, multiple]) = pair {
                let own = self.prover.steps.terms.apply_to(Head::Quotient, [multiple, divisor]);
                let own = if (row == *multiple) == (*divisor == claim.forms()[0]) { own } else { -&own };
                equation = &row - &(&claim.forms()[0] * &own);
                quotient = &quotient + &(&own * &factor);
            }
            // The atom has the equation in its own scale.
            if let Some((_, lead)) = equation.terms().last().filter(|_| literal.node() != Prop::TRUE.node()) {
                let scale =
                    equation.stride().gcd(&equation.constant()) * if lead.is_negative() { -1 } else { 1 };
                let sum = factors.entry(*literal).or_default();
                *sum = &*sum + &(&factor * &scale);
            }
        }
        plan.multiples.extend(factors.into_iter().filter(|pair| !pair.1.is_zero()));
        if let Predicate::Divides([divisor, multiple]) = claim {
            let quotient = if divisor.is_zero() { quotient } else { &quotient + &rest.div_rem(divisor).0 };
            self.take_exact([divisor, multiple, &quotient], plan);
        }
    }
}
