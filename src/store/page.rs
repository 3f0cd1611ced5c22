//! Up to `PAGE_LEN` elements, stored in one run.

use super::Element;
use super::balance::Part;
use super::exchange::Exchange;
use super::node::Child;
use super::patch::Patch;
use super::run::{Run, RunVec};
use super::style::Style;
use crate::kernel::prefetch::prefetch;
use crate::scope::{self, Loose};
use crate::sync::Arc;
use crate::tuning::MAX_PIECES;
use std::mem;
use std::ops::Range;

/// A cheap handle: clones share the run. The run may hold elements that this page hides, because
/// they were removed, were added later or belong to the other half of a split.
///
/// Reads accept positions past `len`, where the last page has the latest pushes.
pub(crate) struct Page<T> {
    run: Arc<Run<T>>,
    /// `None` shows the run's first `len` slots as they lie.
    patch: Option<Arc<Patch>>,
    len: usize,
}

impl<T> Clone for Page<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            run: self.run.clone(),
            patch: self.patch.clone(),
            len: self.len,
        }
    }
}

impl<T> Child for Page<T> {
    #[inline]
    fn len(&self) -> usize {
        self.len
    }

    /// The run's header is fetched a step ahead of the elements that it points to.
    #[inline]
    fn prefetch(&self, distance: usize) {
        if distance == 1 {
            prefetch(self.run.as_slice().as_ptr(), 4);
        } else {
            prefetch(&raw const *self.run, 1);
            self.patch
                .iter()
                .for_each(|patch| prefetch(&raw const **patch, 3));
        }
    }
}

impl<T> Page<T> {
    #[inline]
    pub(crate) fn run(&self) -> &Arc<Run<T>> {
        &self.run
    }

    #[inline]
    pub(super) fn is_patched(&self) -> bool {
        self.patch.is_some()
    }

    #[inline]
    fn patch(&self) -> &Patch {
        self.patch.as_deref().unwrap_or(&Patch::FLAT)
    }

    #[inline(always)]
    pub(crate) fn slot(&self, position: usize) -> usize {
        match &self.patch {
            None => position,
            Some(patch) => patch.slot(position),
        }
    }

    #[inline]
    pub(super) fn get(&self, position: usize) -> &T {
        &self.run.as_slice()[self.slot(position)]
    }

    #[inline]
    pub(super) fn first(&self) -> &T {
        &self.run.as_slice()[self.patch().piece(0).1]
    }

    /// The positions of the piece that holds `position`. The last piece is open-ended.
    #[inline]
    pub(super) fn piece_around(&self, position: usize) -> Range<usize> {
        self.patch
            .as_ref()
            .map_or(0..usize::MAX, |patch| patch.piece(patch.find(position)).0)
    }

    /// The elements at `range`, in slices that are never empty.
    #[inline]
    pub(super) fn slices(&self, mut range: Range<usize>) -> impl Iterator<Item = &[T]> {
        let (patch, slots) = (self.patch(), self.run.as_slice());
        let mut piece = if range.start == 0 {
            0
        } else {
            patch.find(range.start)
        };
        std::iter::from_fn(move || {
            if range.is_empty() {
                return None;
            }
            let (positions, slot) = patch.piece(piece);
            let len = positions.end.min(range.end) - range.start;
            let slice = &slots[slot + range.start - positions.start..][..len];
            range.start += len;
            piece += 1;
            Some(slice)
        })
    }

    /// Hints that `position` will be read and the next free slot written.
    #[inline]
    pub(super) fn prefetch_patching(&self, position: usize) {
        self.prefetch(2);
        let slots = self.run.as_slice().as_ptr_range();
        prefetch(slots.end, 1);
        prefetch(slots.start.wrapping_add(self.slot(position)), 1);
    }

