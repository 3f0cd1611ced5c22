//! Sequential iterators over a snapshot.

use crate::kernel::scan;
use crate::page::Picks;
use crate::store::{Pages, View};
use std::fmt;
use std::iter::FusedIterator;
use std::mem;
use std::ops::Range;
use std::slice;

/// An iterator over the contiguous slices of a snapshot, from
/// [`Snapshot::slices`](super::Snapshot::slices).
///
/// `next` is amortized O(1), and `next_back` is O(log n).
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Slices<'a, T>(Pages<'a, T>);

impl<'a, T> Slices<'a, T> {
    #[inline]
    pub(super) fn new(view: View<'a, T>, range: Range<usize>) -> Self {
        Self(view.pages(range))
    }

    /// The number of elements not yet yielded.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.0.range.len()
    }

    /// The first `count` elements, and the rest.
    pub(super) fn split_at(self, count: usize) -> (Self, Self) {
        let middle = self.0.range.start + count.min(self.len());
        let (mut front, mut back) = (self.clone(), self);
        (front.0.range.end, back.0.range.start) = (middle, middle);
        (front, back)
    }
}

impl<'a, T> Iterator for Slices<'a, T> {
    type Item = &'a [T];

    #[inline]
    fn next(&mut self) -> Option<&'a [T]> {
        self.0.next_slice()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len().min(1), Some(self.len()))
    }
}

impl<'a, T> DoubleEndedIterator for Slices<'a, T> {
    #[inline]
    fn next_back(&mut self) -> Option<&'a [T]> {
        self.0.next_slice_back()
    }
}

impl<T> FusedIterator for Slices<'_, T> {}

impl<T> Clone for Slices<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: fmt::Debug> fmt::Debug for Slices<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// An iterator over the elements of a snapshot, from [`Snapshot::iter`](super::Snapshot::iter) or
/// [`Snapshot::range`](super::Snapshot::range).
///
/// A step is amortized O(1), and `nth` is O(log n).
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Iter<'a, T> {
    front: slice::Iter<'a, T>,
    /// Empty unless `front` is.
    picks: Picks<'a, T>,
    middle: Slices<'a, T>,
    back: slice::Iter<'a, T>,
}

impl<'a, T> Iter<'a, T> {
    /// Makes the picks part of `middle` again.
    #[inline]
    fn return_picks(&mut self) {
        self.middle.0.range.start -= mem::take(&mut self.picks).len();
    }

    /// Moves the next elements to `front` or `picks`, which must be empty.
    ///
    /// Out of line, it leaves `next` small enough to inline into any loop. By value, it lets that
    /// loop keep its iterator in registers.
    #[cold]
    #[inline(never)]
    fn refilled(mut self) -> Self {
        match self.middle.0.next_piece() {
            Some((slice, picks)) => (self.front, self.picks) = (slice.iter(), picks),
            None => self.front = mem::take(&mut self.back),
        }
        self
    }

    /// As `refilled`, for `back`.
    #[cold]
    #[inline(never)]
    fn refilled_back(mut self) -> Self {
        self.return_picks();
        self.back = match self.middle.next_back() {
            Some(slice) => slice.iter(),
            None => mem::take(&mut self.front),
        };
        self
    }

    #[inline]
    pub(crate) fn over(view: View<'a, T>, range: Range<usize>) -> Self {
        Self::new(Slices::new(view, range))
    }

    #[inline]
    pub(super) fn new(middle: Slices<'a, T>) -> Self {
        Self {
            front: [].iter(),
            picks: Picks::default(),
            middle,
            back: [].iter(),
        }
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        while self.front.len() == 0 {
            if let Some(element) = self.picks.next() {
                self.front = slice::from_ref(element).iter();
                break;
            }
            if self.middle.len() == 0 && self.back.len() == 0 {
                return None;
            }
            *self = self.clone().refilled();
        }
        self.front.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.front.len() + self.picks.len() + self.middle.len() + self.back.len();
        (len, Some(len))
    }

    fn nth(&mut self, n: usize) -> Option<&'a T> {
        let Some(past_front) = n.checked_sub(self.front.len()) else {
            return self.front.nth(n);
        };
        self.front = [].iter();
        self.return_picks();
        let skipped = past_front.min(self.middle.len());
        self.middle.0.range.start += skipped;
        if self.middle.len() == 0 {
            self.back.nth(past_front - skipped)
        } else {
            self.next()
        }
    }

    fn count(self) -> usize {
        self.len()
    }

    fn last(mut self) -> Option<&'a T> {
        self.next_back()
    }

    #[inline]
    fn fold<B, F: FnMut(B, &'a T) -> B>(self, init: B, mut step: F) -> B {
        let (mut state, mut pages) = (self.front.fold(init, &mut step), self.middle.0);
        state = self.picks.fold(state, &mut step);
        while let Some((slice, picks)) = pages.next_piece() {
            state = picks.fold(scan::fold(slice, state, &mut step), &mut step);
        }
        self.back.fold(state, step)
    }
}

impl<'a, T> DoubleEndedIterator for Iter<'a, T> {
    #[inline]
    fn next_back(&mut self) -> Option<&'a T> {
        if self.back.len() == 0 {
            *self = self.clone().refilled_back();
        }
        self.back.next_back()
    }

    fn nth_back(&mut self, n: usize) -> Option<&'a T> {
        let Some(past_back) = n.checked_sub(self.back.len()) else {
            return self.back.nth_back(n);
        };
        self.back = [].iter();
        self.return_picks();
        let skipped = past_back.min(self.middle.len());
        self.middle.0.range.end -= skipped;
        if self.middle.len() == 0 {
            self.front.nth_back(past_back - skipped)
        } else {
            self.next_back()
        }
    }

    #[inline]
    fn rfold<B, F: FnMut(B, &'a T) -> B>(mut self, init: B, mut step: F) -> B {
        self.return_picks();
        let state = self.back.rfold(init, &mut step);
        let state = self
            .middle
            .rfold(state, |state, slice| slice.iter().rfold(state, &mut step));
        self.front.rfold(state, step)
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}
impl<T> FusedIterator for Iter<'_, T> {}

impl<T> Clone for Iter<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            front: self.front.clone(),
            picks: self.picks.clone(),
            middle: self.middle.clone(),
            back: self.back.clone(),
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
