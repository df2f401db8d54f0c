//! What every algorithm needs. Nothing here knows of terms or numbers.
//!
//! | file | its job |
//! |---|---|
//! | `context` | [`Context`], which counts steps and enforces the limits |
//! | `counters`, `random` | the statistics and the tactics that can be switched off, and seeded randomness |
//! | `load`, `allocator` | the work and the memory that no loop has declared |
//! | `index`, `consing`, `walk` | typed indices, hash-consing, and the walk that visits children first |
//! | `reasons`, `outcome` | the assumptions behind a contradiction, and the error that carries them |
//! | `backjump` | a depth-first search that skips the choices that a contradiction does not rest on |
//! | `tuning` | how often the limits are looked at, and the sizes of the allocator |

mod allocator;
mod backjump;
#[cfg(test)]
#[path = "../../tests/support/choices.rs"]
mod choices;
mod consing;
mod context;
mod counters;
mod index;
pub mod load;
mod outcome;
mod random;
mod reasons;
mod tuning;
mod walk;

pub use allocator::{Allocator, release_thread};
pub use backjump::{SearchTree, Visit, backjump};
#[cfg(test)]
pub use choices::{Choices, costly, property};
pub use consing::ConsIndex;
pub use context::{Context, Limits, Stop};
pub use counters::{Counter, Tactic, Tactics};
pub(crate) use index::handle;
pub use index::{Id, IdVec};
pub use load::resident_bytes;
pub use outcome::{Failure, OrConflict, Outcome, attempt, catch_conflict};
pub use random::Random;
pub use reasons::{Justified, Reasons};
pub use walk::PostOrder;

/// A hash map with a fixed seed, so that iteration order cannot make two runs differ.
pub type Map<K, V> = hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;
/// The set that goes with [`Map`].
pub type Set<K> = hashbrown::HashSet<K, rustc_hash::FxBuildHasher>;
