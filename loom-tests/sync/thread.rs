//! The threads of a model.

use super::checker;
pub(crate) use super::checker::thread::JoinHandle;
use super::statics;

/// A thread that begins with no thread-locals, and drops them before it can be joined.
pub(crate) fn spawn<R: Send + 'static>(work: impl FnOnce() -> R + Send + 'static) -> JoinHandle<R> {
    checker::thread::spawn(|| {
        let result = work();
        statics::drop_locals();
        result
    })
}

/// A thread that begins with the thread-locals that `prepare` makes, and never drops them. This
/// thread gets its own likewise. So no schedules are spent on taking hazard slots.
pub(crate) fn spawn_prepared<R: Send + 'static>(
    prepare: impl Fn(),
    work: impl FnOnce() -> R + Send + 'static,
) -> JoinHandle<R> {
    checker::stop_exploring();
    prepare();
    let set_aside = statics::take_locals();
    prepare();
    checker::resume_exploring();
    let handle = checker::thread::spawn(work);
    set_aside.give_to(handle.thread().id());
    handle
}
