//! Keeps a slow `update` from starving behind writers that keep moving its element.
//!
//! Such an update asks the others to pause. They wait only about as long as its closure has
//! taken, so an update that stalls stops nobody. This affects only speed, never a result.

use crate::sync::{AtomicUsize, Mutex, MutexGuard, Ordering};
use std::time::Duration;

/// Covers the slow update's waits for locks and for the scheduler.
const MARGIN: Duration = Duration::from_millis(2);

pub(super) struct RightOfWay {
    lock: Mutex<()>,
    /// How long to wait for the update to end; 0 for not at all. Always Relaxed, being a hint.
    pause_micros: AtomicUsize,
}

/// The right of way, held.
pub(super) struct Priority<'a> {
    pause_micros: &'a AtomicUsize,
    _held: MutexGuard<'a, ()>,
}

impl RightOfWay {
    pub(super) fn new() -> Self {
        Self {
            lock: Mutex::new(()),
            pause_micros: AtomicUsize::new(0),
        }
    }

    /// Call with none of the list's locks held.
    #[inline]
    pub(super) fn give_way(&self) {
        match self.pause_micros.load(Ordering::Relaxed) {
            0 => {}
            micros => self.pause(micros),
        }
    }

    #[cold]
    fn pause(&self, micros: usize) {
        if self
            .lock
            .try_lock_for(Duration::from_micros(micros as u64))
            .is_none()
        {
            self.pause_micros.store(0, Ordering::Relaxed);
        }
    }

    pub(super) fn try_take(&self) -> Option<Priority<'_>> {
        self.lock.try_lock().map(|_held| Priority {
            pause_micros: &self.pause_micros,
            _held,
        })
    }
}

impl Priority<'_> {
    /// Asks for time to repeat an attempt that took `time`.
    pub(super) fn renew(&self, time: Duration) {
        let micros = usize::try_from((time * 2 + MARGIN).as_micros()).unwrap_or(usize::MAX);
        self.pause_micros.store(micros, Ordering::Relaxed);
    }
}

impl Drop for Priority<'_> {
    fn drop(&mut self) {
        self.pause_micros.store(0, Ordering::Relaxed);
    }
}
