//! The one edit that all others are made of, and its undoing.

use super::{Store, Tree};
use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::tree::{Change, Leaf, Target, Tier};
use crate::tuning::FILTER_LEN;
use std::ops::Range;

/// The chunks around an edit, as they were before it.
#[derive(Default)]
pub(crate) struct Seams {
    /// An index in the first of them. If there are `lens`, it is that chunk's first.
    start: usize,
    /// Empty if one chunk takes the edit alone.
    lens: Vec<usize>,
}

impl<T: Element> Store<T> {
    /// Replaces `range`, which must be in bounds, with the incoming elements. Leaves the order, the
    /// index and the chunk size to the caller. Returns how far from `range` filters may have gone.
    #[inline]
    pub(crate) fn splice(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) -> usize {
        self.splice_noting(range, exchange, None, editor)
    }

    /// As `splice`, and fills in `seams` for [`Self::undo`].
    pub(crate) fn splice_noting(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        mut seams: Option<&mut Seams>,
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
        let change = Change { range, added };
        if !self.lets_pushes_go_on(&change, editor) {
            self.end_pushes(editor);
        }
        let is_done = self
            .root
            .try_edit_leaf(&change, editor, |page, in_page, editor| {
                if let Some(seams) = &mut seams {
                    seams.start = change.range.start - in_page.range.start;
                }
                page.splice(in_page, exchange, editor);
            });
        let reach = if is_done {
            0
        } else {
            self.restructure(change, exchange, seams, editor)
        };
        self.len = len;
        reach
    }

    /// Whether `change` only removes, before the last chunk. In place, the root must not be shared
    /// either: once it is copied, a push could not tell that a snapshot shares the last page.
    #[inline]
    fn lets_pushes_go_on(&self, change: &Change, editor: &Editor<T>) -> bool {
        let Target::Node(root) = &self.root.target else {
            return false;
        };
        change.added == 0
            && change.range.end.saturating_add(self.chunk_size) <= root.len()
            && (editor.is_drafting() || !root.is_shared())
    }

