//! The shipped `sync`, with a mutex that can time how long the list-wide lock is held.

pub(crate) use crate::shipped::sync::*;

use crate::shipped::sync as real;
use std::any::type_name;
use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::time::{Duration, Instant};

std::thread_local!(static HOLDS: Cell<Option<(u32, Duration)>> = const { Cell::new(None) });

/// How long `work` holds list-wide locks, less the time that reading the clock takes.
pub(crate) fn time_held(work: impl FnOnce()) -> Duration {
    const TRIALS: u32 = 100_000;
    HOLDS.set(Some((0, Duration::ZERO)));
    work();
    let (count, total) = HOLDS.take().unwrap_or_default();
    let idle: Duration = (0..TRIALS).map(|_| Instant::now().elapsed()).sum();
    total.saturating_sub(idle * count / TRIALS)
}

pub(crate) struct Mutex<T>(real::Mutex<T>);

pub(crate) struct MutexGuard<'a, T> {
    inner: real::MutexGuard<'a, T>,
    since: Option<Instant>,
}

impl<T> Mutex<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(value.into())
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        MutexGuard::new(self.0.lock())
    }

    pub(crate) fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        self.0.try_lock().map(MutexGuard::new)
    }

    pub(crate) fn try_lock_for(&self, limit: Duration) -> Option<MutexGuard<'_, T>> {
        self.0.try_lock_for(limit).map(MutexGuard::new)
    }

    pub(crate) fn into_inner(self) -> T {
        self.0.into_inner()
    }
}

impl<'a, T> MutexGuard<'a, T> {
    fn new(inner: real::MutexGuard<'a, T>) -> Self {
        let is_timed = HOLDS.get().is_some() && type_name::<T>().contains("Publishing");
        let since = is_timed.then(Instant::now);
        Self { inner, since }
    }
}

impl<T> Drop for MutexGuard<'_, T> {
    fn drop(&mut self) {
        if let (Some(since), Some((count, total))) = (self.since, HOLDS.get()) {
            HOLDS.set(Some((count + 1, total + since.elapsed())));
        }
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.inner
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.inner
    }
}
