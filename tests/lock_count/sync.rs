//! The shipped `sync`, with a mutex that counts the list-wide locks.

pub(crate) use crate::shipped::sync::*;

use std::any::type_name;
use std::cell::Cell;
use std::time::Duration;

std::thread_local!(static LIST_WIDE_LOCKS: Cell<usize> = const { Cell::new(0) });

/// How often this thread has taken a list-wide lock.
pub(crate) fn list_wide_locks() -> usize {
    LIST_WIDE_LOCKS.get()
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
