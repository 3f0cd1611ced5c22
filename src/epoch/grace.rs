//! Asks the epoch when the readers that are pinned now have all unpinned.
//!
//! This is all that the epoch is used for. It never holds an element, so it cannot drop one late
//! or on an unrelated thread.

use crate::sync::{Arc, AtomicBool, Ordering, epoch};

/// Ends once every thread that was pinned when it began has unpinned.
pub(super) struct Grace {
    over: Arc<AtomicBool>,
}

impl Grace {
    pub(super) fn begin() -> Self {
        let over = Arc::new(AtomicBool::new(false));
        let signal = over.clone();
        let guard = epoch::pin();
        // Release: pairs with the fence that follows `is_over`, and passes on the readers'
        // unpinning, which the epoch orders before this call.
        guard.defer(move || signal.store(true, Ordering::Release));
        // Out of this thread's bag, where it would stay if the thread went idle.
        guard.flush();
        Self { over }
    }

    /// A fence must follow before anything is freed.
    pub(super) fn is_over(&self) -> bool {
        // Relaxed: the fence in `Garbage::collect` pairs with the Release in `begin`.
        self.over.load(Ordering::Relaxed)
    }

    /// Moves the epoch on, if no reader holds it back.
    pub(super) fn hasten() {
        epoch::pin().flush();
    }
}
