//! How often the limits are looked at, and the sizes of the allocator.

use std::time::Duration;

/// A step is meant to take some tens of nanoseconds, so limits are seen within a millisecond.
pub const STEPS_PER_POLL: u64 = 4096;
/// Allocating this many bytes brings the next poll one step nearer.
pub const BYTES_PER_STEP: usize = 64;
/// Reading the resident size takes a system call, so it waits for this much time, or this much growth.
pub const MEMORY_POLL: Duration = Duration::from_millis(4);
pub const MEMORY_POLL_BYTES: u64 = 1 << 20;
/// A thread adds its allocations to the process's count in batches of this size.
pub const COUNTING_BATCH: i64 = 1 << 16;
/// The resident memory that is not on the heap: code, stacks and the allocator's own.
pub const BASELINE_BYTES: u64 = 4 << 20;
pub const PROGRESS_POLL: Duration = Duration::from_secs(1);
/// A stretch between two polls is heavy if its load passes this. The next may take so many times as long.
pub const HEAVY_LOAD: u64 = 1 << 22;
pub const STRETCH_GROWTH: u32 = 3;
/// Blocks up to this size are cut from chunks of that one.
pub const MAX_SMALL_BYTES: usize = 256;
pub const CHUNK_BYTES: usize = 1 << 16;
