//! The system allocator with a counter. While the counter is off, as it is in every timed
//! benchmark, a call costs one more load, of a cache line that nobody writes.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize};

#[global_allocator]
static ALLOCATOR: Counting = Counting {
    on: AtomicBool::new(false),
    live: AtomicIsize::new(0),
    peak: AtomicIsize::new(0),
};

/// Relaxed throughout: threads are spawned after a reset, and joined before a reading.
#[repr(align(128))]
struct Counting {
    on: AtomicBool,
    /// Signed, since a block from before the count may be freed during it.
    live: AtomicIsize,
    peak: AtomicIsize,
}

impl Counting {
    #[inline]
    fn count(&self, block: *mut u8, change: isize) -> *mut u8 {
        if self.on.load(Relaxed) && !block.is_null() {
            let live = self.live.fetch_add(change, Relaxed) + change;
            self.peak.fetch_max(live, Relaxed);
        }
        block
    }
}

// SAFETY: every call goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller meets the same contract for `System`.
        self.count(unsafe { System.alloc(layout) }, layout.size() as isize)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller meets the same contract for `System`.
        self.count(
            unsafe { System.alloc_zeroed(layout) },
            layout.size() as isize,
        )
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block came from `System`, and the caller vouches for the layout and size.
        let moved = unsafe { System.realloc(block, layout, size) };
        self.count(moved, size as isize - layout.size() as isize)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.count(block, -(layout.size() as isize));
        // SAFETY: the block came from `System`, and the caller vouches for the layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Counts the bytes that all threads ask for, from its start until it is dropped.
pub struct Meter(());

impl Meter {
    pub fn start() -> Self {
        ALLOCATOR.live.store(0, Relaxed);
        ALLOCATOR.peak.store(0, Relaxed);
        assert!(!ALLOCATOR.on.swap(true, Relaxed), "one meter at a time");
        Self(())
    }

    pub fn live(&self) -> usize {
        ALLOCATOR.live.load(Relaxed).max(0) as usize
    }

    pub fn peak(&self) -> usize {
        ALLOCATOR.peak.load(Relaxed).max(0) as usize
    }

    pub fn forget_peak(&self) {
        ALLOCATOR.peak.store(ALLOCATOR.live.load(Relaxed), Relaxed);
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        ALLOCATOR.on.store(false, Relaxed);
    }
}
