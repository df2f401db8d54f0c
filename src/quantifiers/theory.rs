//! Quantifiers as a theory of the search. Each is an existential formula, or the negation of one.

use crate::base::{Context, Set, Stop};
use crate::num::Var;
use crate::sat::{Candidate, FinalCheck, LemmaKind, Literal, Sink, Theory};

#[derive(Debug, Default)]
pub struct Quantifiers {
    /// The formulas that have been given witnesses, oldest first and as a set.
    witnessed: Vec<Var>,
    has_witness: Set<Var>,
    /// How many have been encoded.
    count: usize,
    scopes: Vec<(usize, usize)>,
}

impl Quantifiers {
    /// Takes note that a quantified formula has been encoded. The final check finds it in its conjunction.
    pub fn count_one(&mut self) {
        self.count += 1;
    }
}

impl Theory for Quantifiers {
    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if self.count == 0 {
            return Ok(FinalCheck::Accepted);
        }
        let quantified = &candidate.conjunction(cx)?.quantified;
        for &(name, lit, holds) in quantified {
            if holds && self.has_witness.insert(name) {
                self.witnessed.push(name);
                sink.implies(LemmaKind::Skolem, [lit], [Literal::Witnessed(name)]);
            }
        }
        Ok(match quantified.iter().find(|formula| !formula.2) {
            _ if !sink.is_empty() => FinalCheck::Refined,
            Some(universal) => FinalCheck::GaveUp(
                Some(universal.0),
                "it must hold for all values, and that cannot be checked",
            ),
            None => FinalCheck::Accepted,
        })
    }

    fn push(&mut self) {
        self.scopes.push((self.count, self.witnessed.len()));
    }

    fn pop(&mut self, _: usize) {
        let (count, witnessed) = self.scopes.pop().expect("a scope is open");
        self.count = count;
        self.witnessed.drain(witnessed..).for_each(|name| _ = self.has_witness.remove(&name));
    }
}
