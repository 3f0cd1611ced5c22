//! A pool that starts a thread for each job.

use super::thread::{self, JoinHandle};
use std::cell::{Cell, RefCell};

std::thread_local! {
    static SIZE: Cell<usize> = const { Cell::new(1) };
    static JOBS: RefCell<Vec<JoinHandle<()>>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn pool_size() -> usize {
    SIZE.get()
}

pub(crate) fn set_pool_size(threads: usize) {
    SIZE.set(threads);
}

pub(crate) fn spawn(job: impl FnOnce() + Send + 'static) {
    let handle = thread::spawn(job);
    JOBS.with_borrow_mut(|jobs| jobs.push(handle));
}

pub(super) fn join_all() {
    JOBS.take().into_iter().for_each(|job| job.join().unwrap());
}
