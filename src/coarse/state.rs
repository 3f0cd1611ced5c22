//! What a `CoarseList`'s lock guards.

#![allow(unsafe_code)]

use crate::list::backend::Onto;
use crate::store::{Element, Exchange, Store, Tail, View};

/// Aligned to keep it off the lock's cache line, which every reader writes.
#[repr(align(128))]
pub(super) struct State<T> {
    store: Store<T>,
    /// Elements pushed through `tail`, which the store does not count yet.
    pushed: usize,
    /// Never set on a sorted list, whose pushes must be compared.
    tail: Option<Tail<T>>,
    /// A lone push between other edits is not worth a tail.
    last_was_push: bool,
}

impl<T> State<T> {
    pub(super) fn new(store: Store<T>) -> Self {
        Self {
            store,
            pushed: 0,
            tail: None,
            last_was_push: false,
        }
    }

    #[inline]
    pub(super) fn view(&self) -> View<'_, T> {
        View::new(&self.store, self.pushed)
    }

    /// The store, with the pushes settled and the tail, which any edit would make stale, dropped.
    #[inline]
    pub(super) fn store(&mut self) -> &mut Store<T> {
        if self.last_was_push {
            self.end_pushes();
        }
        &mut self.store
    }

    #[inline(never)]
    fn end_pushes(&mut self) {
        self.store.settle(self.pushed);
        (self.pushed, self.tail, self.last_was_push) = (0, None, false);
    }

    /// Appends `element` and returns its index, or hands it back for `push`. Runs none of the
    /// user's code.
    #[inline]
    pub(super) fn quick_push(&mut self, onto: Onto, element: T) -> Result<usize, T> {
        // A snapshot should not end up holding elements that came after it.
        let allowed = !self.store.chunks.is_shared() && onto.is_plainly_last(self.view());
        let Some(tail) = self.tail.as_mut().filter(|_| allowed) else {
            return Err(element);
        };
        // SAFETY: snapshots never append, no two lists share a run, and `&mut self` is this
        // list's write lock.
        unsafe { tail.push(element) }?;
        self.pushed += 1;
        Ok(self.view().len() - 1)
    }
}

impl<T: Element> State<T> {
    pub(super) fn push(&mut self, onto: Onto, element: &mut Exchange<T>) -> usize {
        let (index, again) = (onto.index(self.view()), self.last_was_push);
        self.store().splice(index..index, element);
        self.last_was_push = onto.is_plainly_last(self.view()) && index + 1 == self.store.len();
        if again && self.last_was_push && self.store.order.is_none() {
            self.tail = Tail::of(self.view());
        }
        index
    }
}
