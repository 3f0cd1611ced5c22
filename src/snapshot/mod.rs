//! An owned, immutable view of a list at one instant.

mod cloned;
mod diff;
mod edit;
mod iter;
mod par_iter;
mod ranges;
mod search;
pub(crate) mod sharing;

pub use cloned::Cloned;
pub use diff::Change;
pub use iter::{Iter, Slices};
pub use par_iter::ParIter;
pub(crate) use ranges::gather;

use crate::sizing::Sizing;
use crate::store::{Store, View};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Index, RangeBounds};
use std::panic::{RefUnwindSafe, UnwindSafe};

/// An immutable copy of a list as it was at one instant, from
/// [`ChunkList::snapshot`](crate::ChunkList::snapshot).
///
/// Taking or cloning one is O(1). A snapshot blocks no other thread, can outlive its list, and can be
/// sent to another thread. It is cheap because it shares the list's *pages*, the pieces of memory that
/// hold up to 1024 elements each, until the list edits them. [Costs](crate::ChunkList#costs) explains
/// pages, and the `n` and `P` below.
///
/// It can also be used without a list. [`slice`](Self::slice) and [`concat`](Self::concat) make
/// new snapshots in O(log n), [`diff`](Self::diff) says what changed between two, and `collect`
/// makes one from elements. [`restore`](crate::ChunkList::restore) puts one into a list.
///
/// A snapshot keeps whole pages alive. A page of an `EpochList` can hold elements that were removed
/// before the snapshot was taken, and those are dropped with the snapshot. A snapshot never keeps alive
/// an element that was added after it was taken.
///
/// If a snapshot is dropped in a closure that some list runs under a lock, its elements are dropped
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
}

impl<T> Snapshot<T> {
    #[inline]
    pub(crate) fn of(view: View<'_, T>) -> Self {
        let store = view.to_store();
        Self { store }
    }

    /// A snapshot that does not freeze the last run, so the list goes on pushing onto it. If the user kept
    /// it, it would keep those later elements alive, so they only get to borrow it. A clone or a slice of
    /// it freezes the run as usual.
    #[inline]
    pub(crate) fn lent(view: View<'_, T>) -> Self {
        let store = view.to_unfrozen_store();
        Self { store }
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_, T> {
        self.store.view()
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

    /// Whether both snapshots share the same elements in memory, as `Arc::ptr_eq` asks of two `Arc`s.
    /// Equal elements are not enough. O(1).
    ///
    /// It is true for two snapshots of a list with no write between them. After a write it may be
    /// false even though no element changed.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from([1, 2]);
    /// let saved = list.snapshot();
    /// assert!(saved.ptr_eq(&list.snapshot()));
    /// list.push(3);
    /// assert!(!saved.ptr_eq(&list.snapshot()));
    /// ```
    #[inline]
    pub fn ptr_eq(&self, other: &Self) -> bool {
        self.view().is(other.view())
    }

    /// The element at `index`, or `None` past the end. O(log n).
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.view().get(index)
    }

    /// The first element. O(log n).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let snapshot = Snapshot::from(vec![1, 2, 3]);
    /// assert_eq!((snapshot.first(), snapshot.last()), (Some(&1), Some(&3)));
    /// ```
    #[inline]
    #[doc(alias = "front")]
    pub fn first(&self) -> Option<&T> {
        self.get(0)
    }

    /// The last element. O(log n). See [`first`](Self::first) for an example.
    #[inline]
    #[doc(alias = "back")]
    pub fn last(&self) -> Option<&T> {
        self.get(self.len().checked_sub(1)?)
    }

    /// The elements, in order. Creating the iterator is O(1).
    ///
    /// `sum`, `for_each` and the other methods built on `fold` run slice by slice, and are faster
    /// than a `for` loop.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter::new(self.slices())
    }

