//! Reads of a store at one instant.

use super::{Order, Store, Tree};
use crate::page::{Page, Picks};
use crate::tree::{Leaf, Target, Tier};
use std::ops::{Bound, Range, RangeBounds};

pub(super) const MAX_LEN: usize = isize::MAX as usize - 1;

/// A store, and its length at some instant.
pub(crate) struct View<'a, T> {
    pub(crate) store: &'a Store<T>,
    len: usize,
}

impl<T> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for View<'_, T> {}

/// Walks the pages that hold a range of indices.
pub(crate) struct Pages<'a, T> {
    view: View<'a, T>,
    /// The indices not yet passed.
    pub(crate) range: Range<usize>,
    /// The link to the page that was used last, and those after it in its node. Empty at first.
    links: &'a [Tree<T>],
    /// Where the first of `links` starts.
    start: usize,
}

impl<T> Clone for Pages<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        let range = self.range.clone();
        Self { range, ..*self }
    }
}

impl<'a, T> Pages<'a, T> {
    /// The page in which `range` begins, its positions that lie in `range`, and its start.
    #[inline]
    fn peek(&mut self) -> Option<(&'a Page<T>, Range<usize>, usize)> {
        let index = self.range.clone().next()?;
        let end = self.start + self.links.first().map_or(0, Tree::len);
        (self.links, self.start) = match self.links {
            [_, ..] if index < self.view.end_of(end) => (self.links, self.start),
            [_, next, ..] if index == end && matches!(next.target(), Target::Leaf(_)) => {
                (&self.links[1..], end)
            }
            _ => self.view.store.root.siblings_from(index),
        };
        let (page, start) = (self.links[0].leaf(), self.start);
        let end = self.view.end_of(start + page.len()).min(self.range.end);
        Some((page, index - start..end - start, start))
    }

    #[inline]
    pub(crate) fn next_slice(&mut self) -> Option<&'a [T]> {
        let (page, positions, _) = self.peek()?;
        let slice = page.first_slice(positions);
        self.range.start += slice.len();
        Some(slice)
    }

    /// The next elements. They come as a slice, or one by one where a patched page has only short slices.
    #[inline]
    pub(crate) fn next_piece(&mut self) -> Option<(&'a [T], Picks<'a, T>)> {
        const SHORT: usize = 64;
        let (page, positions, _) = self.peek()?;
        if page.table().is_none() || positions.len() >= SHORT {
            let slice = page.first_slice(positions.clone());
            if slice.len() >= SHORT.min(positions.len()) {
                self.range.start += slice.len();
                return Some((slice, Picks::default()));
            }
        }
        let count = positions.len().min(4 * SHORT);
        self.range.start += count;
        Some((&[], page.picks(positions.start..positions.start + count)))
    }

    pub(crate) fn next_slice_back(&mut self) -> Option<&'a [T]> {
        let last = self.range.clone().next_back()?;
        let (page, position) = self.view.page_at(last);
        let slice = page.last_slice(position.saturating_sub(last - self.range.start)..position + 1);
        self.range.end -= slice.len();
        Some(slice)
    }
}

impl<'a, T> Iterator for Pages<'a, T> {
    type Item = (&'a Page<T>, Range<usize>, usize);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (page, positions, start) = self.peek()?;
        self.range.start = start + positions.end;
        Some((page, positions, start))
    }
}

impl<'a, T> View<'a, T> {
    #[inline]
    pub(crate) fn new(store: &'a Store<T>, len: usize) -> Self {
        Self { store, len }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    /// A store that shares the tree. Pushes onto its last run may go on, and it would keep those elements
    /// alive, so it must not end up in a snapshot that the user can keep.
    #[inline]
    pub(crate) fn to_unfrozen_store(self) -> Store<T> {
        let (root, len) = (self.store.root.clone(), self.len);
        Store {
            root,
            len,
            ..*self.store
        }
    }

    /// A store that shares the tree, and owns no element that is pushed later.
    #[inline]
    pub(crate) fn to_store(self) -> Store<T> {
        self.freeze();
        self.to_unfrozen_store()
    }

    /// Whether both show the same slots. Overwrites in place must have ended.
    #[inline]
    pub(crate) fn is(self, other: View<'_, T>) -> bool {
        self.len == other.len
            && match (self.store.root.target(), other.store.root.target()) {
                (Target::Node(ours), Target::Node(theirs)) => ours.is(theirs),
                (Target::Leaf(ours), Target::Leaf(theirs)) => ours.starts_as(theirs),
                _ => self.len == 0,
            }
    }

    /// The indices in `range` that are in bounds. A reversed range has none.
    #[inline]
    pub(crate) fn clamp(self, range: impl RangeBounds<usize>) -> Range<usize> {
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => usize::MAX,
        };
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = end.min(self.len);
        start.min(end)..end
    }

