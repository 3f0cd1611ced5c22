//! Reads of a store at one instant.

use super::balance::anchor;
use super::chunk::Chunk;
use super::node::Child;
use super::page::Page;
use super::run::Run;
use super::tree::Spot;
use super::{Element, Order, Store};
use crate::sync::Arc;

use std::convert::Infallible;
use std::ops::{ControlFlow, Range};

/// A store, and the elements pushed after it into its last page's run.
pub(crate) struct View<'a, T> {
    pub(crate) store: &'a Store<T>,
    pub(crate) pushed: usize,
}

impl<T> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for View<'_, T> {}

/// Keeps one element alive and unchanged, without a lock or a pin.
pub(crate) struct Held<T> {
    run: Arc<Run<T>>,
    slot: usize,
}

impl<T> Held<T> {
    #[inline]
    pub(crate) fn get(&self) -> &T {
        &self.run.as_slice()[self.slot]
    }
}

impl<T> Page<T> {
    #[inline]
    pub(crate) fn hold(&self, position: usize) -> Held<T> {
        Held {
            run: self.run().clone(),
            slot: self.slot(position),
        }
    }
}

impl<'a, T> View<'a, T> {
    #[inline]
    pub(crate) fn new(store: &'a Store<T>, pushed: usize) -> Self {
        Self { store, pushed }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.store.len() + self.pushed
    }

    /// The length once `count` elements replace `range`. Only zero-sized ones can overflow it.
    #[inline]
    pub(super) fn len_after(self, range: &Range<usize>, count: usize) -> usize {
        let len = (self.len() - range.len()).saturating_add(count);
        assert!(len < isize::MAX as usize, "capacity overflow");
        len
    }

    /// The pushes that belong to a chunk or page that ends at `end`: all of them, or none.
    #[inline]
    pub(crate) fn pushed_after(self, end: usize) -> usize {
        if end == self.store.len() {
            self.pushed
        } else {
            0
        }
    }

    /// The page that holds `index`, which must be in bounds, and the position in it.
    #[inline(always)]
    pub(crate) fn page_at(self, index: usize) -> (&'a Page<T>, usize) {
        let spot = self.store.chunks.locate_inline(index);
        let (page, start) = spot.leaf.page_at(index - spot.start);
        (page, index - spot.start - start)
    }