    /// The elements at the indices in `range`. Creating the iterator is O(1).
    ///
    /// Never panics: indices past the end are left out, and a reversed range is empty.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let snapshot = EpochList::from(vec![1, 2, 3, 4]).snapshot();
    /// assert!(snapshot.range(1..=2).eq(&[2, 3]));
    /// assert!(snapshot.range(3..99).eq(&[4]));
    /// ```
    #[inline]
    pub fn range(&self, range: impl RangeBounds<usize>) -> Iter<'_, T> {
        Iter::over(self.view(), self.view().clamp(range))
    }

    /// The elements as contiguous slices, in order. No slice is empty. Creating the iterator is O(1).
    ///
    /// Each slice is a chunk or a part of one. Where one slice ends and the next begins is unspecified.
    #[inline]
    #[doc(alias = "as_slices", alias = "chunks")]
    pub fn slices(&self) -> Slices<'_, T> {
        Slices::new(self.view(), 0..self.len())
    }

    /// The elements, as an indexed rayon iterator. Creating the iterator is O(1).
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
        self.view().binary_search(value)
    }

    /// Like [`binary_search`](Self::binary_search), but `compare` says whether an element is less than,
    /// equal to or greater than the one sought. O(log n) calls.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let descending = CoarseList::from([5, 3, 3, 1]).snapshot();
    /// assert_eq!(descending.binary_search_by(|n| 3.cmp(n)), Ok(1));
    /// ```
    pub fn binary_search_by(&self, compare: impl FnMut(&T) -> Ordering) -> Result<usize, usize> {
        self.view().binary_search_by(compare)
    }

    /// Like [`binary_search`](Self::binary_search), but finds the first element whose `key` equals
    /// `sought`. O(log n) calls.
    ///
    /// The index is valid in this snapshot only, since the list may have changed. To write to the row
    /// in the list, use [`update_sorted_by_key`](crate::ChunkListExt::update_sorted_by_key) or another
    /// write by key.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let events = Snapshot::from(vec![(10, "start"), (20, "warn"), (20, "stop")]);
    /// assert_eq!(events.binary_search_by_key(&20, |event| event.0), Ok(1));
    /// assert_eq!(events.binary_search_by_key(&15, |event| event.0), Err(1));
    /// ```
    pub fn binary_search_by_key<'s, K: Ord>(
        &'s self,
        sought: &K,
        mut key: impl FnMut(&'s T) -> K,
    ) -> Result<usize, usize> {
        self.view()
            .binary_search_by(|element| key(element).cmp(sought))
    }

    /// The index of the first element that fails `test`, as in [`slice::partition_point`]. All the
    /// elements that pass must come first. O(log n) calls.
    pub fn partition_point(&self, test: impl FnMut(&T) -> bool) -> usize {
        self.view().partition(test).0
    }

    /// Clones of the elements, in order. O(n).
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.view().to_vec()
    }

    /// An iterator over clones of the elements. It owns the snapshot, so a function can return it.
    /// Creating the iterator is O(1).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// fn evens(list: &dyn ChunkList<u32>) -> impl Iterator<Item = u32> + use<> {
    ///     list.snapshot().into_cloned().filter(|n| n % 2 == 0)
    /// }
    /// assert!(evens(&CoarseList::from([1, 2, 4])).eq([2, 4]));
    /// ```
    #[doc(alias = "into_iter")]
    pub fn into_cloned(self) -> Cloned<T>
    where
        T: Clone,
    {
        Cloned::new(self)
    }
}

/// An empty snapshot.
impl<T> Default for Snapshot<T> {
    fn default() -> Self {
        let store = Store::new(Sizing::default());
        Self { store }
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

    #[inline]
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

/// Equal snapshots hash equally, however they are divided into chunks.
impl<T: Hash> Hash for Snapshot<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Not `hash_slice`: a hasher may tell two short writes from one long one.
        state.write_usize(self.len());
        self.iter().for_each(|element| element.hash(state));
    }
}

// A snapshot never changes.
impl<T: RefUnwindSafe> UnwindSafe for Snapshot<T> {}
impl<T: RefUnwindSafe> RefUnwindSafe for Snapshot<T> {}

#[cfg(feature = "serde")]
impl<T: serde::Serialize> serde::Serialize for Snapshot<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

#[cfg(feature = "serde")]
impl<'de, T> serde::Deserialize<'de> for Snapshot<T>
where
    T: Clone + Send + Sync + serde::Deserialize<'de> + 'static,
{
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::from)
    }
}
