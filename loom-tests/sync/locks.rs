//! loom's locks, with parking_lot's signatures.

use super::checker;
use super::checker::sync::{RwLockReadGuard, RwLockWriteGuard};
use super::failure::Unpoisoned;
use super::interrupt::{Point, reach};
use super::{Ordering, thread_state};
use std::cell::Cell;
use std::time::Duration;

thread_state! {
    static LIST_WIDE_LOCKS: Cell<usize> = Cell::new(0);
}

/// How often this thread has taken a mutex that guards something, which a chunk's lock does not.
pub(crate) fn list_wide_locks() -> usize {
    LIST_WIDE_LOCKS.with(Cell::get)
}

std::thread_local!(static FENCES_AFTER_UNLOCKS: Cell<bool> = const { Cell::new(false) });

/// Only waiting may rely on these fences. Elsewhere they could hide an ordering that is too weak.
pub(crate) fn use_fences_after_unlocks() {
    FENCES_AFTER_UNLOCKS.set(true);
}

pub(super) fn skip_fences_after_unlocks() {
    FENCES_AFTER_UNLOCKS.set(false);
}

pub(crate) fn fence_after_unlock(ordering: Ordering) {
    if FENCES_AFTER_UNLOCKS.get() {
        checker::sync::atomic::fence(ordering);
    }
}

pub(crate) struct Mutex<T>(checker::sync::Mutex<T>);

pub(crate) type MutexGuard<'a, T> = Unpoisoned<checker::sync::MutexGuard<'a, T>>;

impl<T> Mutex<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(checker::sync::Mutex::new(value))
    }

    fn counted(guard: checker::sync::MutexGuard<'_, T>) -> MutexGuard<'_, T> {
        if size_of::<T>() > 0 {
            LIST_WIDE_LOCKS.with(|count| count.set(count.get() + 1));
        }
        Unpoisoned::new(guard)
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        let guard = Self::counted(self.0.lock().unwrap());
        reach(Point::AfterLock);
        guard
    }

    pub(crate) fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        self.0.try_lock().ok().map(Self::counted)
    }

    /// A model has no clock: the time runs out at once if the lock is held.
    pub(crate) fn try_lock_for(&self, _: Duration) -> Option<MutexGuard<'_, T>> {
        self.try_lock()
    }

    pub(crate) fn into_inner(self) -> T {
        self.0.into_inner().unwrap()
    }
}

pub(crate) struct RwLock<T>(checker::sync::RwLock<T>);

impl<T> RwLock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(checker::sync::RwLock::new(value))
    }

    pub(crate) fn read(&self) -> RwLockReadGuard<'_, T> {
        self.0.read().unwrap()
    }

    pub(crate) fn write(&self) -> Unpoisoned<RwLockWriteGuard<'_, T>> {
        Unpoisoned::new(self.0.write().unwrap())
    }

    pub(crate) fn try_read(&self) -> Option<RwLockReadGuard<'_, T>> {
        self.0.try_read().ok()
    }

    pub(crate) fn try_write(&self) -> Option<Unpoisoned<RwLockWriteGuard<'_, T>>> {
        self.0.try_write().ok().map(Unpoisoned::new)
    }
}