    #[inline(never)]
    fn restructure(
        &mut self,
        change: Change,
        exchange: &mut Exchange<'_, T>,
        seams: Option<&mut Seams>,
        editor: &mut Editor<T>,
    ) -> usize {
        self.end_pushes(editor);
        if let Some(seams) = seams {
            *seams = self.seams_around(&change, editor);
        }
        if !editor.is_drafting() {
            self.own_for(&change, exchange.removed.is_wanted(), editor);
            editor.mark_under_way();
        }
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

    /// Makes every clone that an edit in place needs, before it changes anything.
    fn own_for(&mut self, change: &Change, moves_out: bool, editor: &mut Editor<T>) {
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
    pub(crate) fn own(&mut self, range: Range<usize>, editor: &mut Editor<T>) {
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
                    let filter = chunk.filter.take();
                    chunk.cut(Tier::Leaves, at - start, editor);
                    chunk.filter = filter;
                });
            }
            next = span.end;
        }
    }

    /// Takes back a splice in place that put the elements at `range` where `removed` were. Runs
    /// none of the user's code.
    pub(crate) fn put_back(
        &mut self,
        range: Range<usize>,
        removed: Incoming<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let restored = range.start..range.start + removed.as_slice().len();
        self.splice_owned(range, removed, editor);
        self.forget_filters(restored, editor);
    }

    /// A splice that clones nothing in place. Each end of `range` must lie in an owned page or
    /// between two pages.
    fn splice_owned(
        &mut self,
        range: Range<usize>,
        incoming: Incoming<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let added = incoming.as_slice().len();
        let len = self.view().len_after(&range, added);
        self.begin(editor, len, range.start == self.len);
        editor.mark_under_way();
        let exchange = &mut Exchange::new(incoming, Removed::Unwanted);
        (self.root).splice(Tier::Chunks, Change { range, added }, exchange, editor);
        self.len = len;
    }

    fn seams_around(&self, change: &Change, editor: &mut Editor<T>) -> Seams {
        let span_at = |index| self.root.unit_at(Tier::Chunks, index).1;
        if self.root.one_unit_takes(Tier::Chunks, change, editor) {
            let (start, lens) = (span_at(change.anchor()).start, Vec::new());
            return Seams { start, lens };
        }
        // The chunks on either side of the edit may merge with their other neighbours.
        let start = span_at(
            span_at(change.range.start.saturating_sub(1))
                .start
                .saturating_sub(1),
        )
        .start;
        let end = span_at(span_at(change.range.end).end).end;
        let (mut lens, mut next) = (vec![0], start);
        while next < end {
            lens.push(span_at(next).len());
            next = span_at(next).end;
        }
        Seams { start, lens }
    }

    /// Undoes the last splice in place, which put the elements at `range` where `removed` were.
    /// Runs none of the user's code, and leaves the chunks as they were.
    pub(crate) fn undo(
        &mut self,
        range: Range<usize>,
        removed: Incoming<'_, T>,
        seams: &Seams,
        editor: &mut Editor<T>,
    ) {
        let added = removed.as_slice().len();
        let len = self.len - range.len() + added;
        self.begin(editor, len, false);
        let start = match seams.lens.is_empty() {
            true => self.root.unit_at(Tier::Chunks, seams.start).1.start,
            false => seams.start,
        };
        editor.mark_under_way();
        let restored = range.start..range.start + added;
        let change = Change { range, added }.within(start);
        let exchange = &mut Exchange::new(removed, Removed::Unwanted);
        let mut put_back = |chunk: &mut Tree<T>, _, editor: &mut Editor<T>| {
            chunk.splice(Tier::Leaves, change.within(0), exchange, editor);
        };
        if seams.lens.is_empty() {
            self.root
                .edit_unit(Tier::Chunks, start, editor, &mut put_back);
        } else {
            // The chunks around the edit come out, as one, and go back cut at the old seams.
            let old_len: usize = seams.lens.iter().sum();
            let mut joined = Tree::default();
            while joined.len() < old_len + self.len - len {
                match self.root.remove_unit(Tier::Chunks, start, editor) {
                    first if joined.len() == 0 => joined = first,
                    next => joined.absorb(Tier::Chunks, next, editor),
                }
            }
            put_back(&mut joined, 0, editor);
            let mut at = old_len;
            for len in seams.lens.iter().rev() {
                at -= len;
                joined.cut(Tier::Chunks, at, editor);
            }
            at = start;
            for chunk in joined.into_units(Tier::Chunks) {
                let len = chunk.len();
                self.root.insert_unit(Tier::Chunks, at, chunk, editor);
                at += len;
            }
        }
        self.len = len;
        let moved = if seams.lens.is_empty() {
            restored
        } else {
            start..start + seams.lens.iter().sum::<usize>()
        };
        self.forget_filters(moved, editor);
    }

    /// Returns the reach, as `splice` does.
    pub(super) fn move_element(&mut self, from: usize, to: usize, editor: &mut Editor<T>) -> usize {
        if !editor.is_drafting() {
            self.begin(editor, self.len, false);
            self.own(to..to + 1, editor);
        }
        let element = &mut None;
        self.splice(
            from..from + 1,
            &mut Exchange::new(Incoming::Nothing, Removed::One(element)),
            editor,
        );
        self.splice_owned(to..to, Incoming::One(element), editor);
        self.widest_reach()
    }

    /// Returns the reach, as `splice` does.
    pub(super) fn swap_elements(&mut self, a: usize, b: usize, editor: &mut Editor<T>) -> usize {
        if !editor.is_drafting() {
            self.swap_in_place(a, b, editor);
            return 0;
        }
        let (first, second) = (&mut Some(self.view().at(a).clone()), &mut None);
        let reach = self.splice(
            b..b + 1,
            &mut Exchange::new(Incoming::One(first), Removed::One(second)),
            editor,
        );
        reach.max(self.splice(
            a..a + 1,
            &mut Exchange::new(Incoming::One(second), Removed::Unwanted),
            editor,
        ))
    }

    fn swap_in_place(&mut self, a: usize, b: usize, editor: &mut Editor<T>) {
        self.begin(editor, self.len, false);
        self.own(a..a + 1, editor);
        self.own(b..b + 1, editor);
        let owned = "both pages are owned";
        let (page, start) = self.root.leaf_mut(a).expect(owned);
        let (len, mut run) = (page.len(), page.trim());
        if (start..start + len).contains(&b) {
            return run.parts().1.swap(a - start, b - start);
        }
        // The tree lends one page at a time, so the first element leaves its own for a moment.
        let mut first = Some(run.remove(a - start));
        let (other, offset) = self.root.leaf_mut(b).expect(owned);
        (first.iter_mut())
            .for_each(|first| std::mem::swap(first, &mut other.trim().parts().1[b - offset]));
        let (page, _) = self.root.leaf_mut(a).expect(owned);
        page.set_len(len - 1);
        page.trim().insert(a - start, &mut first);
        page.set_len(len);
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
        if hash.is_some() && self.view().add_to_index(index, hash, true) {
            return None;
        }
        let (page, start) = self.root.leaf_mut(index)?;
        std::mem::swap(
            page.get_mut()?.into_slice().get_mut(index - start)?,
            new.as_mut()?,
        );
        std::mem::swap(new, old);
        Some(())
    }
}
