//! What every algorithm needs: limits, counters, seeded randomness, hash-consing, sets of reasons
//! and backjumping.

mod allocator;
mod backjump;
#[cfg(test)]
#[path = "../../tests/support/choices.rs"]
mod choices;
mod consing;
mod context;
mod counters;
pub mod load;
mod outcome;
mod random;
mod ration;
mod reasons;
mod tuning;

pub use allocator::{Allocator, release_thread};
pub use backjump::{SearchTree, Visit, backjump};
#[cfg(test)]
pub use choices::{Choices, property};
pub use consing::ConsIndex;
pub use context::{Context, Limits, Stop};
pub use counters::{Counter, Tactic, Tactics};
pub use load::resident_bytes;
pub use outcome::{Failure, Outcome, attempt, settle};
pub use random::Random;
pub use ration::Ration;
pub use reasons::Reasons;

/// A hash map with a fixed seed, so that iteration order cannot make two runs differ.
pub type Map<K, V> = hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;
/// The set that goes with [`Map`].
pub type Set<K> = hashbrown::HashSet<K, rustc_hash::FxBuildHasher>;

/// Declares a typed index into an arena.
macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            #[inline]
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use handle;
