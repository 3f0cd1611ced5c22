//! Cloning first: an edit in place copies the shared pages that it needs before it changes anything.

use crate::page::{Editor, Element};
use crate::store::Store;
use crate::tree::{Leaf, Splice, Tier};
use std::ops::Range;

impl<T: Element> Store<T> {
    /// Makes every clone that `change` needs, and forbids more. `moves_out` says that the caller
    /// wants the removed elements.
    pub(in crate::store) fn own_for(
        &mut self,
        change: &Splice,
        moves_out: bool,
        editor: &mut Editor<T>,
    ) {
        if editor.mode.clones_first() {
            self.own_pages_of(change, moves_out, editor);
            editor.mode.set_may_clone(false);
        }
    }

    /// In place, copies the shared pages of `range`, so that later edits there need not clone.
    pub(in crate::store) fn own_first(&mut self, range: Range<usize>, editor: &mut Editor<T>) {
        if editor.mode.clones_first() {
            self.begin(editor, self.len, false);
            self.own(range, editor);
        }
    }

    fn own_pages_of(&mut self, change: &Splice, moves_out: bool, editor: &mut Editor<T>) {
        let Range { start, end } = change.range;
        if start == end {
            if self.len == 0 {
                return;
            }
            // An insertion between two pages goes to one with room, or to the left.
            let (left, offset) = self.root.leaf_at(change.anchor());
            let has_room =
                |chunk_len, page_len| chunk_len < self.chunk_size && page_len < editor.page_len();
            let chunk_len = self.root.unit_at(Tier::Chunks, change.anchor()).1.len();
            if start < offset + left.len() || start < self.len || has_room(chunk_len, left.len()) {
                self.own(change.anchor()..change.anchor() + 1, editor);
            }
        } else if moves_out {
            self.own(start..end, editor);
        } else {
            for index in [start, end - 1] {
                let (page, offset) = self.root.leaf_at(index);
                if offset < start || offset + page.len() > end {
                    self.own(index..index + 1, editor);
                }
            }
        }
    }

    /// Copies the shared pages that hold part of `range`, so that editing them clones nothing.
    fn own(&mut self, range: Range<usize>, editor: &mut Editor<T>) {
        let mut next = range.start;
        while next < range.end {
            let mut span = 0..0;
            self.edit_page(next, editor, &mut |page, start, editor| {
                page.own(editor);
                span = start..start + page.len();
            });
            // A page from the other backend may be longer than this one allows.
            for at in span.clone().step_by(editor.page_len()).skip(1).rev() {
                (self.root).edit_unit(Tier::Chunks, at, editor, &mut |chunk, start, editor| {
                    chunk.cut(Tier::Leaves, at - start, editor);
                });
            }
            next = span.end;
        }
    }
}
