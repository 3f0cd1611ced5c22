//! The undo log of a transaction that edits in place. A draft needs none: it is thrown away.

use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::store::{Seams, Store};
use std::ops::Range;

/// Declare it outside the write, so that its elements are dropped outside the lock.
pub(super) struct UndoLog<T> {
    steps: Vec<Step>,
    /// What the steps took out, in order. The caller got clones.
    removed: Vec<T>,
}

struct Step {
    added: Range<usize>,
    /// Where its elements begin in `removed`.
    first_removed: usize,
    seams: Seams,
}

impl<T: Element> UndoLog<T> {
    #[inline]
    pub(super) fn new() -> Self {
        let (steps, removed) = (Vec::new(), Vec::new());
        Self { steps, removed }
    }

    /// As [`Store::replace`], but leaves the chunk size for the commit, so that the seams stay true.
    #[inline(never)]
    pub(super) fn replace(
        &mut self,
        store: &mut Store<T>,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let added = range.start..range.start + exchange.incoming.as_slice().len();
        let (first_removed, mut seams) = (self.removed.len(), Seams::default());
        let logged = &mut Exchange::new(
            exchange.incoming.reborrow(),
            Removed::Many(&mut self.removed),
        );
        let reach = store.splice_noting(range, logged, Some(&mut seams), editor);
        self.steps.push(Step {
            added: added.clone(),
            first_removed,
            seams,
        });
        exchange.removed.clone_from(&self.removed[first_removed..]);
        store.index_added(added, reach, editor);
    }

    /// Undoes every step, which were made at `chunk_size`. Runs none of the user's code.
    #[cold]
    pub(super) fn undo(&mut self, store: &mut Store<T>, chunk_size: usize, editor: &mut Editor<T>) {
        for Step {
            added,
            first_removed,
            seams,
        } in self.steps.iter().rev()
        {
            let removed = &mut self.removed.split_off(*first_removed).into_iter();
            if store.chunk_size == chunk_size {
                store.undo(added.clone(), Incoming::Many(removed), seams, editor);
            } else {
                store.put_back(added.clone(), Incoming::Many(removed), editor);
            }
        }
    }

    /// Builds the filters that `undo` removed.
    #[cold]
    pub(super) fn mend_index(&self, store: &mut Store<T>, editor: &mut Editor<T>) {
        if let Some(first) = self.steps.iter().map(|step| step.added.start).min() {
            store.refresh_index(
                first.saturating_sub(store.widest_reach())..store.len,
                editor,
            );
        }
    }
}
