//! A counting allocator.
//!
//! Mounting this file installs it, and slows every allocation. So it is not part of `common`, and
//! only the binaries that count mount it.

#![allow(dead_code, reason = "each binary uses a different part")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

static BLOCKS: AtomicUsize = AtomicUsize::new(0);
static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static ALLOCATED_HERE: Cell<usize> = const { Cell::new(0) };
    static FREED_HERE: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED_HERE.set(ALLOCATED_HERE.get().wrapping_add(layout.size()));
        BLOCKS.fetch_add(1, Relaxed);
        let in_use = IN_USE.fetch_add(layout.size(), Relaxed) + layout.size();
        if in_use > PEAK.load(Relaxed) {
            PEAK.fetch_max(in_use, Relaxed);
        }
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        FREED_HERE.set(FREED_HERE.get().wrapping_add(layout.size()));
        BLOCKS.fetch_sub(1, Relaxed);
        IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: `pointer` came from `System.alloc` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// How many allocations the whole process holds.
pub fn blocks_in_use() -> usize {
    BLOCKS.load(Relaxed)
}

/// Measures from its creation on. Other tests wait for their meter until this one is dropped.
pub struct Meter {
    baseline: usize,
    _turn: MutexGuard<'static, ()>,
}

impl Meter {
    pub fn start() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let baseline = IN_USE.load(Relaxed);
        PEAK.store(baseline, Relaxed);
        Meter { baseline, _turn }
    }

    pub fn in_use(&self) -> usize {
        IN_USE.load(Relaxed).saturating_sub(self.baseline)
    }

    #[track_caller]
    pub fn assert_peak_below(&self, bytes: usize) {
        let peak = PEAK.load(Relaxed).saturating_sub(self.baseline);
        assert!(peak < bytes, "the heap grew by {peak} bytes");
    }
}

/// Bytes counted on one thread, for figures so small that the test harness would blur them.
pub struct Usage {
    pub allocated: usize,
    /// What was allocated, less what was freed.
    pub kept: usize,
}

impl Usage {
    pub fn of_this_thread<R>(body: impl FnOnce() -> R) -> (Self, R) {
        let before = (ALLOCATED_HERE.get(), FREED_HERE.get());
        let result = body();
        let allocated = ALLOCATED_HERE.get().wrapping_sub(before.0);
        let kept = allocated.saturating_sub(FREED_HERE.get().wrapping_sub(before.1));
        (Usage { allocated, kept }, result)
    }
}
