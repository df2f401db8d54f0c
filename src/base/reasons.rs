//! Sets of assumptions, which travel with derived constraints and end up as conflicts.

use smallvec::SmallVec;

/// A bit set over the caller's numbering of its assumptions.
#[derive(Clone, Debug, Default)]
pub struct Reasons(SmallVec<[u64; 2]>);

impl Reasons {
    pub fn none() -> Self {
        Self::default()
    }

    pub fn single(tag: usize) -> Self {
        let mut reasons = Self(SmallVec::from_elem(0, tag / 64 + 1));
        reasons.0[tag / 64] = 1 << (tag % 64);
        reasons
    }

    pub fn contains(&self, tag: usize) -> bool {
        self.0.get(tag / 64).is_some_and(|word| word >> (tag % 64) & 1 == 1)
    }

    /// Removes `tag`, and tells whether it was there.
    pub fn remove(&mut self, tag: usize) -> bool {
        let present = self.contains(tag);
        if present {
            self.0[tag / 64] ^= 1 << (tag % 64);
        }
        present
    }

    pub fn add(&mut self, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }

    pub fn with(&self, other: &Self) -> Self {
        let mut union = self.clone();
        union.add(other);
        union
    }

    pub fn union<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut union = Self::none();
        parts.into_iter().for_each(|part| union.add(part));
        union
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().enumerate().all(|(i, word)| word & !other.0.get(i).unwrap_or(&0) == 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(i, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * i + rest.trailing_zeros() as usize)
        })
    }
}
