//! parking_lot's locks, behind a turnstile that keeps a busy writer from starving other threads.
//!
//! parking_lot hands a lock over only to a thread that sleeps, and a waiter yields seven times before
//! it does. On a busy machine each yield can sit out a time slice. Here a thread that has to wait
//! holds the turnstile meanwhile, and no writer gets in ahead of it.

#![allow(unsafe_code)]

use crate::tuning::LOCK_RETRIES;
use parking_lot::lock_api::{self, GuardNoSend};
use parking_lot::{RawMutex, RawRwLock};
use std::ops::Range;
use std::sync::atomic::{Ordering, compiler_fence, fence};
use std::time::{Duration, Instant};

pub(crate) type Mutex<T> = lock_api::Mutex<Fair<RawMutex>, T>;
pub(crate) type MutexGuard<'a, T> = lock_api::MutexGuard<'a, Fair<RawMutex>, T>;
pub(crate) type RwLock<T> = lock_api::RwLock<Fair<RawRwLock>, T>;

/// A fence between what this thread did before its last unlock and what it does next.
///
/// parking_lot unlocks with a compare-and-swap, which on x86 is a full fence already. A second one
/// would be a large part of a push.
#[inline]
pub(crate) fn fence_after_unlock(ordering: Ordering) {
    if cfg!(any(target_arch = "x86", target_arch = "x86_64")) && !cfg!(miri) {
        compiler_fence(ordering);
    } else {
        fence(ordering);
    }
}

/// The rounds in which a thread tries a held lock again. Round `n` begins with `2^n` spins, since
/// every try slows the holder.
type Rounds = Range<usize>;

const READER: Rounds = 1..1 + LOCK_RETRIES;
/// A writer begins with longer pauses. Handing the lock over moves the list's hottest cache lines to
/// another core, which costs more than an edit, so the holder should make several edits first.
const WRITER: Rounds = 3..3 + LOCK_RETRIES;

pub(crate) struct Fair<Lock> {
    inner: Lock,
    turnstile: parking_lot::Mutex<()>,
}

impl<Lock> Fair<Lock> {
    const fn new(inner: Lock) -> Self {
        Self {
            inner,
            turnstile: parking_lot::Mutex::new(()),
        }
    }

    /// Retries for `rounds`, and then sleeps.
    #[cold]
    fn wait(&self, mut rounds: Rounds, try_lock: fn(&Self) -> bool, lock: fn(&Lock)) {
        let retry = |round: usize| {
            (0..1_u32 << round).for_each(|_| std::hint::spin_loop());
            try_lock(self)
        };
        if !rounds.any(retry) {
            let _next_in_line = self.turnstile.lock();
            lock(&self.inner);
        }
    }
}

// SAFETY: each method takes or releases `inner` just as it claims to take or release `self`.
unsafe impl lock_api::RawMutex for Fair<RawMutex> {
    const INIT: Self = Self::new(RawMutex::INIT);
    type GuardMarker = GuardNoSend;

    #[inline]
    fn lock(&self) {
        if !self.try_lock() {
            self.wait(WRITER, Self::try_lock, RawMutex::lock);
        }
    }

    #[inline]
    fn try_lock(&self) -> bool {
        !self.turnstile.is_locked() && self.inner.try_lock()
    }

    #[inline]
    unsafe fn unlock(&self) {
        // SAFETY: the caller holds `self`, and so `inner`.
        unsafe { self.inner.unlock() }
    }
}

// SAFETY: as for `RawMutex`. A wait with a limit cannot starve, so it needs no turnstile.
unsafe impl lock_api::RawMutexTimed for Fair<RawMutex> {
    type Duration = Duration;
    type Instant = Instant;

    fn try_lock_for(&self, limit: Duration) -> bool {
        self.inner.try_lock_for(limit)
    }

    fn try_lock_until(&self, limit: Instant) -> bool {
        self.inner.try_lock_until(limit)
    }
}

// SAFETY: each method takes or releases `inner` just as it claims to take or release `self`.
unsafe impl lock_api::RawRwLock for Fair<RawRwLock> {
    const INIT: Self = Self::new(RawRwLock::INIT);
    type GuardMarker = GuardNoSend;

    #[inline]
    fn lock_shared(&self) {
        if !self.try_lock_shared() {
            self.wait(READER, Self::try_lock_shared, RawRwLock::lock_shared);
        }
    }

    /// Ignores the turnstile: `inner` already keeps new readers behind a waiting writer.
    #[inline]
    fn try_lock_shared(&self) -> bool {
        self.inner.try_lock_shared()
    }

    #[inline]
    unsafe fn unlock_shared(&self) {
        // SAFETY: the caller shares `self`, and so `inner`.
        unsafe { self.inner.unlock_shared() }
    }

    #[inline]
    fn lock_exclusive(&self) {
        if !self.try_lock_exclusive() {
            self.wait(WRITER, Self::try_lock_exclusive, RawRwLock::lock_exclusive);
        }
    }

    #[inline]
    fn try_lock_exclusive(&self) -> bool {
        !self.turnstile.is_locked() && self.inner.try_lock_exclusive()
    }

    #[inline]
    unsafe fn unlock_exclusive(&self) {
        // SAFETY: the caller holds `self`, and so `inner`.
        unsafe { self.inner.unlock_exclusive() }
    }
}
