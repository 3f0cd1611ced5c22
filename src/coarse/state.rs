//! What a `CoarseList`'s lock guards.

use crate::list::Transaction;
use crate::list::backend::Onto;
use crate::page::{Editor, Element, Tail};
use crate::store::Store;
use crate::tree::Target;

/// Aligned to keep it off the lock's cache line, which every reader writes.
#[repr(align(128))]
pub(super) struct State<T> {
    pub(super) store: Store<T>,
    /// Never set on a sorted list, whose pushes must be compared.
    tail: Option<Tail<T>>,
    /// A lone push between other edits is not worth a tail.
    last_was_push: bool,
    editor: Editor<T>,
}

impl<T> State<T> {
    pub(super) fn new(store: Store<T>) -> Self {
        Self {
            store,
            tail: None,
            last_was_push: false,
            editor: Editor::in_place(),
        }
    }

    /// Drops the tail, which any other edit would make stale.
    #[inline(always)]
    pub(super) fn end_pushes(&mut self) {
        if self.last_was_push {
            (self.tail, self.last_was_push) = (None, false);
        }
    }

    /// Appends `element` and returns its index, or leaves it for `push`. Runs none of the user's code.
    #[inline(always)]
    pub(super) fn try_push(&mut self, onto: Onto, element: &mut Option<T>) -> Option<usize> {
        let (tail, index) = (self.tail.as_mut()?, self.store.len);
        // A snapshot must not put off the drop of an element that came after it.
        let is_shared = || {
            tail.is_shared()
                || matches!(&self.store.root.target, Target::Node(root) if root.is_shared())
        };
        if (std::mem::needs_drop::<T>() && is_shared()) || onto.index(self.store.view()) != index {
            return None;
        }
        tail.push(element).then(|| {
            self.store.len += 1;
            index
        })
    }
}

impl<T: Element> State<T> {
    #[inline(always)]
    pub(super) fn transaction(&mut self) -> Transaction<'_, T> {
        self.end_pushes();
        Transaction::new(&mut self.store, &mut self.editor)
    }

    #[inline]
    pub(super) fn push(&mut self, onto: Onto, element: &mut Option<T>) -> usize {
        let (index, again) = (onto.index(self.store.view()), self.last_was_push);
        self.transaction()
            .exchange(index..index, element, &mut None);
        self.last_was_push = index + 1 == self.store.len;
        if again && self.last_was_push && self.store.order.is_none() {
            self.tail = self.store.view().tail(&self.editor);
        }
        index
    }
}
