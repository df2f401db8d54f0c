//! The work that no loop has to declare: allocation, and arithmetic on long numbers.
//!
//! A loop reckons its own steps, and may reckon badly: one "step" can multiply numbers of a hundred
//! thousand digits, or copy a form of a million terms. So the allocator and the long arithmetic add to a
//! gauge of their own, which brings the next poll of the limits forward. The gauge never counts against a
//! step budget, so it cannot make two runs differ.

use super::tuning::{BYTES_PER_STEP, COUNTING_BATCH};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicI64, Ordering};

thread_local! {
    /// In steps, since this thread last polled.
    static GAUGE: Cell<u64> = const { Cell::new(0) };
    /// The bytes that this thread has not yet added to `HELD`.
    static UNREPORTED: Cell<i64> = const { Cell::new(0) };
}

static HELD: AtomicI64 = AtomicI64::new(0);

#[inline]
pub fn add(steps: usize) {
    GAUGE.set(GAUGE.get().wrapping_add(steps as u64));
}

#[inline]
pub(super) fn pending() -> u64 {
    GAUGE.get()
}

pub(super) fn take() -> u64 {
    GAUGE.take()
}

/// The bytes on the heap, if [`Allocator`] is the one that counts them.
pub(super) fn heap_bytes() -> Option<u64> {
    u64::try_from(HELD.load(Ordering::Relaxed)).ok().filter(|&bytes| bytes > 0)
}

/// The memory that this process holds.
pub fn resident_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(kilobytes.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

#[inline]
fn record(freed: usize, taken: usize) {
    add(taken / BYTES_PER_STEP);
    let unreported = UNREPORTED.get() + taken as i64 - freed as i64;
    if unreported.abs() < COUNTING_BATCH {
        UNREPORTED.set(unreported);
    } else {
        UNREPORTED.set(0);
        HELD.fetch_add(unreported, Ordering::Relaxed);
    }
}

/// The system's allocator, with a count of what is allocated.
///
/// With it, the limit on memory is checked whenever the heap has grown by a megabyte. Without it, the limit
/// is checked every few milliseconds, and so may be passed by more.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: bezout::Allocator = bezout::Allocator;
/// # fn main() {}
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocator;

// SAFETY: each call goes to `System` with its arguments unchanged. The counting touches only thread-locals
// that have no destructor and need no allocation, so it cannot unwind or call back into the allocator.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }
}
