//! The shipped `sync`, with a mutex that counts the list-wide locks and an atomic that counts loads.

pub(crate) use crate::shipped::sync::*;

use std::any::type_name;
use std::cell::Cell;
use std::ops::Deref;
use std::time::Duration;

std::thread_local!(static LIST_WIDE_LOCKS: Cell<usize> = const { Cell::new(0) });

/// How often this thread has taken a list-wide lock.
pub(crate) fn list_wide_locks() -> usize {
    LIST_WIDE_LOCKS.get()
}

std::thread_local!(static LOADS: Cell<usize> = const { Cell::new(0) });

/// How often this thread has loaded an `AtomicUsize`, such as a hazard slot.
pub(crate) fn loads() -> usize {
    LOADS.get()
}

pub(crate) struct AtomicUsize(std::sync::atomic::AtomicUsize);

impl AtomicUsize {
    pub(crate) const fn new(value: usize) -> Self {
        Self(std::sync::atomic::AtomicUsize::new(value))
    }

    pub(crate) fn load(&self, ordering: Ordering) -> usize {
        LOADS.set(LOADS.get() + 1);
        self.0.load(ordering)
    }
}

impl Deref for AtomicUsize {
    type Target = std::sync::atomic::AtomicUsize;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

pub(crate) struct Mutex<T>(crate::shipped::sync::Mutex<T>);

impl<T> Mutex<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(value.into())
    }

    fn counted(guard: MutexGuard<'_, T>) -> MutexGuard<'_, T> {
        if type_name::<T>().contains("Publishing") {
            LIST_WIDE_LOCKS.set(LIST_WIDE_LOCKS.get() + 1);
        }
        guard
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        Self::counted(self.0.lock())
    }

    pub(crate) fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        self.0.try_lock().map(Self::counted)
    }

    pub(crate) fn try_lock_for(&self, limit: Duration) -> Option<MutexGuard<'_, T>> {
        self.0.try_lock_for(limit).map(Self::counted)
    }

    pub(crate) fn into_inner(self) -> T {
        self.0.into_inner()
    }
}
