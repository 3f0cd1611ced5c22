//! Takes a lock that is held briefly and often.

use crate::tuning::BACKOFF_ROUNDS;

/// Spins in the first wait: some microseconds.
const FIRST_WAIT: usize = 256;

/// Waits between tries without touching the lock, and then blocks.
///
/// Handing the lock over moves the list's hottest cache lines to another core, which costs more
/// than an edit. A waiter that keeps away lets the holder make many edits for each hand-over.
#[inline]
pub(crate) fn acquire<G>(try_lock: impl Fn() -> Option<G>, lock: impl FnOnce() -> G) -> G {
    #[cold]
    fn contended<G>(try_lock: impl Fn() -> Option<G>, lock: impl FnOnce() -> G) -> G {
        let retry = |round| {
            (0..FIRST_WAIT << round).for_each(|_| std::hint::spin_loop());
            try_lock()
        };
        (0..BACKOFF_ROUNDS).find_map(retry).unwrap_or_else(lock)
    }
    try_lock().unwrap_or_else(|| contended(try_lock, lock))
}
