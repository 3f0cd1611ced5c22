//! The undo log of a transaction.

use super::Boundaries;
use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::store::{Order, Store};
use crate::tree::{Filter, Splice};
use crate::tuning::{EDITS_BEFORE_MENDING, FILTER_LEN};
use std::ops::Range;

/// A transaction's edits so far. Declare it outside the write, so that its elements are dropped
/// outside the lock.
pub(crate) struct UndoLog<T> {
    /// Empty in a draft.
    steps: Vec<Step<T>>,
    /// What the steps took out, in order. The caller got clones.
    removed: Vec<T>,
    /// How many filters the steps hold.
    saved_filters: usize,
    /// Where the index lacks fresh filters. Building them would be wasted if the edits are undone,
    /// so it waits for the commit, or for `EDITS_BEFORE_MENDING` more edits.
    unmended: Vec<Range<usize>>,
    edits_unmended: usize,
}

struct Step<T> {
    added: Range<usize>,
    /// Where its elements begin in `removed`.
    first_removed: usize,
    /// The filters as it found them, and the indices under each. Being shared, they are copied
    /// before they gain bits.
    filters: Vec<(Range<usize>, Filter)>,
    boundaries: Boundaries,
    /// The store's settings before it.
    chunk_size: usize,
    order: Option<Order<T>>,
}

impl<T: Element> UndoLog<T> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self {
            steps: Vec::new(),
            removed: Vec::new(),
            saved_filters: 0,
            unmended: Vec::new(),
            edits_unmended: 0,
        }
    }

    /// As [`Store::replace`], but leaves part of the upkeep to [`Self::commit`].
    #[inline(never)]
    pub(crate) fn replace(
        &mut self,
        store: &mut Store<T>,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let (removed, added) = (
            range.len(),
            range.start..range.start + exchange.incoming.as_slice().len(),
        );
        let reach = if editor.is_drafting() {
            store.grow_for(store.view().len_after(&range, added.len()), editor);
            store.splice(range, exchange, editor)
        } else {
            self.splice_logged(store, range, exchange, editor)
        };
        if store.hasher.is_none() {
            return;
        }
        for range in &mut self.unmended {
            *range = range.start.saturating_sub(removed)..range.end.saturating_add(added.len());
        }
        self.unmended
            .extend(store.index_added(added, reach, true, editor));
        self.edits_unmended += usize::from(!self.unmended.is_empty());
        if self.edits_unmended > EDITS_BEFORE_MENDING {
            self.mend_index(store, editor);
        }
    }

    /// The chunk size stays as it is, so that the logged boundaries stay true.
    fn splice_logged(
        &mut self,
        store: &mut Store<T>,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) -> usize {
        let count = exchange.incoming.as_slice().len();
        let mut step = Step {
            added: range.start..range.start + count,
            first_removed: self.removed.len(),
            filters: Vec::new(),
            boundaries: Boundaries::default(),
            chunk_size: store.chunk_size,
            order: store.order,
        };
        // The limit keeps a long transaction from more than doubling the index's memory.
        if store.hasher.is_some() && self.saved_filters < 64 + store.len / FILTER_LEN {
            store.begin(editor, store.len, false);
            let change = Splice {
                range: range.clone(),
                added: count,
            };
            let around = store.boundaries_around(&change, editor).span();
            step.filters = store
                .view()
                .filters_over(around.unwrap_or(change.anchor()..range.end + 1));
            self.saved_filters += step.filters.len();
        }
        let logged = &mut Exchange::new(
            exchange.incoming.reborrow(),
            Removed::Many(&mut self.removed),
        );
        let reach = store.splice_noting(range, logged, Some(&mut step.boundaries), editor);
        let removed = &self.removed[step.first_removed..];
        self.steps.push(step);
        exchange.removed.clone_from(removed);
        reach
    }

    fn mend_index(&mut self, store: &mut Store<T>, editor: &mut Editor<T>) {
        self.edits_unmended = 0;
        (self.unmended.drain(..)).for_each(|range| store.refresh_index(range, editor));
    }

    /// Finishes the upkeep. After a panic in it, call `undo`.
    #[inline]
    pub(crate) fn commit(&mut self, store: &mut Store<T>, editor: &mut Editor<T>) {
        self.mend_index(store, editor);
        store.keep_size(editor);
    }

    /// Undoes every step. Never panics.
    #[cold]
    pub(crate) fn undo(&mut self, store: &mut Store<T>, editor: &mut Editor<T>) {
        // How many elements at each end no step has touched.
        let (mut before, mut after) = (store.len, store.len);
        let has_steps = !self.steps.is_empty();
        while let Some(step) = self.steps.pop() {
            (before, after) = (
                before.min(step.added.start),
                after.min(store.len - step.added.end),
            );
            let removed = &mut self.removed.split_off(step.first_removed).into_iter();
            let removed = Incoming::Many(removed);
            if store.chunk_size == step.chunk_size {
                store.undo(step.added, removed, &step.boundaries, editor);
            } else {
                store.put_back(step.added, removed, editor);
            }
            for (span, filter) in step.filters {
                store.put_filter_back(span, filter, editor);
            }
            store.order = step.order;
        }
        if has_steps {
            let reach = store.widest_reach();
            store.try_mend_index(
                before.saturating_sub(reach)..(store.len - after).saturating_add(reach),
                editor,
            );
        }
    }
}
