//! `splice`, on which the edits of single elements and of ranges are built.

use super::Store;
use super::index::{Access, Filters};
use super::undo::Boundaries;
use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::scope::LooseOne;
use crate::sizing::Sizing;
use crate::tree::{Splice, Tier};
use crate::tuning::FILTER_LEN;
use std::ops::Range;

impl<T: Element> Store<T> {
    /// Replaces `range`, which must be in bounds, with the incoming elements. Leaves the order, the
    /// index and the chunk size to the caller. Returns the *reach*: how far from `range` it may
    /// have removed filters.
    #[inline]
    pub(crate) fn splice(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) -> usize {
        self.splice_noting(range, exchange, None, editor)
    }

    /// As `splice`, and fills in `boundaries` for [`Self::undo`].
    pub(super) fn splice_noting(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        mut boundaries: Option<&mut Boundaries>,
        editor: &mut Editor<T>,
    ) -> usize {
        let added = exchange.incoming.as_slice().len();
        let len = self.view().len_after(&range, added);
        editor.begin(
            &mut self.root,
            self.chunk_size,
            len,
            range.start == self.len,
        );
        let change = Splice { range, added };
        if !self.lets_pushes_go_on(&change) {
            self.end_pushes(editor);
        }
        let is_done = self
            .root
            .try_edit_leaf(&change, editor, |page, in_page, editor| {
                if let Some(boundaries) = &mut boundaries {
                    boundaries.start = change.range.start - in_page.range.start;
                }
                page.splice(in_page, exchange, editor);
            });
        let reach = if is_done {
            0
        } else {
            self.restructure(change, exchange, boundaries, editor)
        };
        self.len = len;
        reach
    }

    /// Whether `change` lies before the last chunk, and leaves the tail's room as it is.
    #[inline]
    fn lets_pushes_go_on(&self, change: &Splice) -> bool {
        (change.added <= change.range.len() || matches!(self.sizing, Sizing::Fixed(_)))
            && change.range.end.saturating_add(self.chunk_size) <= self.root.len()
    }

    #[inline(never)]
    fn restructure(
        &mut self,
        change: Splice,
        exchange: &mut Exchange<'_, T>,
        boundaries: Option<&mut Boundaries>,
        editor: &mut Editor<T>,
    ) -> usize {
        self.end_pushes(editor);
        if let Some(boundaries) = boundaries {
            *boundaries = self.boundaries_around(&change, editor);
        }
        self.own_for(&change, exchange.removed.is_wanted(), editor);
        let stays_in_chunk =
            self.hasher.is_none() || self.root.one_unit_takes(Tier::Chunks, &change, editor);
        self.root.splice(Tier::Chunks, change, exchange, editor);
        if stays_in_chunk {
            2 * FILTER_LEN
        } else {
            self.widest_reach()
        }
    }

    pub(crate) fn widest_reach(&self) -> usize {
        self.chunk_size.saturating_add(FILTER_LEN).saturating_mul(2)
    }

    /// Returns the reach, as `splice` does.
    pub(super) fn move_element(&mut self, from: usize, to: usize, editor: &mut Editor<T>) -> usize {
        self.own_first(to..to + 1, editor);
        let element = &mut LooseOne(None).0;
        let taking = &mut Exchange::new(Incoming::Nothing, Removed::One(element));
        self.splice(from..from + 1, taking, editor);
        self.splice_owned(to..to, Incoming::One(element), editor);
        self.widest_reach()
    }

    /// Returns the reach, as `splice` does.
    pub(super) fn swap_elements(&mut self, a: usize, b: usize, editor: &mut Editor<T>) -> usize {
        if self.try_swap_in_place(a, b, editor) {
            return 0;
        }
        let first = &mut LooseOne(Some(self.view().at(a).clone())).0;
        let second = &mut LooseOne(None).0;
        let at_b = &mut Exchange::new(Incoming::One(first), Removed::One(second));
        let reach = self.splice(b..b + 1, at_b, editor);
        let at_a = &mut Exchange::new(Incoming::One(second), Removed::Unwanted);
        reach.max(self.splice(a..a + 1, at_a, editor))
    }

    /// Moves `new` to `index` and the element there to `old`, if that takes no comparison, copy or
    /// new filter. `hash` is that of `new`, and must be given if the index is on.
    #[inline]
    pub(crate) fn try_set(
        &mut self,
        index: usize,
        hash: Option<u64>,
        new: &mut Option<T>,
        old: &mut Option<T>,
    ) -> Option<()> {
        if self.order.is_some() || self.hasher.is_some() != hash.is_some() || index >= self.len {
            return None;
        }
        if hash.is_some()
            && self.view().add_to_index(index, hash, Access::UNSHARED_ONLY) != Filters::Fresh
        {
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
