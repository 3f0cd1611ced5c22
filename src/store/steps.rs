//! The steps that go with every edit, and their order.
//!
//! An edit of some elements runs inside [`Store::edit`], and one of the whole list inside
//! [`Store::rewrite`]. They keep the chunk size, the number of pages and the search index right, so that
//! the edits themselves need not.

use super::Store;
use crate::page::{Editor, Element};
use crate::tree::Tier;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// What [`Store::edit`] must know of an edit before it runs.
pub(super) struct Outline<'a> {
    /// The list's length afterwards.
    pub(super) len: usize,
    /// Whether the chunk size should follow that length.
    pub(super) resizes: bool,
    /// The elements that it will edit after its first change, when it is too late to clone their pages.
    pub(super) touched: &'a [Range<usize>],
    /// If the edit is one [`Store::splice`], the range that it replaces.
    pub(super) spliced: Option<Range<usize>>,
}

impl Outline<'_> {
    /// For an edit that leaves `len` elements, in chunks of the same size, and clones nothing ahead.
    #[inline]
    pub(super) fn leaving(len: usize) -> Self {
        Self {
            len,
            resizes: false,
            touched: &[],
            spliced: None,
        }
    }
}

impl<T: Element> Store<T> {
    /// Runs `edit`, which `outline` describes. In place, a panic in `Clone` changes no element.
    #[inline]
    pub(super) fn edit(
        &mut self,
        outline: Outline<'_>,
        editor: &mut Editor<T>,
        edit: impl FnOnce(&mut Self, &mut Editor<T>),
    ) {
        let Outline { len, touched, .. } = outline;
        let resizes = outline.resizes && !self.size_suits(len);
        // 1. Merge the short pages that the last edit in place was not allowed to clone.
        if editor.mode.clones_first() {
            self.defragment(editor);
        }
        // 2. Make the chunks larger now, so that a long batch is laid out only once. Smaller ones must
        // wait for step 5, which needs its own copy of every page that stays.
        if resizes && len > self.len {
            self.follow_sizing(len, editor);
        } else if resizes {
            let removed = outline.spliced.clone().unwrap_or_default();
            self.own_first(0..removed.start, editor);
            self.own_first(removed.end..self.len, editor);
        }
        // 3. Clone the shared pages that the edit will need.
        (touched.iter()).for_each(|range| self.own_first(range.clone(), editor));
        // 4. Edit. A splice begins by itself, since it can often let a series of pushes go on.
        if outline.spliced.is_none() {
            self.begin(editor, len, false);
        }
        edit(self, editor);
        // 5. Make the chunks smaller.
        if resizes {
            self.keep_size(editor);
        }
        // 6. Merge short pages if that may clone, and give the index its cells.
        self.finish(editor);
    }

    /// The last step of an edit. In place it runs none of the user's code.
    #[inline]
    pub(super) fn finish(&mut self, editor: &mut Editor<T>) {
        if !editor.mode.clones_first() {
            self.defragment(editor);
        }
        self.give_cells(editor);
    }

    #[inline]
    pub(super) fn keep_size(&mut self, editor: &mut Editor<T>) {
        if !self.size_suits(self.len) {
            self.follow_sizing(self.len, editor);
        }
    }

    /// Merges short pages until no node of `len` elements has over `2 * len / SHORT + 1`. Edits merge
    /// those that they leave side by side, so few get here. A panic in `Clone` changes no element.
    #[inline]
    pub(super) fn defragment(&mut self, editor: &mut Editor<T>) {
        while self.root.is_fragmented() {
            self.merge_fragments(editor);
        }
    }

    #[cold]
    fn merge_fragments(&mut self, editor: &mut Editor<T>) {
        // Counting the latest pushes may be enough.
        self.begin(editor, self.len, false);
        if self.root.is_fragmented() {
            let seam = (self.root.first_fragments()).expect("so many pages have a short pair");
            self.own_first(seam - 1..seam + 1, editor);
            (self.root).edit_unit(Tier::Chunks, seam, editor, &mut |chunk, offset, editor| {
                chunk.merge(Tier::Leaves, seam - offset, editor);
            });
        }
    }

    /// Runs an edit of the whole list, and also returns whether the store may have changed. If a snapshot
    /// shares the tree and the edit changes nothing, the store keeps that very tree, so that nobody who
    /// waits for a change is woken.
    pub(crate) fn rewrite<R>(
        &mut self,
        editor: &mut Editor<T>,
        edit: impl FnOnce(&mut Self, &mut Editor<T>) -> R,
    ) -> (R, bool) {
        let before = self.clone_if_shared(editor);
        editor.begin_rewrite(&self.root);
        let edit = || {
            let result = edit(self, editor);
            self.keep_size(editor);
            result
        };
        let outcome = match catch_unwind(AssertUnwindSafe(edit)) {
            // Such a store may be half edited, and is about to be thrown away.
            Err(panic) if !editor.mode.clones_first() => resume_unwind(panic),
            outcome => outcome,
        };
        let rules = |store: &Self| (store.sizing, store.leeway, store.order.is_some());
        let before = before.filter(|before| self.is_laid_out_as(before));
        let is_changed = before
            .as_ref()
            .is_none_or(|before| rules(self) != rules(before));
        match before {
            Some(before) => self.root = before.root,
            None => self.give_cells(editor),
        }
        (
            outcome.unwrap_or_else(|panic| resume_unwind(panic)),
            is_changed,
        )
    }

    /// Whether both show the same slots, in the same pages and chunks.
    fn is_laid_out_as(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.view(), other.view());
        let shape = |store: &Self| (store.len, store.chunk_size, store.hasher.is_some());
        let has_same_pages = || {
            let mut pairs = ours.pages(0..self.len).zip(theirs.pages(0..self.len));
            pairs.all(|(a, b)| a.1 == b.1 && a.0.starts_as(b.0))
        };
        shape(self) == shape(other)
            && (ours.is(theirs) || has_same_pages() && ours.chunk_lens() == theirs.chunk_lens())
    }
}
