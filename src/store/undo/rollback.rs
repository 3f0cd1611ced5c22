//! What it takes to undo a transaction: the store as it began, or else a record of each edit.
//!
//! Keeping the old store makes each edit copy what it touches. With recorded steps, edits can work in
//! place. But only splices can be recorded, and only while nothing else shares the pages that they
//! have edited.

use super::Boundaries;
use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::scope::{self, Loose};
use crate::store::{Order, Store};
use std::ops::Range;

/// Declare it outside the write, so that its elements are dropped outside the lock.
pub(crate) struct Rollback<T> {
    /// The store as the transaction found it. Once it is here, the steps are not needed.
    original: Option<Store<T>>,
    steps: Vec<Step<T>>,
    /// What the steps took out, in order. The caller got clones.
    removed: Vec<T>,
}

struct Step<T> {
    added: Range<usize>,
    /// Its elements in `removed`.
    removed: Range<usize>,
    boundaries: Boundaries,
    /// The store's order before it.
    order: Option<Order<T>>,
}

impl<T: Element> Rollback<T> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self {
            original: None,
            steps: Vec::new(),
            removed: Vec::new(),
        }
    }

    /// As [`Store::replace`], but leaves smaller chunks to [`Self::commit`].
    #[inline(never)]
    pub(crate) fn replace(
        &mut self,
        store: &mut Store<T>,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let count = exchange.incoming.as_slice().len();
        let mut outline = store.outline_of(&range, exchange);
        // Recorded boundaries are right only while the chunk size stays as it is.
        outline.resizes = self.original.is_some() && count > range.len();
        if self.original.is_some() {
            return store.edit(outline, editor, |store, editor| {
                store.splice(range, exchange, None, editor)
            });
        }
        let (start, first, mut boundaries) =
            (range.start, self.removed.len(), Boundaries::default());
        let removed = Removed::Many(&mut self.removed);
        let recorded = &mut Exchange::new(exchange.incoming.reborrow(), removed);
        store.edit(outline, editor, |store, editor| {
            store.splice(range, recorded, Some(&mut boundaries), editor)
        });
        self.steps.push(Step {
            added: start..start + count,
            removed: first..self.removed.len(),
            boundaries,
            order: store.order,
        });
        exchange.removed.clone_from(&self.removed[first..]);
    }

    /// Call before the first edit. If a snapshot shares the tree, a failure must restore that same tree.
    #[inline]
    pub(crate) fn begin(&mut self, store: &Store<T>, editor: &mut Editor<T>) {
        if self.original.is_none() {
            self.original = store.clone_if_shared(editor);
        }
    }

    /// Call before a snapshot, or an edit that is no splice. A panic in `Clone` changes nothing.
    pub(crate) fn keep_original(&mut self, store: &Store<T>) {
        if self.original.is_none() {
            let (mut original, editor) = (store.clone(), &mut Editor::on_a_copy());
            for step in self.steps.iter().rev() {
                let mut removed = Loose(Vec::new());
                removed.extend_from_slice(&self.removed[step.removed.clone()]);
                scope::lend(removed.into_vec().into_iter(), |removed| {
                    step.undo(&mut original, Incoming::Many(removed), editor);
                });
            }
            self.original = Some(original);
        }
    }

    /// Brings the chunk size up to date. If that panics, call `undo`.
    #[inline]
    pub(crate) fn commit(&mut self, store: &mut Store<T>, editor: &mut Editor<T>) {
        if !store.size_suits(store.len) {
            store.rewrite(editor, |_, _| ());
        }
        self.original = None;
    }

    /// Takes every edit back. Runs none of the user's code, and never panics.
    #[cold]
    pub(crate) fn undo(&mut self, store: &mut Store<T>, editor: &mut Editor<T>) {
        if let Some(original) = self.original.take() {
            editor.begin_rewrite(&store.root);
            *store = original;
        } else {
            while let Some(step) = self.steps.pop() {
                let removed = &mut self.removed.split_off(step.removed.start).into_iter();
                step.undo(store, Incoming::Many(removed), editor);
            }
        }
    }
}

impl<T: Element> Step<T> {
    fn undo(&self, store: &mut Store<T>, removed: Incoming<'_, T>, editor: &mut Editor<T>) {
        store.undo(self.added.clone(), removed, &self.boundaries, editor);
        store.order = self.order;
    }
}
