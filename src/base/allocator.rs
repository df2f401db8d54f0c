//! A global allocator that counts what it hands out, and keeps small blocks on free lists. It has nothing to do with
//! SMT, so a learner may skip it.
//!
//! Forms and long numbers make millions of blocks of a few words, and the system's allocator would take a quarter of
//! the time on them. Here each thread has a list of free blocks for each small size, and each free block holds the
//! address of the next. When a list is empty, a new block is cut from a *chunk*, which is one large allocation. Chunks
//! are never given back to the system. The counts go to [`load`](super::load), for the limits on time and memory.
#![allow(unsafe_code)]

use super::load::record;
use super::tuning::{CHUNK_BYTES, MAX_SMALL_BYTES};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

/// The sizes of small blocks are multiples of this, and so are their addresses.
const GRAIN: usize = 8;
/// A small block of the *class* `c` has `c * GRAIN` bytes.
const CLASSES: usize = MAX_SMALL_BYTES / GRAIN + 1;

thread_local! {
    /// For each class, the first free block. Each free block holds the address of the next, or null.
    static FREE: [Cell<*mut u8>; CLASSES] = const { [const { Cell::new(null_mut()) }; CLASSES] };
    /// What is left of the current chunk.
    static CHUNK: Cell<Unused> = const { Cell::new(Unused { start: null_mut(), bytes: 0 }) };
}

/// The part of a chunk from which no block has been cut yet.
#[derive(Clone, Copy)]
struct Unused {
    start: *mut u8,
    bytes: usize,
}

/// For each class, the list of its *orphans*: the free blocks of threads that have ended.
static ORPHANS: [AtomicPtr<u8>; CLASSES] = [const { AtomicPtr::new(null_mut()) }; CLASSES];

/// The allocator of the `bezout` command. It makes solving faster, and counts what is allocated.
///
/// With it, the limit on memory is checked whenever the heap has grown by a megabyte. Without it, the limit
/// is checked every few milliseconds, and so may be passed by more. The small blocks that a thread has freed
/// stay with that thread, so it suits programs whose threads live long.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: bezout::Allocator = bezout::Allocator;
/// # fn main() {}
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocator;

/// The class of the blocks for `layout`, or `None` if they are left to the system.
#[inline]
fn class_of(layout: Layout) -> Option<usize> {
    (layout.size() <= MAX_SMALL_BYTES && layout.align() <= GRAIN).then(|| layout.size().div_ceil(GRAIN))
}

/// A list of free blocks of this class, for a thread that has none: all the orphans, or else one new block. It is null
/// if memory has run out.
#[inline(never)]
fn refill(class: usize) -> *mut u8 {
    // Reading first spares the costlier exchange in the usual case, that there are no orphans.
    if !ORPHANS[class].load(Ordering::Relaxed).is_null() {
        let list = ORPHANS[class].swap(null_mut(), Ordering::Acquire);
        if !list.is_null() {
            return list;
        }
    }
    // The list is one new block, which is cut from the chunk.
    let size = class * GRAIN;
    let mut unused = CHUNK.get();
    if unused.bytes < size {
        // SAFETY: the size is not zero, and the alignment is a power of two.
        let start = unsafe { System.alloc(Layout::from_size_align_unchecked(CHUNK_BYTES, GRAIN)) };
        unused = Unused { start, bytes: CHUNK_BYTES };
    }
    let block = unused.start;
    if !block.is_null() {
        // SAFETY: `size` bytes from `block` are an unused and aligned part of the chunk.
        unsafe {
            CHUNK.set(Unused { start: block.add(size), bytes: unused.bytes - size });
            block.cast::<*mut u8>().write(null_mut());
        }
    }
    block
}

/// Leaves the free blocks of this thread to the others. A thread calls it just before it ends, or those blocks are
/// lost.
pub fn release_thread() {
    for (class, orphans) in ORPHANS.iter().enumerate() {
        let first = FREE.with(|free| free[class].replace(null_mut()));
        if first.is_null() {
            continue;
        }
        // SAFETY: the blocks of a list are free, and each holds the address of the next or null. Nothing else
        // can reach this list until the exchange succeeds. Orphans are only ever taken all at once.
        unsafe {
            // Find the last block of the list.
            let mut last = first;
            loop {
                let next = last.cast::<*mut u8>().read();
                if next.is_null() {
                    break;
                }
                last = next;
            }
            // The list goes in front of the orphans. The update is tried until it succeeds.
            let _ = orphans.fetch_update(Ordering::Release, Ordering::Relaxed, |old| {
                last.cast::<*mut u8>().write(old);
                Some(first)
            });
        }
    }
}

// SAFETY: a layout always has the same class, so a block goes back to where it came from. A small block is at least
// a word long and aligned to one, and is on a list only while it is free. The thread-locals have no destructor and
// need no allocation, so nothing here can unwind or call back into the allocator.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        let Some(class) = class_of(layout) else { return unsafe { System.alloc(layout) } };
        // Take the first block off the free list of this class.
        FREE.with(|free| {
            let mut block = free[class].get();
            if block.is_null() {
                block = refill(class);
            }
            if !block.is_null() {
                free[class].set(unsafe { block.cast::<*mut u8>().read() });
            }
            block
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        match class_of(layout) {
            // The block goes in front of the free list of its class.
            Some(class) => FREE.with(|free| {
                let old_first = free[class].replace(block);
                unsafe { block.cast::<*mut u8>().write(old_first) }
            }),
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let new = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        if class_of(layout).is_none() && class_of(new).is_none() {
            record(layout.size(), size);
            return unsafe { System.realloc(block, layout, size) };
        }
        // A small block cannot change its size in place, so the contents move to a new block.
        let moved = unsafe { self.alloc(new) };
        if !moved.is_null() {
            unsafe {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::super::choices::property;
    use super::*;

    #[test]
    fn blocks_keep_their_bytes_through_any_sequence_of_calls() {
        property(200, |random| {
            let mut blocks: Vec<(*mut u8, Layout, u8)> = Vec::new();
            // SAFETY: each block is used within its layout, and is freed once.
            unsafe {
                for mark in 0..120 {
                    let (size, align) = (1 + random.below(2 * MAX_SMALL_BYTES), random.pick(&[1, 8, 16]));
                    let old = (!blocks.is_empty() && random.below(2) == 0)
                        .then(|| blocks.swap_remove(random.below(blocks.len())));
                    let (block, layout) = match old {
                        Some((block, layout, old)) => {
                            let moved = Allocator.realloc(block, layout, size);
                            assert!((0..size.min(layout.size())).all(|i| *moved.add(i) == old));
                            (moved, Layout::from_size_align(size, layout.align()).unwrap())
                        }
                        None => Layout::from_size_align(size, align)
                            .map(|layout| (Allocator.alloc(layout), layout))
                            .unwrap(),
                    };
                    assert_eq!(block as usize % layout.align(), 0);
                    block.write_bytes(mark, size);
                    blocks.push((block, layout, mark));
                }
                for (block, layout, mark) in blocks {
                    assert!((0..layout.size()).all(|i| *block.add(i) == mark));
                    Allocator.dealloc(block, layout);
                }
            }
            release_thread();
        });
    }
}
