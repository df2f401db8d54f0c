//! The work that no loop has to declare: allocation, and arithmetic on long numbers.
//!
//! A loop reckons its own steps, and may reckon badly: one "step" can multiply numbers of a hundred
//! thousand digits, or copy a form of a million terms. So the allocator and the long arithmetic add to a
//! gauge of their own, which brings the next poll of the limits forward. The gauge never counts against a
//! step budget, so it cannot make two runs differ.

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

/// The reading of the gauge, which starts again from zero.
pub(super) fn take() -> u64 {
    GAUGE.take()
}

/// The bytes on the heap, if [`Allocator`](super::Allocator) is the one that counts them.
pub(super) fn heap_bytes() -> Option<u64> {
    u64::try_from(HELD.load(Ordering::Relaxed)).ok().filter(|&bytes| bytes > 0)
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
