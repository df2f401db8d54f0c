//! How often the limits are looked at, and the sizes of the allocator. One look at the limits is a *poll*. *Undeclared*
//! work is that which no loop counts as steps: see [`load`](super::load).

use std::time::Duration;

/// The limits are looked at once in this many steps. A step is meant to take some tens of nanoseconds, so a limit is
/// seen within a millisecond.
pub const STEPS_PER_POLL: u64 = 4096;
/// Allocating this many bytes brings the next poll one step nearer.
pub const BYTES_PER_STEP: usize = 64;
/// Reading the resident size takes a system call, so a reading is trusted for this long.
pub const MEMORY_POLL: Duration = Duration::from_millis(4);
/// A reading of the resident size is no longer trusted once the heap has grown by this many bytes.
pub const MEMORY_POLL_BYTES: u64 = 1 << 20;
/// A thread adds its allocations to the process's count in batches of this many bytes, so that threads seldom contend.
pub const COUNTING_BATCH: i64 = 1 << 16;
/// The resident memory that is not on the heap: code, stacks and the allocator's own.
pub const BASELINE_BYTES: u64 = 4 << 20;
/// The least time between two lines of progress in the log.
pub const PROGRESS_POLL: Duration = Duration::from_secs(1);
/// A stretch between two polls is heavy if its undeclared work passes this many steps.
pub const HEAVY_LOAD: u64 = 1 << 22;
/// After a heavy stretch, the next is expected to take this many times as long. It is begun only if it would then end
/// before the deadline.
pub const STRETCH_GROWTH: u32 = 3;
/// The allocator keeps blocks of up to this many bytes on its free lists, and leaves larger ones to the system.
pub const MAX_SMALL_BYTES: usize = 256;
/// The allocator cuts small blocks from chunks of this many bytes.
pub const CHUNK_BYTES: usize = 1 << 16;
