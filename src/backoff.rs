//! Takes a lock that is held briefly and often.

use crate::sync::thread_state;
use crate::tuning::{BACKOFF_ROUNDS, LOCK_POLLS};
use std::cell::Cell;
use std::time::{Duration, Instant};

/// Spins between two polls.
const POLL_WAIT: usize = 4;
/// Spins in the first wait of a backoff: some microseconds.
const FIRST_WAIT: usize = 512;
/// A thread that has to wait again this soon does little but write.
const SOON: Duration = Duration::from_micros(2);

thread_state! {
    static LAST_WAIT_ENDED: Cell<Option<Instant>> = Cell::new(None);
}

/// Tries for a while, and then blocks.
#[inline]
pub(crate) fn acquire<G>(try_lock: impl Fn() -> Option<G>, lock: impl FnOnce() -> G) -> G {
    try_lock().unwrap_or_else(|| contended(try_lock, lock))
}

/// An occasional writer polls, since it has other work to get back to. Busy writers keep away
/// from the lock instead: a hand-over moves the list's hottest cache lines to another core, which
/// costs more than an edit, so the holder should make many edits for each.
#[cold]
fn contended<G>(try_lock: impl Fn() -> Option<G>, lock: impl FnOnce() -> G) -> G {
    let last = LAST_WAIT_ENDED.with(Cell::get);
    let is_busy = last.is_some_and(|ended| ended.elapsed() < SOON);
    let polls = std::iter::repeat_n(POLL_WAIT, if is_busy { 0 } else { LOCK_POLLS });
    let backoffs = (0..BACKOFF_ROUNDS).map(|round| FIRST_WAIT << round);
    let guard = polls.chain(backoffs).find_map(|spins| {
        (0..spins).for_each(|_| std::hint::spin_loop());
        try_lock()
    });
    let guard = guard.unwrap_or_else(lock);
    LAST_WAIT_ENDED.with(|ended| ended.set(Some(Instant::now())));
    guard
}
