//! Stands in for `src/sync.rs`.

mod arc;
mod atomics;
#[cfg_attr(shuttle, path = "checker_shuttle.rs")]
#[cfg_attr(not(shuttle), path = "checker_loom.rs")]
pub(crate) mod checker;
#[cfg_attr(crossbeam_loom, path = "epoch_real.rs")]
#[cfg_attr(not(crossbeam_loom), path = "epoch_contract.rs")]
mod collector;
pub(crate) mod failure;
pub(crate) mod heap;
pub(crate) mod interrupt;
pub(crate) mod life;
mod locks;
mod pool;
pub(crate) mod statics;
pub(crate) mod thread;

pub(crate) use arc::Arc;
pub(crate) use atomics::{AtomicBool, load_all_quiet, load_quiet, store_quiet};
#[cfg(not(shuttle))]
pub(crate) use checker::explore;
pub(crate) use checker::sync::atomic::{AtomicPtr, AtomicU16, AtomicU32, AtomicUsize, Ordering};
pub(crate) use interrupt::{epoch, fence, yield_now};
pub(crate) use locks::{
    Mutex, MutexGuard, RwLock, fence_after_unlock, list_wide_locks, use_fences_after_unlocks,
};
pub(crate) use pool::{pool_size, set_pool_size, spawn};
pub(crate) use statics::{global_state, thread_state};

/// One execution of `model`, which fails on a leak.
///
/// The checker runs all of a model's threads on one real thread, so in these modules std's
/// thread-locals are the model's globals, and using them orders nothing.
fn execute(model: &dyn Fn()) {
    set_pool_size(1);
    locks::skip_fences_after_unlocks();
    collector::start();
    model();
    pool::join_all();
    interrupt::assert_all_happened();
    statics::drop_all();
    collector::stop();
    life::assert_all_ended();
    heap::release_all();
}
