//! The one place that names locks, atomics, threads and epochs.
//!
//! The loom models mount every other file beside their own version of this one.

pub(crate) mod heap;
mod locks;
mod pool;
mod quiet;

pub(crate) use locks::{Mutex, MutexGuard, RwLock, fence_after_unlock};
pub(crate) use pool::{pool_size, spawn};
pub(crate) use quiet::{load_all_quiet, load_quiet, store_quiet};
pub(crate) use std::sync::Arc;
pub(crate) use std::sync::atomic::{
    AtomicBool, AtomicPtr, AtomicU16, AtomicU32, AtomicUsize, Ordering, fence,
};
pub(crate) use std::thread::yield_now;

/// Declares a thread-local that needs no lazy set-up.
macro_rules! thread_state {
    (static $name:ident: $ty:ty = $value:expr;) => {
        std::thread_local!(static $name: $ty = const { $value });
    };
}
pub(crate) use thread_state;

/// Declares a static that holds atomics.
macro_rules! global_state {
    ($(#[$doc:meta])* static $name:ident: $ty:ty = $value:expr;) => {
        $(#[$doc])*
        static $name: $ty = $value;
    };
}
pub(crate) use global_state;

pub(crate) mod epoch {
    use crossbeam_epoch::{Collector, Guard, LocalHandle};
    use std::sync::LazyLock;

    // Not crossbeam's default collector: any other crate could stay pinned on that one,
    // and hold our garbage back for as long as it liked.
    static COLLECTOR: LazyLock<Collector> = LazyLock::new(Collector::new);

    std::thread_local!(static HANDLE: LocalHandle = COLLECTOR.register());

    #[inline]
    pub(crate) fn pin() -> Guard {
        // A list may be used from another thread-local's destructor, after ours has run.
        HANDLE
            .try_with(LocalHandle::pin)
            .unwrap_or_else(|_| COLLECTOR.register().pin())
    }
}
