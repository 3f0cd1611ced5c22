//! Taking back a splice so that the chunks, which users can see, are as they were.

use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::store::{Store, Tree};
use crate::tree::{Splice, Tier};
use std::ops::Range;

/// The chunks around an edit, as they were before it.
#[derive(Default)]
pub(in crate::store) struct Boundaries {
    /// An index in the first of them. If there are `lens`, it is that chunk's first.
    pub(in crate::store) start: usize,
    /// `None` if one chunk takes the edit alone, and empty if the list was.
    lens: Option<Vec<usize>>,
}

impl<T: Element> Store<T> {
    /// What [`Self::undo`] will need to know of the chunks around `change`.
    pub(in crate::store) fn boundaries_around(
        &self,
        change: &Splice,
        editor: &Editor<T>,
    ) -> Boundaries {
        let span_at = |index| self.root.unit_at(Tier::Chunks, index).1;
        if self.root.one_unit_takes(Tier::Chunks, change, editor) {
            let (start, lens) = (span_at(change.anchor()).start, None);
            return Boundaries { start, lens };
        }
        // The chunks on either side of the edit may merge with their other neighbours.
        let start = span_at(
            span_at(change.range.start.saturating_sub(1))
                .start
                .saturating_sub(1),
        )
        .start;
        let end = span_at(span_at(change.range.end).end).end;
        let (mut lens, mut next) = (Vec::new(), start);
        while next < end {
            lens.push(span_at(next).len());
            next = span_at(next).end;
        }
        let lens = Some(lens);
        Boundaries { start, lens }
    }

    /// Undoes the last splice in place, which put the elements at `range` where `removed` were.
    /// It clones only on a copy, and leaves the chunks as they were.
    pub(super) fn undo(
        &mut self,
        range: Range<usize>,
        removed: Incoming<'_, T>,
        boundaries: &Boundaries,
        editor: &mut Editor<T>,
    ) {
        let added = removed.as_slice().len();
        let len = self.len - range.len() + added;
        self.begin(editor, len, false);
        let start = match boundaries.lens {
            None => self.root.span_at(Tier::Chunks, boundaries.start).start,
            Some(_) => boundaries.start,
        };
        editor.mode.set_may_clone(false);
        let change = Splice { range, added }.within(start);
        let exchange = &mut Exchange::new(removed, Removed::Unwanted);
        let mut put_back = |chunk: &mut Tree<T>, _, editor: &mut Editor<T>| {
            chunk.splice(Tier::Leaves, change.within(0), exchange, editor);
        };
        if let Some(lens) = &boundaries.lens {
            // The chunks around the edit come out, as one, and go back cut at the old boundaries.
            let old_len: usize = lens.iter().sum();
            let mut joined = Tree::default();
            while joined.len() < old_len + self.len - len {
                match self.root.remove_unit(Tier::Chunks, start, editor) {
                    first if joined.len() == 0 => joined = first,
                    next => joined.absorb(Tier::Chunks, next, editor),
                }
            }
            put_back(&mut joined, 0, editor);
            let mut at = old_len;
            for len in lens.iter().rev() {
                at -= len;
                joined.cut(Tier::Chunks, at, editor);
            }
            at = start;
            for chunk in joined.take_units(Tier::Chunks) {
                let len = chunk.len();
                self.root.insert_unit(Tier::Chunks, at, chunk, editor);
                at += len;
            }
        } else {
            (self.root).edit_unit(Tier::Chunks, start, editor, &mut put_back);
        }
        self.len = len;
        self.finish(editor);
    }
}
