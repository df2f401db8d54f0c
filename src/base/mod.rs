//! What every algorithm needs: limits, counters, seeded randomness and sets of reasons.

mod context;
mod counters;
mod random;
mod reasons;

pub use context::{Context, Limits, Stop, resident_bytes};
pub use counters::{Counter, Tactic, Tactics};
pub use random::Random;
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

/// Widens a stored 32-bit hash, since hashbrown reads both ends of a 64-bit one.
pub fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(20)
}
