//! `distinct` with many arguments, without an atom for each pair.
//!
//! Where values clash, the arithmetic is first asked to spread them. Only the pairs that still clash get a lemma.

use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::num::{Int, Linear};
use crate::sat::Lit;
use crate::theory::{Candidate, FinalCheck, LemmaKind, Literal, Point, Predicate, Sink, Theory};
use std::mem::take;

#[derive(Debug, Default)]
pub struct Distinct {
    /// How many have been encoded, and how many there were when each scope opened.
    count: usize,
    scopes: Vec<usize>,
    /// Whether the last clashes were answered by spreading.
    has_spread: bool,
    /// The literals that have had the lemmas for all their pairs in this search.
    expanded: Set<Lit>,
}

fn pairs(forms: &[Linear]) -> impl Iterator<Item = Linear> + '_ {
    forms.iter().enumerate().flat_map(move |(i, a)| forms[..i].iter().map(move |b| a - b))
}

impl Distinct {
    /// Takes note that one has been encoded. The final check finds it in its conjunction.
    pub fn count_one(&mut self) {
        self.count += 1;
    }
}

impl Theory for Distinct {
    fn start(&mut self) {
        self.has_spread = false;
        self.expanded.clear();
    }

    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if self.count == 0 || candidate.point() == Point::Fractional {
            return Ok(FinalCheck::Accepted);
        }
        let (conjunction, may_spread) =
            (candidate.conjunction(cx)?, !take(&mut self.has_spread) && cx.uses(Tactic::Spread));
        for (forms, lit, holds) in &conjunction.distinct {
            cx.tick(32 * forms.len())?;
            let forms: Vec<Linear> = forms.iter().map(|form| conjunction.over_terms(form)).collect();
            let apart = |sink: &mut Sink, difference: Linear| {
                sink.implies(LemmaKind::Distinct, [*lit], [Literal::Holds(Predicate::NonZero(difference))])
            };
            let mut lasts: Map<Int, &Linear> = Map::default();
            let clashes: Vec<Linear> = forms
                .iter()
                .filter_map(|form| Some(form - lasts.insert(candidate.value(form), form)?))
                .collect();
            drop(lasts);
            let is_unbuilt = candidate.point() == Point::Unbuilt;
            match (holds, is_unbuilt) {
                (true, false) if may_spread && !clashes.is_empty() => {
                    self.has_spread = true;
                    sink.spread(forms);
                }
                (true, false) => clashes.into_iter().for_each(|difference| apart(sink, difference)),
                (false, false) if !clashes.is_empty() => {}
                _ if !self.expanded.insert(*lit) => {}
                (true, true) => {
                    pairs(&forms).try_for_each(|difference| cx.tick(16).map(|()| apart(sink, difference)))?
                }
                (false, _) => {
                    let options = pairs(&forms)
                        .map(|difference| cx.tick(16).map(|()| Literal::Holds(Predicate::Zero(difference))));
                    sink.implies(LemmaKind::Distinct, [*lit], options.collect::<Result<Vec<_>, _>>()?);
                }
            }
        }
        Ok(if sink.is_empty() { FinalCheck::Accepted } else { FinalCheck::Refined })
    }

    fn push(&mut self) {
        self.scopes.push(self.count);
    }

    fn pop(&mut self, _: usize) {
        self.count = self.scopes.pop().expect("a scope is open");
    }
}
