//! A store for the explanations that cannot wait: those whose source may have changed by the time that they
//! are asked for, as a row of the tableau does with each pivot.

use crate::sat::literal::Lit;
use crate::sat::propagator::ExplanationId;
use crate::sat::trail::Trail;

#[derive(Clone, Debug, Default)]
pub struct Explanations {
    /// By token: the place of the implied literal in the trail, and where its explanation starts.
    starts: Vec<(u32, u32)>,
    lits: Vec<Lit>,
}

impl Explanations {
    /// Assigns an open literal that the true literals `because` imply.
    pub fn imply(&mut self, lit: Lit, because: impl Iterator<Item = Lit>, trail: &mut Trail) {
        let token = ExplanationId::new(self.starts.len());
        self.starts.push((trail.lits().len() as u32, self.lits.len() as u32));
        if trail.level() > 0 || trail.is_traced {
            self.lits.extend(because.filter(|&lit| !trail.can_be_omitted(lit)).map(|lit| !lit));
        }
        trail.imply(lit, token);
    }

    #[inline]
    pub fn get(&self, token: ExplanationId) -> &[Lit] {
        let end = self.starts.get(token.index() + 1).map_or(self.lits.len(), |next| next.1 as usize);
        &self.lits[self.starts[token.index()].1 as usize..end]
    }

    /// Forgets those of all but the first `kept` literals of the trail.
    pub fn backtrack(&mut self, kept: usize) {
        while let Some((_, start)) = self.starts.pop_if(|last| last.0 as usize >= kept) {
            self.lits.truncate(start as usize);
        }
    }
}