    /// Whether both show the same slots of the same run.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.run, &other.run) && self.len == other.len && self.patch() == other.patch()
    }

    /// Shows `pushed` more slots after the last one.
    pub(crate) fn settle(&mut self, pushed: usize) {
        self.len += pushed;
    }

    /// Whether the page shows its whole run, in order.
    pub(super) fn is_compact(&self) -> bool {
        self.patch.is_none() && self.run.as_slice().len() == self.len
    }

    /// Whether the page can be edited in place.
    #[inline]
    pub(super) fn is_owned(&self) -> bool {
        self.patch.is_none() && self.run.is_unique()
    }

    /// Whether a page of `len` elements may rest on this run once `added` more slots are filled.
    #[inline]
    fn run_suits(&self, len: usize, added: usize) -> bool {
        let filled = self.run.as_slice().len() + added;
        filled <= self.run.capacity() && filled <= 4 * len + MAX_PIECES / 2
    }

    /// Whether an edit of one element may need a copy of the page.
    pub(crate) fn is_worn(&self, pushed: usize, removed: usize, added: usize) -> bool {
        self.patch().count() + 1 + added > MAX_PIECES
            || !self.run_suits(self.len + pushed + added - removed, added)
    }

    /// Shows the `added` slots in place of `range`, if the run and the patch can take it.
    fn try_patch(&mut self, range: Range<usize>, added: usize) -> bool {
        let len = self.len - range.len() + added;
        let filled = self.run.as_slice().len();
        if !self.run_suits(len, added) {
            return false;
        }
        let Some(patch) = self.patch().splice(self.len, range, filled..filled + added) else {
            return false;
        };
        self.set_patch(patch, len);
        true
    }

    fn set_patch(&mut self, patch: Patch, len: usize) {
        self.patch = (!patch.is_flat()).then(|| Arc::new(patch));
        self.len = len;
    }

    /// Hides all but `range`, which never adds a piece.
    fn narrow(&mut self, range: Range<usize>) {
        let front = self.patch().splice(self.len, range.end..self.len, 0..0);
        let patch = front.and_then(|front| front.splice(range.end, 0..range.start, 0..0));
        self.set_patch(patch.expect("narrowing adds no piece"), range.len());
    }
}

impl<T: Element> Page<T> {
    pub(super) fn new(elements: Vec<T>) -> Self {
        Self {
            len: elements.len(),
            run: Arc::new(Run::new(elements)),
            patch: None,
        }
    }

    /// Edits an owned page in place.
    #[inline]
    pub(super) fn edit<R>(&mut self, edit: impl FnOnce(&mut Vec<T>) -> R) -> R {
        assert!(self.patch.is_none());
        let mut elements: RunVec<'_, T> = Arc::get_mut(&mut self.run)
            .expect("the page is owned")
            .as_vec();
        if elements.len() > self.len {
            scope::discard_all(elements.split_off(self.len));
        }
        let result = edit(&mut elements);
        self.len = elements.len();
        result
    }

    /// The run, if the page owns it and shows all of it.
    #[inline(always)]
    fn whole_run(&mut self) -> Option<&mut Run<T>> {
        let run = Arc::get_mut(&mut self.run)?;
        (self.patch.is_none() && run.as_mut_slice().len() == self.len).then_some(run)
    }

    /// The element at `position`, if the page is owned.
    #[inline(always)]
    pub(super) fn get_mut(&mut self, position: usize) -> Option<&mut T> {
        self.whole_run()?.as_mut_slice().get_mut(position)
    }

    /// Inserts or removes one element in place, if that is the edit and the page is owned.
    #[inline]
    fn try_shift(
        &mut self,
        range: &Range<usize>,
        count: usize,
        exchange: &mut Exchange<T>,
    ) -> bool {
        let Some(run) = self.whole_run() else {
            return false;
        };
        match (range.len(), count) {
            (0, 1) if run.has_free_slot() => run.insert(range.start, exchange.next_incoming()),
            (1, 0) => exchange.receive([run.remove(range.start)]),
            _ => return false,
        }
        self.len = self.len + count - range.len();
        true
    }

    /// Clones the elements at `ranges` into a page of their own, with `room` for that many.
    fn copy(
        &self,
        ranges: impl IntoIterator<Item = Range<usize>>,
        room: usize,
        style: Style,
    ) -> Self {
        debug_assert!(
            !style.under_way,
            "a clone that panicked here would lose elements"
        );
        let mut elements = Loose(Vec::with_capacity(style.capacity(room)));
        for range in ranges {
            self.slices(range)
                .for_each(|slice| elements.extend_from_slice(slice));
        }
        Self::new(elements.into_vec())
    }

    /// An owned page with clones of the same elements.
    pub(crate) fn compacted(&self, style: Style) -> Self {
        self.copy(std::iter::once(0..self.len), self.len, style)
    }

