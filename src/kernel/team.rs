//! Borrows threads from rayon without ever waiting for its queue.
//!
//! rayon's own `join` is unsafe to call under a lock: a waiting worker steals jobs, which may
//! want that lock, and a thread outside the pool waits for workers that may all be blocked on it.
//! Here the caller does the work itself, idle workers join in if they come in time, and the
//! caller waits only for those that did.

#![allow(unsafe_code)]

use crate::scope::{self, Locked};
use crate::sync::{Arc, Mutex, RwLock, spawn};
use crate::tuning::HELPER_POLLS;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

type Work<'a> = &'a (dyn Fn() + Sync);

/// Runs `work` on this thread and on up to `helpers` others, and returns when all are done.
///
/// `work` must take tasks from a common source until there are none. A panic on any thread is
/// raised on this one.
pub(super) fn work_together(helpers: usize, work: Work<'_>) {
    if helpers == 0 {
        return work();
    }
    let locked = Locked::by_this_thread();
    let trash = Mutex::new(Vec::new());
    let panics = Mutex::new(Vec::new());
    let help = || {
        let discarded = locked.on_behalf(|| {
            if let Err(panic) = catch_unwind(AssertUnwindSafe(work)) {
                panics.lock().push(panic);
            }
        });
        trash.lock().extend(discarded);
    };

    // SAFETY: this only extends the lifetime. Helpers use the reference under the invitation's
    // read lock. `invitation` is dropped before `help`, on a panic too, and its destructor
    // takes the reference away under the write lock.
    let borrowed = unsafe { std::mem::transmute::<Work<'_>, Work<'static>>(&help) };
    let invitation = Invitation(Arc::new(RwLock::new(Some(borrowed))));
    for _ in 0..helpers {
        let door = invitation.0.clone();
        spawn(move || {
            // The guard lives to the end of the `if`.
            if let Some(Some(help)) = door.try_read().as_deref() {
                help();
            }
        });
    }
    let outcome = catch_unwind(AssertUnwindSafe(work));
    drop(invitation);

    scope::adopt(trash.into_inner());
    if let Some(panic) = outcome.err().or(panics.into_inner().pop()) {
        resume_unwind(panic);
    }
}

struct Invitation(Arc<RwLock<Option<Work<'static>>>>);

impl Drop for Invitation {
    fn drop(&mut self) {
        let polled = (0..HELPER_POLLS).find_map(|_| {
            std::hint::spin_loop();
            self.0.try_write()
        });
        *polled.unwrap_or_else(|| self.0.write()) = None;
    }
}
