//! rayon's current pool, which may be too busy to help or unable to start.

use parking_lot::Mutex;
use rayon::ThreadPoolBuilder;
use std::error::Error;
use std::panic::catch_unwind;
use std::sync::{Arc, LazyLock, OnceLock};

/// Jobs that may wait in one queue, for each of the pool's threads.
const BACKLOG_PER_THREAD: usize = 4;

/// Each job that waits in a queue holds a clone, so the reference count is their number.
type Backlog = Arc<()>;

/// How many threads the current pool has, or 1 if there are none to be had.
pub(crate) fn pool_size() -> usize {
    if is_worker() {
        rayon::current_num_threads()
    } else {
        global_pool_size()
    }
}

/// Queues `job`, or drops it if the pool has not kept up with earlier ones, as when all its threads
/// are in long loops. Call only after `pool_size` has given more than 1.
pub(crate) fn spawn(job: impl FnOnce() + Send + 'static) {
    // A worker spawns onto a queue of its own, and all other threads onto the global pool's.
    std::thread_local!(static OWN: Backlog = Backlog::default());
    static SHARED: LazyLock<Backlog> = LazyLock::new(Backlog::default);

    let own = is_worker().then(|| OWN.try_with(Arc::clone).ok());
    let place = own.flatten().unwrap_or_else(|| SHARED.clone());
    if Arc::strong_count(&place) - 1 <= BACKLOG_PER_THREAD * rayon::current_num_threads() {
        rayon::spawn(move || {
            drop(place);
            job();
        });
    }
}

fn is_worker() -> bool {
    rayon::current_thread_index().is_some()
}

fn global_pool_size() -> usize {
    static SIZE: OnceLock<usize> = OnceLock::new();
    static CALLS_WITHOUT_POOL: Mutex<u64> = Mutex::new(0);

    if let Some(&size) = SIZE.get() {
        return size;
    }
    let mut calls = CALLS_WITHOUT_POOL.lock();
    *calls += 1;
    // A shortage of threads may pass, but asking costs as much as a scan, so ask ever more rarely.
    if SIZE.get().is_none() && calls.is_power_of_two() && can_start_a_pool() {
        SIZE.get_or_init(start_global_pool);
    }
    SIZE.get().copied().unwrap_or(1)
}

/// rayon tries to start its global pool only once, and a failure would take it from the whole
/// program for good. So this rehearses on a private one.
fn can_start_a_pool() -> bool {
    let rehearsal = ThreadPoolBuilder::new().build_scoped(|worker| worker.run(), |_| ());
    rehearsal.is_ok()
}

/// Leaves a pool that the program has configured as it is.
fn start_global_pool() -> usize {
    match ThreadPoolBuilder::new().build_global() {
        // Only a failure to spawn has a source.
        Err(error) if error.source().is_some() => 1,
        // If the program's own attempt failed earlier, rayon tells of it only by a panic.
        _ => catch_unwind(rayon::current_num_threads).unwrap_or(1),
    }
}
