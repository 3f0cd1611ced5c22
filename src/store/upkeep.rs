//! Edits that keep the chunk size and the search index in step with the elements.
//!
//! That upkeep follows the edit and can run the user's `Clone` and `Hash`. After a panic there, a
//! draft is thrown away, and an edit in place is taken back.

use super::Store;
use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use std::ops::Range;

impl<T: Element> Store<T> {
    /// As [`Self::splice`], with the upkeep. A panic leaves the elements as they were.
    #[inline]
    pub(crate) fn replace(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let len = self
            .view()
            .len_after(&range, exchange.incoming.as_slice().len());
        if self.hasher.is_none() && self.size_suits(len) {
            self.splice(range, exchange, editor);
        } else {
            self.replace_with_upkeep(range, len, exchange, editor);
        }
    }

    #[inline(never)]
    fn replace_with_upkeep(
        &mut self,
        range: Range<usize>,
        len: usize,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        self.grow_for(len, editor);
        let added = range.start..range.start + exchange.incoming.as_slice().len();
        self.splice_or_undo(range, exchange, editor, |store, reach, editor| {
            store.keep_index(added, reach, editor);
            store.keep_size(editor);
        });
    }

    /// Raises the chunk size ahead of an edit that leaves `len` elements, so that a long batch is
    /// laid out once.
    #[inline]
    pub(super) fn grow_for(&mut self, len: usize, editor: &mut Editor<T>) {
        if len > self.len && !self.size_suits(len) {
            self.resize(len, editor);
        }
    }

    #[inline]
    pub(crate) fn keep_size(&mut self, editor: &mut Editor<T>) {
        if !self.size_suits(self.len) {
            self.resize(self.len, editor);
        }
    }

    #[cold]
    fn resize(&mut self, len: usize, editor: &mut Editor<T>) {
        self.follow_sizing(len, editor);
        self.refresh_index(0..self.len, editor);
    }

    /// Runs an edit of the whole list.
    pub(crate) fn rewrite<R>(
        &mut self,
        editor: &mut Editor<T>,
        edit: impl FnOnce(&mut Self, &mut Editor<T>) -> R,
    ) -> R {
        editor.begin_rewrite(&self.root);
        let edit = |store: &mut Self, editor: &mut Editor<T>| {
            let result = edit(store, editor);
            store.keep_size(editor);
            store.refresh_index(0..store.len, editor);
            result
        };
        // There is nothing to take back, but a panic should not leave the list without filters.
        self.or_undo(editor, edit, |_, _| ())
    }

    /// Removes the elements at `indices`, which ascend. A panic in `Clone` changes nothing.
    pub(crate) fn remove_each(&mut self, indices: &[usize], editor: &mut Editor<T>) {
        if !self.size_suits(self.len - indices.len()) {
            self.own_first(0..self.len, editor);
        }
        for &index in indices {
            self.own_first(index..index + 1, editor);
        }
        let nothing = &mut Exchange::new(Incoming::Nothing, Removed::Unwanted);
        let remove = |&index| self.splice(index..index + 1, nothing, editor);
        let reach = indices.iter().rev().map(remove).max().unwrap_or(0);
        for (earlier, index) in indices.iter().enumerate() {
            self.keep_index(index - earlier..index - earlier, reach, editor);
        }
        self.keep_size(editor);
    }

    /// Exchanges the elements at two indices that differ and are in bounds.
    pub(crate) fn swap(&mut self, a: usize, b: usize, editor: &mut Editor<T>) {
        self.rearrange(a, b, Self::swap_elements, editor);
    }

    /// Moves an element between two indices that differ and are in bounds.
    pub(crate) fn move_index(&mut self, from: usize, to: usize, editor: &mut Editor<T>) {
        self.rearrange(from, to, Self::move_element, editor);
    }

    /// `shuffle` returns its reach, and is undone by a call with the indices reversed.
    fn rearrange(
        &mut self,
        a: usize,
        b: usize,
        shuffle: fn(&mut Self, usize, usize, &mut Editor<T>) -> usize,
        editor: &mut Editor<T>,
    ) {
        let view = self.view();
        let order = self
            .order
            .filter(|order| order(view.at(a), view.at(b)).is_eq());
        let reach = shuffle(self, a, b, editor);
        let upkeep = |store: &mut Self, editor: &mut Editor<T>| {
            [a, b]
                .into_iter()
                .for_each(|at| store.keep_index(at..at + 1, reach, editor));
        };
        self.or_undo(editor, upkeep, |store, editor| {
            shuffle(store, b, a, editor);
            [a, b]
                .into_iter()
                .for_each(|at| store.forget_filters(at..at + 1, editor));
        });
        self.order = order;
    }
}
