//! One published state of the list.

use crate::store::{Store, View};
use crate::sync::{AtomicUsize, Ordering};

/// An immutable store, and a count of the pushes made on top of it.
///
/// Pushes go only to the current version, so the count freezes when the version is replaced. A
/// reader that loads the version and then the count thus sees a state that the list had at some
/// instant between the two loads.
pub(super) struct Version<T> {
    pub(super) store: Store<T>,
    pushed: AtomicUsize,
}

impl<T> Version<T> {
    #[inline]
    pub(super) fn new(store: Store<T>, pushed: usize) -> Self {
        Self {
            store,
            pushed: AtomicUsize::new(pushed),
        }
    }

    #[inline]
    pub(super) fn view(&self) -> View<'_, T> {
        // Acquire: pairs with the Release in `set_pushed`.
        View::new(&self.store, self.pushed.load(Ordering::Acquire))
    }

    #[inline]
    pub(super) fn set_pushed(&self, pushed: usize) {
        // Release: pairs with the Acquire in `view`, and publishes the pushed element.
        self.pushed.store(pushed, Ordering::Release);
    }
}
