//! Quantifiers as a theory of the search: witnesses, rounds of instances, and giving up.

use super::matching::{Binding, Index, Universal};
use super::tuning::{
    EAGER_GENERATIONS, FAIR_SHARE, LAST_GENERATION, MAX_INSTANCES, PAUSE_PER_GENERATION, ROUND_SIZE,
};
use crate::base::{Context, Counter, Map, Set, Stop};
use crate::num::{Int, Linear, Var};
use crate::theory::{Candidate, FinalCheck, LemmaKind, Literal, Point, Sink, Theory};

#[derive(Debug, Default)]
pub struct Quantifiers {
    /// The formulas that are used as universals, oldest first, and their patterns.
    order: Vec<Var>,
    universals: Map<Var, Universal>,
    /// The formulas that have been given witnesses, oldest first and as a set.
    witnessed: Vec<Var>,
    has_witness: Set<Var>,
    /// The values that each universal has had, and the universal of each instance, oldest first.
    instances: Map<Var, Vec<Vec<Linear>>>,
    history: Vec<Var>,
    /// The generation of the terms from each of these on.
    generations: Vec<(Var, u32)>,
    /// The instances of this search.
    made: usize,
    /// The final checks that it will still let pass, so that a matching loop cannot starve the later stages.
    pause: usize,
    scopes: Vec<[usize; 4]>,
}

impl Quantifiers {
    pub fn is_defined(&self, name: Var) -> bool {
        self.universals.contains_key(&name)
    }

    /// Takes note that a formula is used negatively.
    pub fn define(&mut self, name: Var, universal: Universal) {
        self.order.push(name);
        self.universals.insert(name, universal);
    }

    /// Takes note that the terms from `first` on are of this generation.
    pub fn set_generation(&mut self, first: Var, generation: u32) {
        if self.generations.last().map_or(0, |last| last.1) != generation {
            self.generations.push((first, generation));
        }
    }

    /// Takes note that a literal which this theory has sent is now in a clause. A limit may stop one on its way.
    pub fn confirm(&mut self, literal: Literal) {
        match literal {
            Literal::Witnessed(name, _) => {
                self.witnessed.extend(self.has_witness.insert(name).then_some(name))
            }
            Literal::Instance(name, terms, _) => {
                self.history.push(name);
                self.instances.entry(name).or_default().push(terms);
            }
            _ => {}
        }
    }

    fn generation(&self, term: Var) -> u32 {
        self.generations[..self.generations.partition_point(|start| start.0 <= term)]
            .last()
            .map_or(0, |start| start.1)
    }

    /// The instances of `name` whose values are new, each with its generation.
    fn new_instances(
        &self,
        name: Var,
        index: &Index,
        candidate: &dyn Candidate,
        cx: &Context,
    ) -> Result<Vec<(u32, Vec<Linear>)>, Stop> {
        let (universal, value) = (&self.universals[&name], |form: &Linear| candidate.value(form));
        let old = self.instances.get(&name).map_or(&[][..], |old| old);
        cx.tick(4 * old.len() * universal.variables)?;
        let values = |terms: &Vec<Linear>| terms.iter().map(value).collect::<Vec<_>>();
        let (mut known, own): (Set<Vec<Int>>, _) = (old.iter().map(values).collect(), self.generation(name));
        let mut found: Vec<_> = universal
            .probes
            .iter()
            .filter(|probe| known.insert(values(probe)))
            .map(|probe| (own + 1, probe.clone()))
            .collect();
        for pattern in &universal.patterns {
            let note = |binding: &Binding| {
                if known.insert(binding.values()) {
                    found.push((
                        1 + binding.calls.iter().map(|call| self.generation(call.term)).fold(own, u32::max),
                        binding.terms(pattern),
                    ));
                }
            };
            index.search(pattern, universal.variables, &value, note, cx)?;
        }
        found.retain(|instance| instance.0 <= LAST_GENERATION);
        found.sort_by_key(|instance| instance.0);
        Ok(found)
    }
}

impl Theory for Quantifiers {
    fn start(&mut self) {
        (self.made, self.pause) = (0, 0);
    }

    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if !candidate.has_quantifiers() {
            return Ok(FinalCheck::Accepted);
        }
        let conjunction = candidate.conjunction(cx)?;
        for &(name, lit, holds) in &conjunction.quantified {
            if holds && !self.has_witness.contains(&name) {
                sink.implies(LemmaKind::Skolem, [lit], [Literal::Witnessed(name, self.generation(name))]);
            }
        }
        if self.pause > 0 && (candidate.has_products(cx)? || candidate.needs_oracle(cx)?) {
            (self.pause, sink.is_provisional) = (self.pause - 1, true);
        } else if sink.is_empty()
            && conjunction.has_universals()
            && candidate.point() != Point::Unbuilt
            && self.made < MAX_INSTANCES
        {
            let (calls, mut round) = (candidate.calls(cx)?, Vec::new());
            let index = Index::new(calls, cx)?;
            for &(name, lit, _) in conjunction.quantified.iter().filter(|formula| !formula.2) {
                let count = self.instances.get(&name).map_or(0, Vec::len);
                for (i, (generation, terms)) in
                    self.new_instances(name, &index, candidate, cx)?.into_iter().enumerate()
                {
                    round.push((
                        generation + (1 + (count + i) / FAIR_SHARE).ilog2(),
                        name,
                        lit,
                        generation,
                        terms,
                    ));
                }
            }
            round.sort_by_key(|instance| instance.0);
            self.pause = round.first().map_or(0, |earliest| {
                PAUSE_PER_GENERATION * earliest.0.saturating_sub(EAGER_GENERATIONS) as usize
            });
            for (_, name, lit, generation, terms) in
                round.into_iter().take(ROUND_SIZE.0 + calls.all.len() / ROUND_SIZE.1)
            {
                cx.count(Counter::Instances);
                self.made += 1;

                sink.implies(LemmaKind::Instance, [lit], [Literal::Instance(name, terms, generation)]);
            }
        }
        Ok(if sink.is_empty() { FinalCheck::Accepted } else { FinalCheck::Refined })
    }

    fn push(&mut self) {
        self.scopes.push([
            self.order.len(),
            self.witnessed.len(),
            self.history.len(),
            self.generations.len(),
        ]);
    }

    fn pop(&mut self, _: usize) {
        let [order, witnessed, history, generations] = self.scopes.pop().expect("a scope is open");
        self.history.drain(history..).for_each(|name| _ = self.instances.get_mut(&name).map(Vec::pop));
        self.order
            .drain(order..)
            .for_each(|name| _ = (self.universals.remove(&name), self.instances.remove(&name)));
        self.witnessed.drain(witnessed..).for_each(|name| _ = self.has_witness.remove(&name));
        self.generations.truncate(generations);
    }
}

/// The last stage, which objects to an assignment that all others accept but none has checked in full.
#[derive(Debug, Default)]
pub struct Unchecked;

impl Theory for Unchecked {
    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if sink.is_provisional {
            return Ok(FinalCheck::Refined);
        } else if candidate.has_quantifiers()
            && let Some(universal) = candidate.conjunction(cx)?.quantified.iter().find(|formula| !formula.2)
        {
            return Ok(FinalCheck::GaveUp(
                Some(universal.0),
                "it must hold for all values, and its instances refute nothing",
            ));
        } else if candidate.has_objects() && candidate.point() == Point::Unbuilt {
            return Ok(FinalCheck::GaveUp(
                None,
                "the numbers of a model are too long to check the other sorts on",
            ));
        }
        Ok(FinalCheck::Accepted)
    }
}
