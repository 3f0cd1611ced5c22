//! The threads of a model.

use super::statics;
pub(crate) use loom::thread::JoinHandle;

/// A thread that begins with no thread-locals, and drops them before it can be joined.
pub(crate) fn spawn<R: 'static>(work: impl FnOnce() -> R + Send + 'static) -> JoinHandle<R> {
    loom::thread::spawn(|| {
        let result = work();
        statics::drop_locals();
        result
    })
}

/// A thread that begins with the thread-locals that `prepare` makes, and never drops them. This
/// thread gets its own likewise. So no schedules are spent on taking hazard slots.
pub(crate) fn spawn_prepared<R: 'static>(
    prepare: impl Fn(),
    work: impl FnOnce() -> R + Send + 'static,
) -> JoinHandle<R> {
    loom::stop_exploring();
    prepare();
    let set_aside = statics::take_locals();
    prepare();
    loom::explore();
    let handle = loom::thread::spawn(work);
    set_aside.give_to(handle.thread().id());
    handle
}
