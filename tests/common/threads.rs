//! Time-outs, pools and stalls.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Condvar, Mutex};
use std::thread;
use std::time::Duration;

/// Far beyond any test's running time, even on a loaded machine under a sanitizer.
const HANG: Duration = Duration::from_secs(180 * SLOWDOWN);
/// AArch64 is tested in an emulator.
const SLOWDOWN: u64 = if cfg!(target_arch = "aarch64") { 10 } else { 1 };

pub fn fail_on_hang(test: fn()) {
    let (running, finished) = mpsc::channel::<()>();
    let name = thread::current().name().unwrap_or("test").to_owned();
    let runner = thread::Builder::new().name(name).spawn(move || {
        let _running = running;
        test();
    });
    let hung = finished.recv_timeout(HANG) == Err(RecvTimeoutError::Timeout);
    assert!(!hung, "the test hangs");
    if let Err(payload) = runner.unwrap().join() {
        resume_unwind(payload);
    }
}

/// A pool of its own lets a test reach the parallel paths whatever the machine's core count.
pub fn pool(threads: usize) -> rayon::ThreadPool {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    builder.build().unwrap()
}

/// A signal that stays raised.
#[derive(Default)]
pub struct Latch {
    raised: Mutex<bool>,
    changed: Condvar,
}

impl Latch {
    pub fn raise(&self) {
        *self.raised.lock().unwrap() = true;
        self.changed.notify_all();
    }

    pub fn is_raised(&self) -> bool {
        *self.raised.lock().unwrap()
    }

    pub fn wait(&self) {
        let raised = self.raised.lock().unwrap();
        drop(self.changed.wait_while(raised, |raised| !*raised).unwrap());
    }

    /// Keeps a failed assertion from leaving the waiters stuck.
    pub fn raise_on_drop(&self) -> impl Drop {
        struct Raise<'a>(&'a Latch);
        impl Drop for Raise<'_> {
            fn drop(&mut self) {
                self.0.raise();
            }
        }
        Raise(self)
    }
}

/// Holds a thread in the middle of an operation while the test does something else.
#[derive(Default)]
pub struct Stall {
    reached: Latch,
    stopped_or_done: Latch,
    released: Latch,
}

impl Stall {
    /// Blocks until the `meanwhile` of [`Stall::run`] is over, and never after that.
    pub fn here(&self) {
        self.reached.raise();
        self.stopped_or_done.raise();
        self.released.wait();
    }

    /// Runs `stalling` on a new thread, and `meanwhile` once that stands in [`Stall::here`].
    /// Returns whether it ever did.
    #[must_use]
    pub fn run(&self, stalling: impl FnOnce() + Send, meanwhile: impl FnOnce()) -> bool {
        thread::scope(|scope| {
            let _release = self.released.raise_on_drop();
            scope.spawn(|| {
                let _done = self.stopped_or_done.raise_on_drop();
                stalling();
            });
            self.stopped_or_done.wait();
            let reached = self.reached.is_raised();
            if reached {
                meanwhile();
            }
            reached
        })
    }
}
