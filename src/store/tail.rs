//! Pushes that leave the tree alone, the same on both backends.
//!
//! Such a push fills the next slot of the last page, and its caller then raises the list's length.
//! So the tree counts fewer elements than a [`View`] shows, until the next edit of the last chunk.
//!
//! ```text
//!            an edit that          the next push,
//!            appends one           if there is room
//!    None ─────────────────► One ──────────────────► Series ──┐ a push, while there is room
//!     ▲                       │                       │  ▲────┘ and no snapshot has frozen the run
//!     └───────────────────────┴───────────────────────┘
//!              any other edit of the last chunk
//! ```
//!
//! An element that is pushed onto a run lives as long as the run does, and a snapshot must not keep
//! later elements alive. The state `One` proves that no snapshot holds the last run yet, and a later
//! snapshot *freezes* the run, which ends the series. Elements without a destructor need neither
//! precaution, so they skip `One` where the mode favours tails.

use super::view::MAX_LEN;
use super::{Order, Store, View};
use crate::page::{Editor, Pushes, Tail};
use crate::sizing::Sizing;
use crate::tree::{Splice, Tier};
use std::mem::needs_drop;

impl<T> View<'_, T> {
    /// Pushes `element` through the tail, if there is one, `index` is the end and the list stays in
    /// `order`. Otherwise leaves it and returns false. Runs none of the user's code.
    #[inline]
    pub(crate) fn try_push(
        self,
        (index, order): (usize, Option<Order<T>>),
        element: &mut Option<T>,
        editor: &mut Editor<T>,
    ) -> bool {
        let fits = index == self.len() && order.is_some() == self.store.order.is_some();
        match &mut editor.pushes {
            Pushes::Series(tail) => fits && index < MAX_LEN && tail.push(element),
            _ => false,
        }
    }

    /// Begins a series of pushes, if `index` is the end and the state allows it. The series may add only
    /// as many elements as fit in the last page and chunk without a change of the chunk size.
    pub(crate) fn begin_pushes_at(self, index: usize, editor: &mut Editor<T>) -> Option<()> {
        let may_begin = match editor.pushes {
            Pushes::None => !needs_drop::<T>() && editor.mode.favours_tails(),
            Pushes::One => true,
            Pushes::Series(_) => false,
        };
        (may_begin && index == self.len()).then_some(())?;
        let (store, len) = (self.store, self.len());
        let (chunk, span) = store.root.unit_at(Tier::Chunks, len.checked_sub(1)?);
        let (page, start) = chunk.leaf_at(len - 1 - span.start);
        let (chunk_len, page_len) = (len - span.start, len - span.start - start);
        let mut room =
            (store.chunk_size - chunk_len).min(editor.page_len().saturating_sub(page_len));
        while room > 0 && !store.size_suits(len + room) {
            room /= 2;
        }
        let room = Some(room).filter(|&room| room > 0)?;
        editor.pushes = Pushes::Series(Tail::of(page, page_len, room)?);
        Some(())
    }

    /// Ends the pushes onto the last run, so that a holder of this view owns no later element.
    #[inline]
    pub(super) fn freeze(self) {
        if needs_drop::<T>() && self.len() > 0 {
            self.store.root.last_leaf().freeze();
        }
    }
}

impl<T> Store<T> {
    /// Call after an edit that put one element at `index`.
    #[inline]
    pub(crate) fn note_insertion(&self, index: usize, editor: &mut Editor<T>) {
        if index + 1 == self.len {
            editor.pushes = Pushes::One;
        }
    }

    /// Ends the series, unless `change` lies before the last chunk and leaves the room as it is.
    #[inline]
    pub(super) fn end_pushes_for(&mut self, change: &Splice, editor: &mut Editor<T>) {
        let keeps_room =
            change.added <= change.range.len() || matches!(self.sizing, Sizing::Fixed(_));
        if !keeps_room || change.range.end.saturating_add(self.chunk_size) > self.root.len() {
            self.end_pushes(editor);
        }
    }

    /// Ends the series, and has the tree count its elements.
    #[inline]
    pub(super) fn end_pushes(&mut self, editor: &mut Editor<T>) {
        editor.pushes.end();
        if self.len != self.root.len() {
            let len = self.len;
            self.edit_page(len, editor, &mut |page, start, _| page.set_len(len - start));
        }
    }
}
