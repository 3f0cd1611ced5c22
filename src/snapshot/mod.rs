//! An owned, immutable view of a list at one instant.

mod iter;
mod par_iter;

pub use iter::{Iter, Slices};
pub use par_iter::ParIter;

use crate::store::{Store, View};
use std::fmt;
use std::ops::{Bound, Index, RangeBounds};
use std::panic::{RefUnwindSafe, UnwindSafe};

/// What a list held at one instant, from [`ChunkList::snapshot`](crate::ChunkList::snapshot).
///
/// Taking or cloning one is O(1). It blocks nobody, can outlive its list and can go to another
/// thread. It shares pages with the list until the list edits them.
///
/// It keeps whole pages alive. An `EpochList`'s page can hold elements that the snapshot does not
/// show, because they were removed just before it or added just after; those are dropped with it.
/// If it is dropped inside a closure that some list runs under a lock, its elements are dropped
/// when that list's call ends.
///
/// ```
/// use chunk_list::prelude::*;
///
/// let list = CoarseList::from(vec![10, 20, 30]);
/// let snapshot = list.snapshot();
/// list.clear();
/// assert_eq!((snapshot.len(), snapshot.is_empty()), (3, false));
/// assert_eq!((snapshot[0], snapshot.get(3)), (10, None));
/// assert_eq!(snapshot.iter().sum::<i32>(), 60);
/// assert_eq!(snapshot.slices().collect::<Vec<_>>(), [[10, 20, 30]]);
/// assert_eq!(snapshot.to_vec(), [10, 20, 30]);
/// ```
pub struct Snapshot<T> {
    store: Store<T>,
    pushed: usize,
}

impl<T> Snapshot<T> {
    #[inline]
    pub(crate) fn of(view: View<'_, T>) -> Self {
        Self {
            store: view.store.clone(),
            pushed: view.pushed,
        }
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_, T> {
        View::new(&self.store, self.pushed)
    }

    /// The number of elements. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.view().len()
    }

    /// Whether there are no elements. O(1).
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The element at `index`, or `None` past the end. O(log n).
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.view().get(index)
    }

    /// The elements, in order. O(1) to begin.
    ///
    /// `sum`, `for_each` and the other methods built on `fold` run slice by slice, and are faster
    /// than a `for` loop.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter::new(self.slices())
    }

    /// The elements at the indices in `range`. O(1) to begin.
    ///
    /// Never panics: indices past the end are left out, and a reversed range is empty.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let snapshot = EpochList::from(vec![1, 2, 3, 4]).snapshot();
    /// assert!(snapshot.range(1..=2).eq(&[2, 3]));
    /// assert!(snapshot.range(3..99).eq(&[4]));
    /// ```
    pub fn range(&self, range: impl RangeBounds<usize>) -> Iter<'_, T> {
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
        let end = end.min(self.len());
        Iter::new(Slices::new(self.view(), start.min(end)..end))
    }

    /// The elements as contiguous slices, in order and never empty. O(1) to begin.
    ///
    /// A slice is a chunk or a part of one; where they break is unspecified.
    #[inline]
    pub fn slices(&self) -> Slices<'_, T> {
        Slices::new(self.view(), 0..self.len())
    }

    /// The elements, as an indexed rayon iterator. O(1) to begin.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// use rayon::prelude::*;
    ///
    /// let snapshot = (1..=100).collect::<EpochList<u64>>().snapshot();
    /// assert_eq!(snapshot.par_iter().sum::<u64>(), 5050);
    /// ```
    pub fn par_iter(&self) -> ParIter<'_, T>
    where
        T: Send + Sync,
    {
        ParIter::new(self.slices())
    }

    /// In a sorted snapshot, the index of the first element equal to `value`, or else the index at
    /// which it would go. The answer is unspecified if it is not sorted. O(log n) comparisons.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let snapshot = CoarseList::from(vec![1, 3, 3, 5]).snapshot();
    /// assert_eq!((snapshot.binary_search(&3), snapshot.binary_search(&4)), (Ok(1), Err(3)));
    /// assert_eq!(snapshot.partition_point(|&n| n <= 3), 3);
    /// ```
    pub fn binary_search(&self, value: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        self.view().found_at(
            self.partition_point(|element| element.cmp(value).is_lt()),
            value,
        )
    }

    /// The index of the first element that fails `test`, where all that pass come first, as
    /// [`slice::partition_point`]. O(log n) calls.
    pub fn partition_point(&self, test: impl FnMut(&T) -> bool) -> usize {
        let test = std::cell::RefCell::new(test);
        self.view()
            .partition_point(|element| test.borrow_mut()(element))
    }

    /// Clones of the elements, in order. O(n).
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.view().to_vec()
    }
}

impl<T> Clone for Snapshot<T> {
    fn clone(&self) -> Self {
        Self::of(self.view())
    }
}

/// O(log n). Panics if the index is not below the length.
impl<T> Index<usize> for Snapshot<T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, index: usize) -> &T {
        match self.get(index) {
            Some(element) => element,
            None => panic!(
                "index {index} is out of bounds for a snapshot of length {}",
                self.len()
            ),
        }
    }
}

impl<'a, T> IntoIterator for &'a Snapshot<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T: Send + Sync> rayon::iter::IntoParallelIterator for &'a Snapshot<T> {
    type Item = &'a T;
    type Iter = ParIter<'a, T>;

    fn into_par_iter(self) -> ParIter<'a, T> {
        self.par_iter()
    }
}

impl<T: fmt::Debug> fmt::Debug for Snapshot<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<T: PartialEq> PartialEq for Snapshot<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Eq> Eq for Snapshot<T> {}

// A snapshot never changes.
impl<T: RefUnwindSafe> UnwindSafe for Snapshot<T> {}
impl<T: RefUnwindSafe> RefUnwindSafe for Snapshot<T> {}

#[cfg(feature = "serde")]
impl<T: serde::Serialize> serde::Serialize for Snapshot<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}
