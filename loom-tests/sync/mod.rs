//! Stands in for `src/sync.rs`.

mod arc;
#[cfg_attr(crossbeam_loom, path = "epoch_real.rs")]
#[cfg_attr(not(crossbeam_loom), path = "epoch_contract.rs")]
pub(crate) mod epoch;
pub(crate) mod life;
mod locks;

pub(crate) use arc::Arc;
pub(crate) use locks::{Mutex, RwLock};
pub(crate) use loom::sync::MutexGuard;
pub(crate) use loom::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering};
pub(crate) use loom::thread::yield_now;

use std::cell::{Cell, RefCell};

macro_rules! thread_state {
    (static $name:ident: $ty:ty = $value:expr;) => {
        loom::thread_local!(static $name: $ty = $value);
    };
}
pub(crate) use thread_state;

// loom runs all of a model's threads on one real thread, so std's thread-locals are the model's
// globals, and using them orders nothing.
std::thread_local! {
    static POOL_SIZE: Cell<usize> = const { Cell::new(1) };
    static POOL_JOBS: RefCell<Vec<loom::thread::JoinHandle<()>>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn pool_size() -> usize {
    POOL_SIZE.get()
}

pub(crate) fn set_pool_size(threads: usize) {
    POOL_SIZE.set(threads);
}

pub(crate) fn spawn(job: impl FnOnce() + Send + 'static) {
    let handle = loom::thread::spawn(job);
    POOL_JOBS.with_borrow_mut(|jobs| jobs.push(handle));
}

/// Runs `model` under every schedule with at most `preemptions`, and fails on a leak.
pub(crate) fn explore(preemptions: usize, model: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.max_branches = 20_000;
    builder.check(move || {
        set_pool_size(1);
        epoch::start();
        model();
        POOL_JOBS
            .take()
            .into_iter()
            .for_each(|job| job.join().unwrap());
        epoch::stop();
        life::assert_all_ended();
        arc::free_quarantine();
    });
}