    /// The length once `count` elements replace `range`. Zero-sized elements can overflow it, and
    /// so can a list that is joined to itself.
    #[inline]
    pub(crate) fn len_after(self, range: &Range<usize>, count: usize) -> usize {
        let len = (self.len - range.len()).saturating_add(count);
        assert!(len <= MAX_LEN, "capacity overflow");
        len
    }

    /// The true end of a chunk or page that ends at `end` in the tree. The last one also holds the pushes
    /// that the tree does not count yet.
    #[inline]
    pub(crate) fn end_of(self, end: usize) -> usize {
        if end == self.store.root.len() {
            self.len
        } else {
            end
        }
    }

    /// The page that holds `index`, which must be in bounds, and the position in it.
    #[inline]
    pub(crate) fn page_at(self, index: usize) -> (&'a Page<T>, usize) {
        let (page, start) = self.store.root.leaf_at(index);
        (page, index - start)
    }

    /// A handle on the page that holds `index`, pushes included, and the position in it.
    #[inline]
    pub(crate) fn hold(self, index: usize) -> (Page<T>, usize) {
        let (page, start) = self.store.root.leaf_at(index);
        let mut held = page.clone();
        held.set_len(self.end_of(start + page.len()) - start);
        (held, index - start)
    }

    #[inline]
    pub(crate) fn at(self, index: usize) -> &'a T {
        let (page, position) = self.page_at(index);
        page.get(position)
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> Option<&'a T> {
        if index < self.len {
            Some(self.at(index))
        } else {
            None
        }
    }

    #[inline]
    pub(crate) fn pages(self, range: Range<usize>) -> Pages<'a, T> {
        Pages {
            view: self,
            range,
            links: &[],
            start: 0,
        }
    }

    /// The contiguous slices of `range`.
    #[inline]
    pub(crate) fn slices(self, range: Range<usize>) -> impl Iterator<Item = &'a [T]> {
        let mut pages = self.pages(range);
        std::iter::from_fn(
            #[inline]
            move || pages.next_slice(),
        )
    }

    pub(crate) fn chunk_lens(self) -> Vec<usize> {
        let (mut lens, root) = (
            Vec::with_capacity(self.store.chunk_count()),
            &self.store.root,
        );
        root.for_each_unit(Tier::Chunks, &mut |chunk| lens.push(chunk.len()));
        lens.last_mut()
            .into_iter()
            .for_each(|last| *last += self.len - root.len());
        lens
    }

    /// The end of the first chunk with room, or of the list.
    #[inline]
    pub(crate) fn first_gap(self) -> usize {
        self.end_of(self.store.root.first_gap())
    }

    /// The order that the list still has once `incoming` replaces `range`.
    #[inline]
    pub(crate) fn order_after(self, range: &Range<usize>, incoming: &[T]) -> Option<Order<T>> {
        let order = self.store.order;
        order.filter(|&order| incoming.is_empty() || self.fits_in_order(range, incoming, order))
    }

    #[inline(never)]
    fn fits_in_order(self, range: &Range<usize>, incoming: &[T], order: Order<T>) -> bool {
        let before = range.start.checked_sub(1).map(|index| self.at(index));
        let sequence = (before.into_iter().chain(incoming)).chain(self.get(range.end));
        sequence.is_sorted_by(|a, b| order(a, b).is_le())
    }
}

impl<T: Clone> View<'_, T> {
    pub(crate) fn to_vec(self) -> Vec<T> {
        let mut elements = Vec::with_capacity(self.len);
        let mut pages = self.pages(0..self.len);
        while let Some((slice, picks)) = pages.next_piece() {
            elements.extend_from_slice(slice);
            elements.extend(picks.cloned());
        }
        elements
    }
}
