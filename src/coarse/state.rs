//! What a `CoarseList`'s lock guards.

use crate::list::Transaction;
use crate::list::backend::Onto;
use crate::page::{Editor, Element, Pushes};
use crate::store::Store;

/// Aligned and ordered to keep `store` off the lock's cache line, which every reader writes.
#[repr(C, align(64))]
pub(super) struct State<T> {
    pub(super) store: Store<T>,
    /// Never has a tail on a sorted list, whose pushes must be compared.
    editor: Editor<T>,
}

impl<T> State<T> {
    pub(super) fn new(store: Store<T>) -> Self {
        Self {
            store,
            editor: Editor::in_place(),
        }
    }

    /// Appends `element` and returns its index, or leaves it for `push`. Runs none of the user's code.
    #[inline]
    pub(super) fn try_push(&mut self, onto: Onto, element: &mut Option<T>) -> Option<usize> {
        let (tail, index) = (self.editor.tail()?, self.store.len);
        if onto.index(self.store.view()) != index {
            return None;
        }
        tail.push(element).then(|| {
            self.store.len += 1;
            index
        })
    }
}

impl<T: Element> State<T> {
    #[inline]
    pub(super) fn transaction(&mut self) -> Transaction<'_, T> {
        Transaction::new(&mut self.store, &mut self.editor)
    }

    /// A tail makes other edits slower, so only the second push in a row begins one.
    #[inline]
    pub(super) fn push(&mut self, onto: Onto, element: &mut Option<T>) -> usize {
        let index = onto.index(self.store.view());
        let follows_a_push = !matches!(self.editor.pushes, Pushes::None);
        self.transaction()
            .exchange(index..index, element, &mut None);
        if index + 1 == self.store.len && self.store.order.is_none() {
            self.editor.pushes = Pushes::One;
            if follows_a_push {
                self.store.view().begin_pushes(&mut self.editor);
            }
        }
        index
    }
}
