//! crossbeam-epoch itself, built on loom's atomics by `--cfg crossbeam_loom`.

pub(crate) use crossbeam_epoch::Guard;
use crossbeam_epoch::{Collector, LocalHandle};
use loom::thread::ThreadId;
use std::cell::RefCell;
use std::rc::Rc;

/// The most threads in a model that runs on the real epoch.
const THREADS: usize = 2;

std::thread_local! {
    /// Each handle, with the thread that has taken it.
    static HANDLES: RefCell<Vec<(Option<ThreadId>, Rc<LocalHandle>)>> = const { RefCell::new(Vec::new()) };
}

/// Registers ahead of time, so that schedules are spent on pinning and collecting.
pub(super) fn start() {
    let collector = Collector::new();
    HANDLES.set(
        (0..THREADS)
            .map(|_| (None, Rc::new(collector.register())))
            .collect(),
    );
}

pub(super) fn stop() {
    drop(HANDLES.take());
}

pub(crate) fn pin() -> Guard {
    let me = loom::thread::current().id();
    let handle = HANDLES.with_borrow_mut(|handles| {
        let mine = handles
            .iter_mut()
            .find(|(owner, _)| owner.is_none_or(|owner| owner == me));
        let (owner, handle) = mine.expect("a handle for every thread");
        *owner = Some(me);
        handle.clone()
    });
    handle.pin()
}