    pub(super) fn make_owned(&mut self, style: Style) {
        if !self.is_owned() {
            *self = self.compacted(style);
        }
    }

    /// Does as much of a splice as a shared page allows. Returns whether that was all of it;
    /// otherwise `range` is gone, the page is owned and the new elements are still to go in.
    fn splice_shared(
        &mut self,
        range: Range<usize>,
        count: usize,
        exchange: &mut Exchange<T>,
        style: Style,
    ) -> bool {
        if exchange.wants_removed() {
            self.slices(range.clone())
                .for_each(|slice| exchange.receive(slice.iter().cloned()));
        }
        if style.patches() && self.try_patch(range.clone(), count) {
            (0..count).for_each(|_| style.append(&self.run, exchange.next_incoming()));
            return true;
        }
        let len = self.len - range.len() + count;
        // A page that grows at its end is likely to be taking pushes.
        let reserved = if range.start == self.len {
            len.max(style.growth)
        } else {
            len
        };
        *self = self.copy([0..range.start, range.end..self.len], reserved, style);
        false
    }
}

impl<T: Element> Part for Page<T> {
    type Item = T;

    fn build(count: usize, exchange: &mut Exchange<T>, style: Style) -> Self {
        let mut elements = Vec::with_capacity(style.capacity(count.max(style.growth)));
        exchange.splice(&mut elements, 0..0, count);
        Self::new(elements)
    }

    #[inline]
    fn splice(
        &mut self,
        mut range: Range<usize>,
        count: usize,
        exchange: &mut Exchange<T>,
        style: Style,
    ) {
        if self.try_shift(&range, count, exchange) {
            return;
        }
        if !self.is_owned() {
            if self.splice_shared(range.clone(), count, exchange, style) {
                return;
            }
            range.end = range.start;
        }
        self.edit(|elements| {
            let len = elements.len() - range.len() + count;
            if len > elements.capacity() {
                let capacity = if range.start == elements.len() {
                    style.capacity(len.max(style.growth))
                } else {
                    style.roomy_capacity(len)
                };
                elements.reserve_exact(capacity - elements.len());
            }
            exchange.splice(elements, range, count);
        });
    }

    /// Fetches the start of what an edit in place would shift.
    #[inline]
    fn prefetch_edit(&self, offset: usize) {
        let shifted = if offset < self.len / 2 {
            0..offset
        } else {
            offset..self.len
        };
        let lines = (shifted.len() * size_of::<T>() / 64 + 2).min(48);
        prefetch(
            self.run.as_slice().as_ptr().wrapping_add(shifted.start),
            lines,
        );
    }

    fn surrender(mut self, exchange: &mut Exchange<T>) {
        if self.is_owned() {
            self.edit(|elements| exchange.receive(elements.drain(..)));
        } else {
            self.slices(0..self.len)
                .for_each(|slice| exchange.receive(slice.iter().cloned()));
        }
    }

    fn split_off(&mut self, at: usize, style: Style) -> Self {
        if self.is_owned() {
            return Self::new(self.edit(|elements| {
                // Both halves move, so that the old buffer is freed whole and can be reused.
                let mut whole = mem::take(elements);
                let mut split_at = |at| {
                    let mut half = Vec::with_capacity(style.roomy_capacity(whole.len() - at));
                    half.extend(whole.drain(at..));
                    half
                };
                let back = split_at(at);
                *elements = split_at(0);
                back
            }));
        }
        // Both halves rest on the same run, so that a split clones nothing.
        let mut back = self.clone();
        back.narrow(at..self.len);
        self.narrow(0..at);
        for half in [&mut *self, &mut back] {
            if style.patches() && !half.run_suits(half.len, 0) {
                *half = half.compacted(style);
            }
        }
        back
    }

    fn can_absorb(&self, next: &Self, style: Style) -> bool {
        style.patches() || (self.is_owned() && next.is_owned())
    }

    fn absorb(&mut self, mut next: Self, style: Style) {
        self.make_owned(style);
        next.make_owned(style);
        let capacity = style.capacity(self.len + next.len);
        self.edit(|elements| {
            elements.reserve_exact(capacity - elements.len());
            next.edit(|more| elements.append(more));
        });
    }

    fn own(&mut self, _: Range<usize>, style: Style) {
        self.make_owned(style);
    }
}
