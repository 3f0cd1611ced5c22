//! The one place that names locks, atomics, threads and epochs.
//!
//! The loom models mount every other file beside their own version of this one.

mod locks;
mod pool;

pub(crate) use locks::{Mutex, MutexGuard, RwLock};
pub(crate) use pool::{pool_size, spawn};
pub(crate) use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering};
pub(crate) use std::thread::yield_now;
// Has no weak count, so the uniqueness check before each in-place edit is one load.
pub(crate) use triomphe::Arc;

/// Declares a thread-local that needs neither lazy set-up nor a destructor.
macro_rules! thread_state {
    (static $name:ident: $ty:ty = $value:expr;) => {
        std::thread_local!(static $name: $ty = const { $value });
    };
}
pub(crate) use thread_state;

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
