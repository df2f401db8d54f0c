//! The work that no loop has to declare: allocation, and arithmetic on long numbers. This file also counts the memory.
//!
//! A loop declares its own steps to the [`Context`](super::Context), and may reckon badly: one "step" can multiply
//! numbers of a hundred thousand digits, or copy a form of a million summands. So the allocator and the long arithmetic
//! add to a counter of their own, the *gauge*. A high gauge makes the context *poll* sooner, which is to look at the
//! limits on time and memory. The gauge never counts against a step budget, so it cannot make two runs differ.

use super::tuning::{BYTES_PER_STEP, COUNTING_BATCH};
use std::cell::Cell;
use std::sync::atomic::{AtomicI64, Ordering};

thread_local! {
    /// The undeclared work of this thread since it last polled, in steps.
    static GAUGE: Cell<u64> = const { Cell::new(0) };
    /// The bytes that this thread has not yet added to `HELD`.
    static UNREPORTED: Cell<i64> = const { Cell::new(0) };
}

/// The bytes that all threads hold on the heap, apart from what each has not yet reported.
static HELD: AtomicI64 = AtomicI64::new(0);

/// Puts `steps` of undeclared work on the gauge.
#[inline]
pub fn add(steps: usize) {
    GAUGE.set(GAUGE.get().wrapping_add(steps as u64));
}

/// The reading of the gauge.
#[inline]
pub(super) fn pending() -> u64 {
    GAUGE.get()
}

/// Gives the reading of the gauge, and sets it back to zero.
pub(super) fn take() -> u64 {
    GAUGE.take()
}

/// Roughly the bytes on the heap. It is `None` if none have been reported, as when the program does not use
/// [`Allocator`](super::Allocator).
pub(super) fn heap_bytes() -> Option<u64> {
    let held = HELD.load(Ordering::Relaxed);
    if held > 0 { Some(held as u64) } else { None }
}

/// The memory that this process holds, if the system says so as Linux does.
pub fn resident_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(kilobytes.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// Notes that the allocator has taken back `freed` bytes, and handed out `taken` bytes. The shared count is updated
/// only in batches, since an atomic operation costs more than a small allocation.
#[inline]
pub(super) fn record(freed: usize, taken: usize) {
    add(taken / BYTES_PER_STEP);
    let unreported = UNREPORTED.get() + taken as i64 - freed as i64;
    if unreported.abs() < COUNTING_BATCH {
        UNREPORTED.set(unreported);
    } else {
        UNREPORTED.set(0);
        HELD.fetch_add(unreported, Ordering::Relaxed);
    }
}
