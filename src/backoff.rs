//! Takes a lock that is held briefly and often.

use crate::sync::thread_state;
use crate::tuning::LOCK_RETRIES;
use std::cell::Cell;
use std::time::{Duration, Instant};

/// Spins before the first retry. Each wait is twice the last, since every try slows the holder.
const FIRST_WAIT: usize = 8;
/// The retries that a busy writer skips, so that its first wait is some microseconds.
const QUICK_RETRIES: usize = 6;
/// A thread that has to wait again this soon, `BUSY_STREAK` times in a row, does little but write.
const SOON: Duration = Duration::from_micros(2);
const BUSY_STREAK: usize = 3;

#[derive(Clone, Copy)]
struct Wait {
    ended: Instant,
    /// How many waits in a row, up to this one, came soon after the one before.
    streak: usize,
}

thread_state! {
    static LAST_WAIT: Cell<Option<Wait>> = Cell::new(None);
}

/// Tries for a while, and then blocks.
#[inline]
pub(crate) fn acquire<G>(try_lock: impl Fn() -> Option<G>, lock: impl FnOnce() -> G) -> G {
    try_lock().unwrap_or_else(|| contended(try_lock, lock))
}

/// An occasional writer retries soon, since it has other work to get back to. Busy writers keep away
/// from the lock instead: a hand-over moves the list's hottest cache lines to another core, which
/// costs more than an edit, so the holder should make many edits for each.
#[cold]
fn contended<G>(try_lock: impl Fn() -> Option<G>, lock: impl FnOnce() -> G) -> G {
    let streak = match LAST_WAIT.with(Cell::get) {
        Some(last) if last.ended.elapsed() < SOON => BUSY_STREAK.min(last.streak + 1),
        _ => 0,
    };
    let first = if streak < BUSY_STREAK {
        0
    } else {
        QUICK_RETRIES
    };
    let retry = |round| {
        (0..FIRST_WAIT << round).for_each(|_| std::hint::spin_loop());
        try_lock()
    };
    let guard = (first..LOCK_RETRIES).find_map(retry).unwrap_or_else(lock);
    let ended = Instant::now();
    LAST_WAIT.with(|last| last.set(Some(Wait { ended, streak })));
    guard
}
