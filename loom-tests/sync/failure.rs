//! Tells a panic that a model plans from one that fails it.

use std::cell::RefCell;
use std::mem;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

struct Planned;

type Unlock<'a> = Box<dyn FnOnce() + 'a>;

std::thread_local! {
    /// While a planned panic unwinds, the locks to release once it is caught.
    static UNWINDING: RefCell<Option<Vec<Unlock<'static>>>> = const { RefCell::new(None) };
}

/// After a failure, more checks would only bury its message under an abort.
pub(crate) fn has_failed() -> bool {
    std::thread::panicking() && UNWINDING.with_borrow(Option::is_none)
}

/// Call inside `survive`, with no other thread running: they would all seem to be panicking.
pub(crate) fn planned_panic() {
    UNWINDING.set(Some(Vec::new()));
    resume_unwind(Box::new(Planned));
}

/// Runs `work`, which must end in `planned_panic`, and must not own any lock that it takes.
pub(crate) fn survive(work: impl FnOnce()) {
    let panic = catch_unwind(AssertUnwindSafe(work)).expect_err("it was to panic");
    (UNWINDING.take().into_iter().flatten()).for_each(|unlock| unlock());
    if !panic.is::<Planned>() {
        resume_unwind(panic);
    }
}

/// A lock's guard that outlasts a planned panic. loom's locks cannot be taken once poisoned.
pub(crate) struct Unpoisoned<G>(Option<G>);

impl<G> Unpoisoned<G> {
    pub(super) fn new(guard: G) -> Self {
        Self(Some(guard))
    }
}

impl<G: Deref> Deref for Unpoisoned<G> {
    type Target = G::Target;

    fn deref(&self) -> &G::Target {
        self.0.as_ref().unwrap()
    }
}

impl<G: DerefMut> DerefMut for Unpoisoned<G> {
    fn deref_mut(&mut self) -> &mut G::Target {
        self.0.as_mut().unwrap()
    }
}

impl<G> Drop for Unpoisoned<G> {
    fn drop(&mut self) {
        if has_failed() {
            mem::forget(self.0.take());
        } else if std::thread::panicking() {
            let guard = self.0.take();
            let unlock: Unlock<'_> = Box::new(move || drop(guard));
            // SAFETY: `survive` calls it, and the lock outlives that call.
            let unlock = unsafe { mem::transmute::<Unlock<'_>, Unlock<'static>>(unlock) };
            UNWINDING.with_borrow_mut(|unlocks| unlocks.as_mut().unwrap().push(unlock));
        }
    }
}
