//! The iterator that owns its snapshot.

use super::{Iter, Snapshot};
use crate::page::Page;
use crate::tree::Leaf;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Clones of the elements at one instant, from [`ChunkList::iter`](crate::ChunkList::iter) or
/// [`Snapshot::into_cloned`].
///
/// It borrows nothing, and keeps its snapshot alive. A step is amortized O(1). `nth` is O(log n),
/// and clones none of the elements that it skips.
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Cloned<T> {
    snapshot: Snapshot<T>,
    /// The indices not yet yielded.
    range: Range<usize>,
    /// The page that each end read last, and where it starts.
    pages: [Option<(Page<T>, usize)>; 2],
}

const FRONT: usize = 0;
const BACK: usize = 1;

impl<T> Cloned<T> {
    pub(super) fn new(snapshot: Snapshot<T>) -> Self {
        let (range, pages) = (0..snapshot.len(), [None, None]);
        Self {
            snapshot,
            range,
            pages,
        }
    }

    #[inline]
    fn at(&mut self, end: usize, index: usize) -> &T {
        let cached = &mut self.pages[end];
        cached.take_if(|(page, start)| index.wrapping_sub(*start) >= page.len());
        let (page, start) = cached.get_or_insert_with(|| {
            let (page, position) = self.snapshot.view().hold(index);
            (page, index - position)
        });
        page.get(index - *start)
    }

    fn rest(&self) -> Iter<'_, T> {
        Iter::over(self.snapshot.view(), self.range.clone())
    }
}

impl<T: Clone> Iterator for Cloned<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<T> {
        self.range.nth(n).map(|index| self.at(FRONT, index).clone())
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.range.size_hint()
    }

    fn count(self) -> usize {
        self.len()
    }

    fn last(mut self) -> Option<T> {
        self.next_back()
    }

    #[inline]
    fn fold<B, F: FnMut(B, T) -> B>(self, init: B, step: F) -> B {
        self.rest().cloned().fold(init, step)
    }
}

impl<T: Clone> DoubleEndedIterator for Cloned<T> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        self.nth_back(0)
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<T> {
        self.range
            .nth_back(n)
            .map(|index| self.at(BACK, index).clone())
    }
}

impl<T: Clone> ExactSizeIterator for Cloned<T> {}
impl<T: Clone> FusedIterator for Cloned<T> {}

impl<T> Clone for Cloned<T> {
    fn clone(&self) -> Self {
        let range = self.range.clone();
        Self {
            range,
            ..Self::new(self.snapshot.clone())
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for Cloned<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rest().fmt(f)
    }
}

// Its pages are the snapshot's, which never change.
impl<T: RefUnwindSafe> UnwindSafe for Cloned<T> {}
impl<T: RefUnwindSafe> RefUnwindSafe for Cloned<T> {}
