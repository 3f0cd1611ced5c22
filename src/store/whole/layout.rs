//! Laying the list out again: from a `Vec`, from a snapshot, and for another chunk size.

use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::scope::Loose;
use crate::sizing::{Leeway, Sizing};
use crate::store::{Hasher, Store, Tree, View};
use crate::tree::{Context, Tier};

impl<T: Element> Store<T> {
    /// Fills an empty store with full chunks.
    pub(crate) fn pack(&mut self, elements: Vec<T>, chunk_size: usize, editor: &mut Editor<T>) {
        let len = self.view().len_after(&(0..0), elements.len());
        self.chunk_size = chunk_size;
        self.begin(editor, len, false);
        if len > 0 {
            let mut elements = elements.into_iter();
            let exchange = &mut Exchange::new(Incoming::Many(&mut elements), Removed::Unwanted);
            (self.root).insert_at(Tier::Chunks, 0, len, exchange, editor);
        }
        self.len = len;
    }

    fn repack(&mut self, chunk_size: usize, editor: &mut Editor<T>) {
        let elements = self.drain(editor);
        self.pack(elements, chunk_size, editor);
    }

    /// Takes the tree apart, for a `chunk_size` that no chunk exceeds.
    fn take_chunks(&mut self, chunk_size: usize, editor: &mut Editor<T>) -> Vec<Tree<T>> {
        editor.begin(&mut self.root, chunk_size, self.len, false);
        let chunks = self.root.take_units(Tier::Chunks);
        self.chunk_size = chunk_size;
        chunks
    }

    /// Builds the tree again, since some pages may have got shorter. It merges the sparse units, and
    /// drops every filter.
    pub(super) fn regroup(&mut self, chunk_size: usize, editor: &mut Editor<T>) {
        let mut chunks = self.take_chunks(chunk_size, editor);
        editor.mode.set_may_clone(false);
        for chunk in chunks
            .iter_mut()
            .filter(|chunk| chunk.branch(Tier::Leaves).is_some())
        {
            *chunk = merged(chunk.take_units(Tier::Leaves), Tier::Leaves, editor);
        }
        self.root = merged(chunks, Tier::Chunks, editor);
        self.len = self.root.len();
    }

    /// Brings the chunk size to what the rule gives `len` elements.
    #[cold]
    pub(in crate::store) fn follow_sizing(&mut self, len: usize, editor: &mut Editor<T>) {
        editor.begin_rewrite(&self.root);
        self.begin(editor, self.len, false);
        match self.sizing.chunk_size(len) {
            smaller if smaller < self.chunk_size => self.repack(smaller, editor),
            larger => {
                if editor.mode.clones_first() {
                    let pages = self.pages_mut(editor).into_iter();
                    (pages.filter(|page| page.may_merge(larger))).for_each(|page| page.own(editor));
                }
                self.regroup(larger, editor);
            }
        }
        self.leeway = Leeway::USUAL;
    }

    pub(crate) fn set_sizing(&mut self, sizing: Sizing, editor: &mut Editor<T>) {
        self.set_chunk_size(sizing.chunk_size(self.len), editor);
        self.sizing = sizing;
    }

    fn set_chunk_size(&mut self, chunk_size: usize, editor: &mut Editor<T>) {
        if chunk_size < self.chunk_size {
            self.repack(chunk_size, editor);
        } else if chunk_size > self.chunk_size {
            self.begin(editor, self.len, false);
            self.root = Tree::build(
                self.take_chunks(chunk_size, editor),
                Tier::Chunks,
                chunk_size,
            );
        }
    }

    /// Takes the elements and the order of `source`, and keeps its own rule and index. A panic
    /// changes nothing.
    pub(crate) fn restore(&mut self, source: View<'_, T>, editor: &mut Editor<T>) {
        editor.begin_rewrite(&self.root);
        let mut restored = source.to_store();
        let (chunk_size, len) = (restored.chunk_size, restored.len);
        let leeway = match self.sizing.leeway_for(chunk_size, len) {
            // This may be the undo of an edit that changed the chunk size. More leeway keeps a repeat
            // of that edit from laying the list out again.
            Some(least) if chunk_size != self.chunk_size => Some(least.widened()),
            Some(least) if least <= self.leeway => Some(self.leeway),
            _ => None,
        };
        let chunk_size = leeway.map_or(self.sizing.chunk_size(len), |_| chunk_size);
        restored.conform(chunk_size, self.hasher, editor);
        (restored.sizing, restored.leeway) = (self.sizing, leeway.unwrap_or(Leeway::USUAL));
        *self = restored;
    }

    /// Takes on another store's chunk size and index. O(1) if it has them already.
    pub(in crate::store) fn conform(
        &mut self,
        chunk_size: usize,
        hasher: Option<Hasher<T>>,
        editor: &mut Editor<T>,
    ) {
        let old_size = self.chunk_size;
        self.set_chunk_size(chunk_size, editor);
        if chunk_size > old_size {
            self.regroup(chunk_size, editor);
            self.defragment(editor);
        }
        self.set_hasher(hasher, editor);
    }

    /// Drops every element that the list no longer shows, and frees the slots that it does not need.
    pub(crate) fn compact(&mut self, editor: &mut Editor<T>) {
        // Pages may share a run with each other, so these copies can leave more of them owned.
        let hiding = self.pages_to_prune(editor).into_iter();
        (hiding.filter(|page| page.whole_run().is_none())).for_each(|page| page.own(editor));
        let mut next = 0;
        while next < self.len {
            let (chunk, span) = self.root.unit_at(Tier::Chunks, next);
            if chunk.gains_from_packing(editor) {
                (self.root).edit_unit(Tier::Chunks, next, editor, &mut |chunk, _, editor| {
                    let mut elements = Loose(Vec::with_capacity(span.len()));
                    std::mem::take(chunk).surrender(&mut Removed::Many(&mut elements), editor);
                    let mut elements = elements.into_vec().into_iter();
                    let incoming = &mut Incoming::Many(&mut elements);
                    *chunk = Tree::build_unit(Tier::Chunks, span.len(), incoming, editor);
                });
            }
            next = span.end;
        }
    }
}

impl<T: Element> Tree<T> {
    /// Whether this chunk has too many free slots or pages, and a packed copy would free them.
    fn gains_from_packing(&self, editor: &Editor<T>) -> bool {
        let (len, mut slots, mut is_freed) = (self.len(), 0, true);
        self.for_each_unit(Tier::Leaves, &mut |page| {
            slots += page.leaf().whole_run().map_or(0, |run| run.capacity());
            is_freed &= editor.mode.copy_frees(page.leaf());
        });
        let has_extra_pages = self.unit_count(Tier::Leaves) > len.div_ceil(editor.page_len());
        is_freed && (slots > len + len / 8 || has_extra_pages)
    }
}

/// A tree of `units`, without the empty ones and with the sparse ones merged.
fn merged<T: Element>(units: Vec<Tree<T>>, tier: Tier, editor: &mut Editor<T>) -> Tree<T> {
    let mut kept: Vec<Tree<T>> = Vec::with_capacity(units.len());
    for mut unit in units.into_iter().filter(|unit| unit.len() > 0) {
        unit.cell = None;
        match kept.last_mut() {
            Some(last) if last.should_absorb(tier, &unit, editor) => {
                last.absorb(tier, unit, editor)
            }
            _ => kept.push(unit),
        }
    }
    Tree::build(kept, tier, editor.chunk_size())
}
