//! Edits that keep the chunk size and the search index in step with the elements.
//!
//! That upkeep follows the edit and can run the user's `Clone` and `Hash`. After a panic there, a
//! draft is thrown away, and an edit in place is taken back.

use super::Store;
use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::scope::Loose;
use crate::tuning::FILTER_LEN;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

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
        // Growing comes first, so that a long batch is laid out once.
        if len > self.len && !self.size_suits(len) {
            self.resize(len, editor);
        }
        let mut unwanted = Loose(Vec::new());
        let removed = match exchange.removed.reborrow() {
            Removed::Unwanted if !editor.is_drafting() => Removed::Many(&mut unwanted),
            removed => removed,
        };
        let exchange = &mut Exchange::new(exchange.incoming.reborrow(), removed);
        let added = range.start..range.start + exchange.incoming.as_slice().len();
        let reach = self.splice(range, exchange, editor);
        let upkeep = |store: &mut Self, editor: &mut Editor<T>| {
            store.index_added(added.clone(), reach, editor);
            store.keep_size(editor);
        };
        self.or_undo(editor, upkeep, |store, editor| {
            match &mut exchange.removed {
                Removed::Unwanted => {}
                Removed::One(old) => store.put_back(added.clone(), Incoming::One(old), editor),
                Removed::Many(old) => {
                    let old = &mut std::mem::take(*old).into_iter();
                    store.put_back(added.clone(), Incoming::Many(old), editor);
                }
            }
        });
    }

    fn or_undo(
        &mut self,
        editor: &mut Editor<T>,
        upkeep: impl FnOnce(&mut Self, &mut Editor<T>),
        undo: impl FnOnce(&mut Self, &mut Editor<T>),
    ) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| upkeep(self, editor))) {
            if !editor.is_drafting() {
                undo(self, editor);
            }
            resume_unwind(panic);
        }
    }

    /// Tells the index of the new elements at `added`, and mends it within `reach` of them.
    pub(crate) fn index_added(
        &mut self,
        added: Range<usize>,
        reach: usize,
        editor: &mut Editor<T>,
    ) {
        let Some(hasher) = self.hasher else { return };
        let (view, is_in_place) = (self.view(), !editor.is_drafting());
        let needs_mending = if added.len() > FILTER_LEN / 8 {
            self.forget_filters(added.clone(), editor);
            true
        } else if added.is_empty() {
            view.add_to_index(added.start, None, is_in_place)
        } else {
            let add = |index| view.add_to_index(index, Some(hasher(view.at(index))), is_in_place);
            added
                .clone()
                .map(add)
                .fold(false, |any, is_stale| any | is_stale)
        };
        if needs_mending || reach > 0 {
            let end = added.end.saturating_add(reach).saturating_add(1);
            self.refresh_index(added.start.saturating_sub(reach)..end, editor);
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
        let result = edit(self, editor);
        self.keep_size(editor);
        self.refresh_index(0..self.len, editor);
        result
    }

    /// Removes the elements at `indices`, which ascend. A panic in `Clone` changes nothing.
    pub(crate) fn remove_each(&mut self, indices: &[usize], editor: &mut Editor<T>) {
        if !editor.is_drafting() {
            self.begin(editor, self.len, false);
            if !self.size_suits(self.len - indices.len()) {
                self.own(0..self.len, editor);
            }
            indices
                .iter()
                .for_each(|&index| self.own(index..index + 1, editor));
        }
        let nothing = &mut Exchange::new(Incoming::Nothing, Removed::Unwanted);
        let remove = |&index| self.splice(index..index + 1, nothing, editor);
        let reach = indices.iter().rev().map(remove).max().unwrap_or(0);
        for (earlier, index) in indices.iter().enumerate() {
            self.index_added(index - earlier..index - earlier, reach, editor);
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
                .for_each(|at| store.index_added(at..at + 1, reach, editor));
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
