//! What crossbeam-epoch promises, and no more, with deferred calls run as early as is legal.
//!
//! A deferred call waits for the guards that were pinned when it was deferred, and happens after
//! their unpinning. A guard pinned later sees all that came before the `defer`.

use super::failure::has_failed;
use super::{AtomicUsize, Ordering};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

struct Epoch {
    /// Carries the edge from a `defer` to later pins.
    deferrals: AtomicUsize,
    /// Carries the edge from an unpin to later deferred calls.
    unpins: AtomicUsize,
    next_guard: Cell<usize>,
    pinned: RefCell<Vec<usize>>,
    deferred: RefCell<Vec<Deferred>>,
}

struct Deferred {
    waits_for: Vec<usize>,
    call: Box<dyn FnOnce()>,
}

std::thread_local! {
    static EPOCH: RefCell<Option<Rc<Epoch>>> = const { RefCell::new(None) };
}

pub(super) fn start() {
    EPOCH.set(Some(Rc::new(Epoch {
        deferrals: AtomicUsize::new(0),
        unpins: AtomicUsize::new(0),
        next_guard: Cell::new(0),
        pinned: RefCell::default(),
        deferred: RefCell::default(),
    })));
}

pub(super) fn stop() {
    drop(EPOCH.take());
}

pub(crate) struct Guard {
    epoch: Rc<Epoch>,
    id: usize,
}

pub(crate) fn pin() -> Guard {
    let epoch = EPOCH.with_borrow(Clone::clone).expect("inside `explore`");
    // Read-modify-writes throughout, because they always see the latest value.
    epoch.deferrals.fetch_add(0, Ordering::Acquire);
    let id = epoch.next_guard.replace(epoch.next_guard.get() + 1);
    epoch.pinned.borrow_mut().push(id);
    Guard { epoch, id }
}

impl Guard {
    pub(crate) fn defer(&self, call: impl FnOnce() + Send + 'static) {
        self.epoch.deferrals.fetch_add(1, Ordering::Release);
        let waits_for = self.epoch.pinned.borrow().clone();
        self.epoch.deferred.borrow_mut().push(Deferred {
            waits_for,
            call: Box::new(call),
        });
    }

    pub(crate) fn flush(&self) {
        self.epoch.unpins.fetch_add(0, Ordering::Acquire);
        let is_due = |deferred: &mut Deferred| self.epoch.is_due(deferred);
        let due: Vec<_> = self
            .epoch
            .deferred
            .borrow_mut()
            .extract_if(.., is_due)
            .collect();
        due.into_iter().for_each(|deferred| (deferred.call)());
    }
}

impl Epoch {
    fn is_due(&self, deferred: &Deferred) -> bool {
        !deferred
            .waits_for
            .iter()
            .any(|id| self.pinned.borrow().contains(id))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        if has_failed() {
            return;
        }
        self.epoch.unpins.fetch_add(1, Ordering::Release);
        self.epoch.pinned.borrow_mut().retain(|&id| id != self.id);
        // Any thread may run a deferred call, and the last reader to leave is the earliest.
        if self
            .epoch
            .deferred
            .borrow()
            .iter()
            .any(|deferred| self.epoch.is_due(deferred))
        {
            self.flush();
        }
    }
}
