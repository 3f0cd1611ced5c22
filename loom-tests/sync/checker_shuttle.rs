//! shuttle, with loom's signatures. It draws schedules at random, takes every ordering for `SeqCst`
//! and sees no data race.

use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::{Config, FailurePersistence, Runner};

pub(super) use shuttle::thread;

/// How many times a schedule by priorities changes them.
const PRIORITY_CHANGES: usize = 20;

/// Runs `model` under `count` schedules: half switch all the time, and half seldom.
pub(crate) fn sample(seed: u64, count: usize, model: fn()) {
    let mut config = Config::new();
    config.silence_warnings = true;
    config.failure_persistence = FailurePersistence::None;
    config.stack_size = 1 << 20;
    let count = count / 2;
    let execute = move || super::execute(&model);
    Runner::new(RandomScheduler::new_from_seed(seed, count), config.clone()).run(execute);
    Runner::new(
        PctScheduler::new_from_seed(seed, PRIORITY_CHANGES, count),
        config,
    )
    .run(execute);
}

pub(super) fn stop_exploring() {}

pub(super) fn resume_exploring() {}

pub(super) mod cell {
    pub(crate) use std::cell::Cell;

    pub(crate) struct UnsafeCell<T>(std::cell::UnsafeCell<T>);

    impl<T> UnsafeCell<T> {
        pub(crate) fn new(value: T) -> Self {
            Self(value.into())
        }

        pub(crate) fn with<R>(&self, look: impl FnOnce(*const T) -> R) -> R {
            look(self.0.get())
        }

        pub(crate) fn with_mut<R>(&self, edit: impl FnOnce(*mut T) -> R) -> R {
            edit(self.0.get())
        }
    }
}

pub(super) mod sync {
    pub(crate) use shuttle::sync::{Mutex, MutexGuard, RwLock, RwLockReadGuard, RwLockWriteGuard};

    pub(crate) mod atomic {
        pub(crate) use shuttle::sync::atomic::*;

        pub(crate) struct AtomicU16(shuttle::sync::atomic::AtomicU16);

        impl AtomicU16 {
            pub(crate) fn new(value: u16) -> Self {
                Self(value.into())
            }

            /// # Safety
            /// None is needed here: shuttle runs one thread at a time.
            pub(crate) unsafe fn unsync_load(&self) -> u16 {
                // SAFETY: as above.
                unsafe { self.0.raw_load() }
            }

            pub(crate) fn with_mut(&mut self, edit: impl FnOnce(&mut u16)) {
                edit(self.0.get_mut());
            }
        }

        impl std::ops::Deref for AtomicU16 {
            type Target = shuttle::sync::atomic::AtomicU16;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    }
}
