//! `splice`, on which the edits of single elements and of ranges are built.

use super::Store;
use super::undo::Boundaries;
use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::scope;
use crate::tree::{Splice, Tier};
use std::ops::Range;

impl<T: Element> Store<T> {
    /// Replaces `range`, which must be in bounds, with the incoming elements. Leaves the order and
    /// the upkeep to the caller. Fills in `boundaries`, for [`Self::undo`].
    pub(super) fn splice(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        mut boundaries: Option<&mut Boundaries>,
        editor: &mut Editor<T>,
    ) {
        let added = exchange.incoming.as_slice().len();
        let (len, appends) = (
            self.view().len_after(&range, added),
            range.start == self.len,
        );
        editor.begin(&mut self.root, self.chunk_size, len, appends);
        let change = Splice { range, added };
        self.end_pushes_for(&change, editor);
        let is_done = self
            .root
            .try_edit_leaf(&change, editor, |page, in_page, editor| {
                if let Some(boundaries) = &mut boundaries {
                    boundaries.start = change.range.start - in_page.range.start;
                }
                page.splice(in_page, exchange, editor);
            });
        if !is_done {
            self.restructure(change, exchange, boundaries, editor);
        }
        self.len = len;
    }

    #[inline(never)]
    fn restructure(
        &mut self,
        change: Splice,
        exchange: &mut Exchange<'_, T>,
        boundaries: Option<&mut Boundaries>,
        editor: &mut Editor<T>,
    ) {
        self.end_pushes(editor);
        if let Some(boundaries) = boundaries {
            *boundaries = self.boundaries_around(&change, editor);
        }
        self.own_for(&change, exchange.removed.is_wanted(), editor);
        self.root.splice(Tier::Chunks, change, exchange, editor);
    }

    /// Moves an element between two indices that differ and are in bounds.
    pub(crate) fn move_index(&mut self, from: usize, to: usize, editor: &mut Editor<T>) {
        self.own_first(to..to + 1, editor);
        scope::lend(None, |element| {
            let taking = &mut Exchange::new(Incoming::Nothing, Removed::One(element));
            self.splice(from..from + 1, taking, None, editor);

            self.begin(editor, self.len + 1, to == self.len);
            editor.mode.set_under_way(true);
            let putting = &mut Exchange::new(Incoming::One(element), Removed::Unwanted);
            let (range, added) = (to..to, 1);
            (self.root).splice(Tier::Chunks, Splice { range, added }, putting, editor);
        });
        self.len += 1;
    }

    /// Exchanges the elements at two indices that differ and are in bounds.
    pub(crate) fn swap(&mut self, a: usize, b: usize, editor: &mut Editor<T>) {
        if self.try_swap_in_place(a, b, editor) {
            return;
        }
        scope::lend(
            (Some(self.view().at(a).clone()), None),
            |(first, second)| {
                let at_b = &mut Exchange::new(Incoming::One(first), Removed::One(second));
                self.splice(b..b + 1, at_b, None, editor);
                let at_a = &mut Exchange::new(Incoming::One(second), Removed::Unwanted);
                self.splice(a..a + 1, at_a, None, editor);
            },
        );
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
        for &index in indices.iter().rev() {
            self.splice(index..index + 1, nothing, None, editor);
        }
        self.keep_size(editor);
    }

    /// Moves `new` to `index` and the element there to `old`, if that takes no comparison or copy.
    /// Not for a draft.
    #[inline]
    pub(crate) fn try_set(
        &mut self,
        index: usize,
        new: &mut Option<T>,
        old: &mut Option<T>,
    ) -> Option<()> {
        if self.order.is_some() || index >= self.len {
            return None;
        }
        let (page, start) = self.root.leaf_mut(index)?;
        page.prefetch(index - start);
        std::mem::swap(
            page.get_mut()?.into_slice().get_mut(index - start)?,
            new.as_mut()?,
        );
        std::mem::swap(new, old);
        Some(())
    }
}