    #[inline(always)]
    pub(crate) fn at(self, index: usize) -> &'a T {
        let (page, position) = self.page_at(index);
        page.get(position)
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> Option<&'a T> {
        if index < self.len() {
            Some(self.at(index))
        } else {
            None
        }
    }

    #[inline]
    pub(crate) fn hold(self, index: usize) -> Option<Held<T>> {
        (index < self.len()).then(|| {
            let (page, position) = self.page_at(index);
            page.hold(position)
        })
    }

    /// Whether `held`, not just its equal, is the element at `index`. A held run's address and
    /// slots cannot be reused.
    #[inline]
    pub(crate) fn is_at(self, held: &Held<T>, index: usize) -> bool {
        index < self.len() && {
            let (page, position) = self.page_at(index);
            Arc::ptr_eq(page.run(), &held.run) && page.slot(position) == held.slot
        }
    }

    /// The longest slice inside `bounds` that holds `index`.
    pub(crate) fn slice_around(self, index: usize, bounds: Range<usize>) -> &'a [T] {
        let (page, position) = self.page_at(index);
        let page_start = index - position;
        let page_len = page.len() + self.pushed_after(page_start + page.len());
        let piece = page.piece_around(position);
        let start = piece.start.max(bounds.start.saturating_sub(page_start));
        let end = piece.end.min(page_len).min(bounds.end - page_start);
        &page.run().as_slice()[page.slot(start)..][..end - start]
    }

    /// Visits each page that overlaps `range`, with the positions that do and the page's start.
    #[inline]
    pub(super) fn visit_pages<B>(
        self,
        range: Range<usize>,
        mut visit: impl FnMut(&'a Page<T>, Range<usize>, usize) -> ControlFlow<B>,
    ) -> Option<B> {
        if range.is_empty() {
            return None;
        }
        let flow = self.store.chunks.visit(range.start, |chunk, chunk_start| {
            chunk.visit(
                range.start.saturating_sub(chunk_start),
                #[inline(always)]
                |page, offset| {
                    let start = chunk_start + offset;
                    let end = start + page.len() + self.pushed_after(start + page.len());
                    let positions = range.start.saturating_sub(start)..end.min(range.end) - start;
                    visit(page, positions, start).map_break(Some)?;
                    if end < range.end {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(None)
                    }
                },
            )
        });
        flow.break_value().flatten()
    }

    /// Visits the contiguous slices of `range`, each with the index of its first element.
    #[inline]
    pub(crate) fn visit_slices<B>(
        self,
        range: Range<usize>,
        mut visit: impl FnMut(&'a [T], usize) -> ControlFlow<B>,
    ) -> Option<B> {
        self.visit_pages(
            range,
            #[inline(always)]
            |page, positions, start| {
                let mut index = start + positions.start;
                for slice in page.slices(positions) {
                    visit(slice, index)?;
                    index += slice.len();
                }
                ControlFlow::Continue(())
            },
        )
    }

    #[inline]
    pub(crate) fn for_each_slice(self, range: Range<usize>, mut visit: impl FnMut(&'a [T])) {
        self.visit_slices::<Infallible>(range, |slice, _| {
            visit(slice);
            ControlFlow::Continue(())
        });
    }

    pub(crate) fn chunk_lens(self) -> Vec<usize> {
        let mut lens = Vec::with_capacity(self.store.chunks.leaf_count);
        let ControlFlow::Continue(()) = self.store.chunks.visit::<Infallible>(0, |chunk, start| {
            lens.push(chunk.len() + self.pushed_after(start + chunk.len()));
            ControlFlow::Continue(())
        });
        lens
    }

    /// The end of the first chunk with room, or of the list.
    pub(crate) fn first_gap(self) -> usize {
        let gap = self
            .store
            .chunks
            .first_with_room()
            .map_or(self.store.len(), |spot| spot.end());
        gap + self.pushed_after(gap)
    }

    /// The order that the list still has once `incoming` replaces `range`.
    #[inline]
    pub(crate) fn order_after(self, range: &Range<usize>, incoming: &[T]) -> Option<Order<T>> {
        self.store
            .order
            .filter(|&order| incoming.is_empty() || self.fits_in_order(range, incoming, order))
    }

    fn fits_in_order(self, range: &Range<usize>, incoming: &[T], order: Order<T>) -> bool {
        let before = range.start.checked_sub(1).map(|index| self.at(index));
        let sequence = before
            .into_iter()
            .chain(incoming)
            .chain(self.get(range.end));
        sequence.is_sorted_by(|a, b| order(a, b).is_le())
    }
}

impl<T: Clone> View<'_, T> {
    pub(crate) fn to_vec(self) -> Vec<T> {
        let mut elements = Vec::with_capacity(self.len());
        self.for_each_slice(0..self.len(), |slice| elements.extend_from_slice(slice));
        elements
    }
}

impl<'a, T: Element> View<'a, T> {
    /// The chunk that takes `count` elements in place of `range` with no change to any other.
    #[inline]
    pub(crate) fn lone_chunk(
        self,
        range: &Range<usize>,
        count: usize,
    ) -> Option<Spot<'a, Chunk<T>>> {
        let chunks = &self.store.chunks;
        if chunks.len == 0 || !self.store.size_suits(self.len_after(range, count)) {
            return None;
        }
        let spot = chunks.locate(anchor(range));
        let len = spot.leaf.len() + self.pushed_after(spot.end());
        chunks.takes_alone(&spot, len, range, count).then_some(spot)
    }
}
