//! Hazard slots: a word of the reader's own, in which it names what it is using.
//!
//! The slots of all threads and lists form one chain, which only grows. A thread keeps those that
//! it has used, one for each level of nested reads, and frees them for reuse when it ends.

use crate::sync::{AtomicBool, AtomicPtr, AtomicUsize, Ordering, global_state, heap, thread_state};
use std::cell::Cell;
use std::{iter, ptr};

const NOTHING: usize = 0;

/// Aligned to share no cache line, nor the pair that some CPUs fetch together.
#[repr(align(128))]
struct Slot {
    named: AtomicUsize,
    is_taken: AtomicBool,
    /// Set before the slot joins the chain.
    next: Cell<*mut Slot>,
    /// The next idle slot of the thread that has taken this one.
    next_idle: Cell<Option<&'static Slot>>,
}

// SAFETY: `next` never changes once it is shared, and only the thread that has taken the slot uses
// `next_idle`.
unsafe impl Sync for Slot {}

global_state! {
    static CHAIN: AtomicPtr<Slot> = AtomicPtr::new(ptr::null_mut());
}

struct Idle(Cell<Option<&'static Slot>>);

thread_state! {
    static IDLE: Idle = Idle(Cell::new(None));
}

impl Drop for Idle {
    fn drop(&mut self) {
        while let Some(slot) = self.0.take() {
            self.0.set(slot.next_idle.get());
            slot.give_up();
        }
    }
}

fn slots() -> impl Iterator<Item = &'static Slot> {
    // SAFETY: the chain holds only leaked slots, and the load below comes after all their making.
    let slot_at = |link: *mut Slot| unsafe { link.as_ref() };
    // Acquire: pairs with the Release in `Slot::take`.
    let first = slot_at(CHAIN.load(Ordering::Acquire));
    iter::successors(first, move |slot| slot_at(slot.next.get()))
}

/// What readers are naming. The caller's last `SeqCst` fence decides how much of it is seen.
pub(super) fn named() -> impl Iterator<Item = usize> {
    // Acquire: pairs with the Release in `Hazard::name`, so that a reader's use of what it named
    // before comes first.
    slots()
        .map(|slot| slot.named.load(Ordering::Acquire))
        .filter(|&named| named != NOTHING)
}

impl Slot {
    #[cold]
    fn take() -> &'static Self {
        // Acquire: pairs with the Release in `give_up`.
        let take = |slot: &&Self| {
            !slot.is_taken.load(Ordering::Relaxed) && !slot.is_taken.swap(true, Ordering::Acquire)
        };
        slots().find(take).unwrap_or_else(|| {
            let slot = heap::leak(Self {
                named: AtomicUsize::new(NOTHING),
                is_taken: AtomicBool::new(true),
                next: Cell::new(ptr::null_mut()),
                next_idle: Cell::new(None),
            });
            // Release: pairs with the Acquire in `slots`. Every store to the chain is such a
            // read-modify-write, so each passes on the slots before it.
            let _ = CHAIN.fetch_update(Ordering::Release, Ordering::Relaxed, |head| {
                slot.next.set(head);
                Some(ptr::from_ref(slot).cast_mut())
            });
            slot
        })
    }

    #[cold]
    fn give_up(&self) {
        // Release: pairs with the Acquire in `take`.
        self.is_taken.store(false, Ordering::Release);
    }
}

/// A slot in use.
pub(super) struct Hazard(&'static Slot);

impl Hazard {
    #[inline]
    pub(super) fn new() -> Self {
        let pop = |idle: &Idle| {
            idle.0
                .get()
                .inspect(|slot| idle.0.set(slot.next_idle.get()))
        };
        // A list may be used from another thread-local's destructor, after ours has run.
        Self(IDLE.try_with(pop).ok().flatten().unwrap_or_else(Slot::take))
    }

    #[inline]
    pub(super) fn name(&self, address: usize) {
        // Release: pairs with the Acquire in `named`.
        self.0.named.store(address, Ordering::Release);
    }
}

impl Drop for Hazard {
    #[inline]
    fn drop(&mut self) {
        let slot = self.0;
        if heap::may_free() {
            self.name(NOTHING);
            if IDLE
                .try_with(|idle| slot.next_idle.set(idle.0.replace(Some(slot))))
                .is_err()
            {
                slot.give_up();
            }
        }
    }
}
