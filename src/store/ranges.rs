//! Slices and joins of whole stores. Each makes a new store, so a panic changes nothing.

use super::{Outline, Store, Tree, View};
use crate::page::{Editor, Element, Page};
use crate::tree::{Context, Tier};
use std::ops::Range;

impl<T: Element> View<'_, T> {
    /// A store with this one's settings and its elements at `range`, which must be in bounds.
    pub(crate) fn slice(self, range: Range<usize>) -> Store<T> {
        let (mut store, editor) = (self.to_store(), &mut Editor::on_a_copy());
        if range.len() == self.len() {
            return store;
        }
        let len = range.len();
        store.edit(Outline::leaving(len), editor, |store, editor| {
            store.root = store.root.slice(range, store.chunk_size, &Page::part);
            store.len = len;
            let first_end = store.root.span_at(Tier::Chunks, 0).end;
            (store.root).merge_sparse(Tier::Chunks, first_end..=first_end, editor);
            let last_start = store.root.span_at(Tier::Chunks, len).start;
            (store.root).merge_sparse(Tier::Chunks, last_start..=last_start, editor);
        });
        store
    }

    /// A store with this one's settings and elements, and then the elements of `back`.
    pub(crate) fn concat(self, back: View<'_, T>) -> Store<T> {
        let (seam, len) = (self.len(), self.len_after(&(0..0), back.len()));
        let (mut store, editor) = (self.to_store(), &mut Editor::on_a_copy());
        let Some(first) = back.get(0) else {
            return store;
        };
        let order = back.store.order.filter(|_| {
            let order_after = || self.order_after(&(seam..seam), std::slice::from_ref(first));
            seam == 0 || order_after().is_some()
        });
        let mut back = back.to_store();
        back.conform(store.chunk_size, store.hasher, editor);
        back.begin(editor, len, false);
        store.edit(Outline::leaving(len), editor, |store, editor| {
            store.root =
                std::mem::take(&mut store.root).join(back.root, Tier::Chunks, store.chunk_size);
            (store.len, store.order) = (len, order);
            if seam > 0 {
                store.root.close_seam(seam, editor);
            }
        });
        store
    }
}

impl<T: Element> Tree<T> {
    /// Merges the chunks that meet at `seam`, and then the pages, if they fit in one. So many small
    /// joins leave full chunks and pages.
    fn close_seam(&mut self, seam: usize, editor: &mut Editor<T>) {
        let len_around = |tier, tree: &Self, seam: usize| {
            tree.span_at(tier, seam).end - tree.span_at(tier, seam - 1).start
        };
        if len_around(Tier::Chunks, self, seam) > editor.chunk_size() {
            return;
        }
        self.merge(Tier::Chunks, seam, editor);
        self.edit_unit(Tier::Chunks, seam, editor, &mut |chunk, start, editor| {
            let seam = seam - start;
            let is_open = chunk.span_at(Tier::Leaves, seam).start == seam;
            if is_open && len_around(Tier::Leaves, chunk, seam) <= editor.page_len() {
                chunk.merge(Tier::Leaves, seam, editor);
            }
        });
    }
}
