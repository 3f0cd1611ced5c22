//! Hazard slots: a word of the reader's own, in which it names the version that it is using.
//!
//! A thread keeps the slots that it has used, one for each level of nested reads, and gives them up
//! for reuse when it ends.
//!
//! The slots of all threads and lists form one binary tree, which only grows. Each branch counts
//! the slots under it that are taken, and a writer skips the branches that have none. So threads
//! that have ended cost it nothing, however many there were.

use crate::sync::{AtomicBool, AtomicPtr, AtomicUsize, Ordering, global_state, heap, thread_state};
use std::cell::Cell;
use std::ptr;

const NOTHING: usize = 0;

/// Aligned to share no cache line, nor the pair that some CPUs fetch together.
#[repr(align(128))]
struct Slot {
    named: AtomicUsize,
    is_taken: AtomicBool,
    branches: [Branch; 2],
    /// The slot above, and the branch of it that leads here. Set before the slot joins the tree.
    parent: Cell<Option<(&'static Slot, usize)>>,
    /// The next idle slot of the thread that has taken this one.
    next_idle: Cell<Option<&'static Slot>>,
}

// SAFETY: `parent` never changes once the slot is shared, and only the thread that has taken the
// slot uses `next_idle`.
unsafe impl Sync for Slot {}

struct Branch {
    /// The slots under it that are taken, or that a thread is on its way to take.
    taken: AtomicUsize,
    /// Null, or a leaked slot. It is set once.
    slot: AtomicPtr<Slot>,
}

// Not a function: a static needs a `const` one, which loom's atomics do not allow.
macro_rules! empty_branch {
    () => {
        Branch {
            taken: AtomicUsize::new(0),
            slot: AtomicPtr::new(ptr::null_mut()),
        }
    };
}

global_state! {
    static TRUNK: Branch = empty_branch!();
}

/// The slots that this thread has taken and is not using.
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

/// What readers are naming. It has every name that was written before a `SeqCst` fence that came
/// before the caller's last one.
pub(super) fn named() -> Vec<usize> {
    let mut names = Vec::new();
    TRUNK.add_names_to(&mut names);
    names
}

impl Branch {
    fn under(parent: Option<(&'static Slot, usize)>) -> &'static Self {
        parent.map_or(&TRUNK, |(slot, side)| &slot.branches[side])
    }

    fn slot(&self) -> Option<&'static Slot> {
        // Acquire: pairs with the Release in `attach`.
        let slot = self.slot.load(Ordering::Acquire);
        // SAFETY: a slot is never freed, and the load comes after its making.
        unsafe { slot.as_ref() }
    }

    /// Returns false if another slot got here first.
    fn attach(&self, slot: &'static Slot) -> bool {
        let (empty, slot) = (ptr::null_mut(), ptr::from_ref(slot).cast_mut());
        // Release: pairs with the Acquire in `slot`.
        let attached =
            (self.slot).compare_exchange(empty, slot, Ordering::Release, Ordering::Relaxed);
        attached.is_ok()
    }

    fn add_names_to(&self, names: &mut Vec<usize>) {
        // Acquire: pairs with the Release in `Slot::give_up`, so that the reads made through a
        // skipped slot come first.
        if self.taken.load(Ordering::Acquire) == 0 {
            return;
        }
        let Some(slot) = self.slot() else { return };
        // Acquire: pairs with the Release in `Hazard::name`, so that a reader's use of what it
        // named before comes first.
        let named = slot.named.load(Ordering::Acquire);
        if named != NOTHING {
            names.push(named);
        }
        for branch in &slot.branches {
            branch.add_names_to(names);
        }
    }
}

impl Slot {
    fn new_taken() -> &'static Self {
        heap::leak(Self {
            named: AtomicUsize::new(NOTHING),
            is_taken: AtomicBool::new(true),
            branches: [empty_branch!(), empty_branch!()],
            parent: Cell::new(None),
            next_idle: Cell::new(None),
        })
    }

    /// Goes down the emptier branches, to the first slot that is free or to a place for a new one.
    #[cold]
    fn take() -> &'static Self {
        let (mut parent, mut new) = (None, None);
        loop {
            let branch = Branch::under(parent);
            // Relaxed: the fence that follows a reader's naming shows this to writers too.
            branch.taken.fetch_add(1, Ordering::Relaxed);
            let slot = loop {
                if let Some(slot) = branch.slot() {
                    break slot;
                }
                let new = *new.get_or_insert_with(Self::new_taken);
                new.parent.set(parent);
                if branch.attach(new) {
                    return new;
                }
            };
            // A new slot that lost its place goes on to another, since it cannot be freed.
            // Acquire: pairs with the Release in `give_up`.
            if new.is_none() && !slot.is_taken.swap(true, Ordering::Acquire) {
                return slot;
            }
            // Relaxed: this only keeps the tree shallow.
            let taken = |side: usize| slot.branches[side].taken.load(Ordering::Relaxed);
            parent = Some((slot, usize::from(taken(1) < taken(0))));
        }
    }

    #[cold]
    fn give_up(&self) {
        // Release: pairs with the Acquire in `take`.
        self.is_taken.store(false, Ordering::Release);
        let mut below = Some(self);
        while let Some(parent) = below.map(|slot| slot.parent.get()) {
            // Release: pairs with the Acquire in `Branch::add_names_to`.
            Branch::under(parent).taken.fetch_sub(1, Ordering::Release);
            below = parent.map(|(slot, _)| slot);
        }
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
        // Release: pairs with the Acquire in `Branch::add_names_to`.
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
