//! Sets of assumptions, which travel with derived constraints and end up as conflicts.
//!
//! The caller gives each of its assumptions a number, its *tag*. A constraint that is derived from others gets the
//! union of their reasons. So the reasons of a contradiction name assumptions that cannot all hold, which is a
//! *conflict*. For example, let `x >= 1`, `y >= 0` and `x <= 0` have the tags 0, 1 and 2. The sum of the first and the
//! last is `0 >= 1`, with the reasons `{0, 2}`. So the caller learns that `y >= 0` is not to blame.

use smallvec::SmallVec;

/// A set of tags. The tag `t` is the bit `t % 64` of the word `t / 64`. The tags below 128 need no allocation.
#[derive(Clone, Debug, Default)]
pub struct Reasons(SmallVec<[u64; 2]>);

/// A value, with the assumptions behind what is claimed of it. The function that gives it says what that claim is: for
/// example, that the value is a lower bound.
#[derive(Clone, Debug)]
pub struct Justified<T> {
    pub value: T,
    pub reasons: Reasons,
}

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

    /// The union of all `parts`.
    pub fn union<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut union = Self::none();
        for part in parts {
            union.add(part);
        }
        union
    }

    /// Whether each tag of this set is in `other`.
    pub fn is_subset(&self, other: &Self) -> bool {
        for (i, word) in self.0.iter().enumerate() {
            let other_word = other.0.get(i).copied().unwrap_or(0);
            if word & !other_word != 0 {
                return false;
            }
        }
        true
    }

    /// The tags, in increasing order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(i, &word)| set_bits(word).map(move |bit| 64 * i + bit))
    }
}

/// The positions of the bits of `word` that are 1, the lowest first.
#[inline]
fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        let lowest = word.trailing_zeros() as usize;
        // This clears the lowest bit that is set.
        word &= word - 1;
        Some(lowest)
    })
}
