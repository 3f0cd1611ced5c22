//! The wakers of the tasks and threads that wait for a list to change.
//!
//! A waiter registers and then looks at the list. A writer changes the list, unlocks it and then
//! looks for wakers. So either the waiter sees the change, or the writer sees the waiter.

use crate::sync::{AtomicBool, Mutex, Ordering};
use std::collections::BTreeMap;
use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::task::Waker;

/// Names one wait. A list never gives out the same ticket twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(u64);

type Registered = BTreeMap<Ticket, Waker>;

/// Holds no heap memory while nobody waits. Wakers are the user's code, so none is cloned, woken or
/// dropped under these locks.
pub(crate) struct Wakers {
    /// Whether `registered` has any, and changed only under its lock. Always Relaxed: the list's
    /// lock or its fences put it in order with the list's changes.
    is_awaited: AtomicBool,
    /// Waiters take turns at this lock. Writers never take it.
    last_ticket: Mutex<Ticket>,
    /// A writer locks this only to take them all.
    registered: Mutex<Registered>,
}

impl Wakers {
    pub(crate) fn new() -> Self {
        Self {
            is_awaited: AtomicBool::new(false),
            last_ticket: Mutex::new(Ticket(0)),
            registered: Mutex::new(BTreeMap::new()),
        }
    }

    /// Has the next write wake `waker`, in place of any earlier one with this ticket. The caller
    /// must look at the list afterwards.
    pub(crate) fn register(&self, ticket: &mut Option<Ticket>, waker: &Waker) {
        let mut new = Some(waker.clone());
        let _replaced = self.edit(|registered, unused| {
            registered.insert(*ticket.get_or_insert(unused), new.take()?)
        });
        // A writer is waking all the others, so this one goes with them.
        if let Some(unregistered) = new {
            unregistered.wake();
        }
    }

    pub(crate) fn unregister(&self, ticket: Ticket) {
        self.edit(|registered, _| registered.remove(&ticket));
    }

    /// Runs `edit`, with an unused ticket, unless a writer is taking all the wakers. So a waiter
    /// never waits for a writer. Returns the waker that `edit` took out.
    fn edit(&self, edit: impl FnOnce(&mut Registered, Ticket) -> Option<Waker>) -> Option<Waker> {
        let mut ticket = self.last_ticket.lock();
        let mut registered = self.registered.try_lock()?;
        ticket.0 += 1;
        let removed = edit(&mut registered, *ticket);
        if registered.is_empty() {
            // An emptied map keeps its last node.
            *registered = BTreeMap::new();
        }
        (self.is_awaited).store(!registered.is_empty(), Ordering::Relaxed);
        removed
    }

    /// Call after a write, with none of the list's locks held.
    #[inline]
    pub(crate) fn wake_all(&self) {
        if self.is_awaited.load(Ordering::Relaxed) {
            self.wake_registered();
        }
    }

    #[cold]
    fn wake_registered(&self) {
        let mut registered = self.registered.lock();
        self.is_awaited.store(false, Ordering::Relaxed);
        let taken = mem::take(&mut *registered);
        drop(registered);
        for waker in taken.into_values() {
            // The panic hook has reported a waker's panic. To pass it on would lose the other
            // wake-ups and the write's result, such as a popped element.
            let _ = catch_unwind(AssertUnwindSafe(|| waker.wake()));
        }
    }
}
