//! What a `CoarseList`'s lock guards.

use crate::list::Transaction;
use crate::list::backend::Placement;
use crate::page::{Editor, Element, Mode};
use crate::store::Store;

/// Aligned and ordered to keep `store` off the lock's cache line, which every reader writes.
#[repr(C, align(64))]
pub(super) struct State<T> {
    pub(super) store: Store<T>,
    pub(super) editor: Editor<T>,
}

impl<T> State<T> {
    pub(super) fn new(store: Store<T>) -> Self {
        let editor = Editor::new(Mode::in_place());
        Self { store, editor }
    }

    /// As [`View::try_push`](crate::store::View::try_push).
    #[inline]
    pub(super) fn try_push(&mut self, placement: Placement<T>, element: &mut Option<T>) -> bool {
        let is_pushed = (self.store.view()).try_push(placement, element, &mut self.editor);
        if is_pushed {
            self.store.len += 1;
        }
        is_pushed
    }
}

impl<T: Element> State<T> {
    #[inline]
    pub(super) fn transaction(&mut self) -> Transaction<'_, T> {
        Transaction::new(&mut self.store, &mut self.editor)
    }

    /// Inserts through the tail if it can, and returns the index. Call in a scope.
    #[inline(never)]
    pub(super) fn insert(&mut self, placement: Placement<T>, element: &mut Option<T>) -> usize {
        (self.store.view()).begin_pushes_at(placement.0, &mut self.editor);
        if !self.try_push(placement, element) {
            self.transaction().insert_placed(placement, element);
        }
        placement.0
    }
}
