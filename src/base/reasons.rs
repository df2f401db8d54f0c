//! Sets of assumptions, which travel with derived constraints and end up as conflicts.
//!
//! The caller gives each of its assumptions a number, its *tag*. A constraint that is derived from others gets the
//! union of their reasons. So the reasons of a contradiction name assumptions that cannot all hold, which is a
//! *conflict*.

use smallvec::SmallVec;

/// A set of tags, as bits. The tags below 128 need no allocation.
#[derive(Clone, Debug, Default)]
pub struct Reasons(SmallVec<[u64; 2]>);

impl Reasons {
    /// The reasons of what holds with no assumption.
    pub fn none() -> Self {
        Self::default()
    }

    /// The reasons of the assumption `tag` itself.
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

    /// Adds all tags of `other`.
    pub fn add(&mut self, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        for (word, more) in self.0.iter_mut().zip(&other.0) {
            *word |= more;
        }
    }

    /// The union of this set and `other`.
    pub fn with(&self, other: &Self) -> Self {
        let mut union = self.clone();
        union.add(other);
        union
    }

    pub fn union<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut union = Self::none();
        for part in parts {
            union.add(part);
        }
        union
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().enumerate().all(|(i, word)| word & !other.0.get(i).unwrap_or(&0) == 0)
    }

    /// The tags, in increasing order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(i, &word)| {
            // `rest & (rest - 1)` is `rest` without its lowest bit.
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * i + rest.trailing_zeros() as usize)
        })
    }
}
