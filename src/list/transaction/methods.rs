//! The methods that a transaction's closure can call.

use super::Transaction;
use crate::error::OutOfBounds;
use crate::list::backend::{is_within, only};
use crate::page::Removed;
use crate::scope::{self, Loose};
use crate::snapshot::Iter;
use crate::store::Store;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Index, Range, RangeBounds};

impl<T: Clone + Send + Sync + 'static> Transaction<'_, T> {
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

    /// The first element. O(log n).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from([3, 5, 9]);
    /// let span = list.transaction(|list| Some(list.last()? - list.first()?));
    /// assert_eq!(span, Some(6));
    /// ```
    #[doc(alias = "front")]
    pub fn first(&self) -> Option<&T> {
        self.get(0)
    }

    /// The last element. O(log n). See [`first`](Self::first) for an example.
    #[doc(alias = "back")]
    pub fn last(&self) -> Option<&T> {
        self.get(self.len().checked_sub(1)?)
    }

    /// The elements, in order. Creating the iterator is O(1).
    pub fn iter(&self) -> Iter<'_, T> {
        Iter::over(self.view(), 0..self.len())
    }

    /// The elements at the indices in `range`. Creating the iterator is O(1).
    ///
    /// Never panics: indices past the end are left out, and a reversed range is empty.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from([1, 2, 3]);
    /// list.transaction(|list| list.push(list.range(1..).sum()));
    /// assert_eq!(list.last(), Some(5));
    /// ```
    pub fn range(&self, range: impl RangeBounds<usize>) -> Iter<'_, T> {
        Iter::over(self.view(), self.view().clamp(range))
    }

    /// The lowest index whose element equals `value`. It searches as
    /// [`ChunkList::index_of`](crate::ChunkList::index_of) does.
    pub fn index_of(&self, value: &T) -> Option<usize>
    where
        T: PartialEq,
    {
        self.view().index_of(value)
    }

    /// The lowest index whose element passes `test`. O(n), on this thread.
    pub fn position(&self, test: impl FnMut(&T) -> bool) -> Option<usize> {
        self.view().position_in(0..self.len(), test)
    }

    /// The index of the first element for which `compare` gives `Equal`, or else the index at which one
    /// would go. The list must be sorted by `compare`. O(log n) calls.
    pub fn binary_search_by(&self, compare: impl FnMut(&T) -> Ordering) -> Result<usize, usize> {
        self.view().binary_search_by(compare)
    }

    /// The index of the first element whose `key` equals `sought`, or else the index at which one would
    /// go. The list must be sorted by `key`. O(log n) calls.
    ///
    /// If all you need is one search and one write, the list's writes by key do that without a
    /// transaction: see [`upsert_sorted_by_key`](crate::ChunkListExt::upsert_sorted_by_key).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let stock = CoarseList::from([("fig", 1), ("plum", 4)]);
    /// stock.transaction(|stock| match stock.binary_search_by_key(&"pear", |row| row.0) {
    ///     Ok(index) => stock.set(index, ("pear", 2)).map(drop),
    ///     Err(index) => stock.insert(index, ("pear", 2)),
    /// })?;
    /// assert_eq!(stock.get(1), Some(("pear", 2)));
    /// # Ok::<(), OutOfBounds<(&str, i32)>>(())
    /// ```
    pub fn binary_search_by_key<'s, K: Ord>(
        &'s self,
        sought: &K,
        mut key: impl FnMut(&'s T) -> K,
    ) -> Result<usize, usize> {
        self.view()
            .binary_search_by(|element| key(element).cmp(sought))
    }

    /// The index of the first element that fails `test`. All that pass must come first. O(log n)
    /// calls. See [`truncate`](Self::truncate) for an example.
    pub fn partition_point(&self, test: impl FnMut(&T) -> bool) -> usize {
        self.view().partition(test).0
    }

    /// Appends `value` and returns its index. One edit.
    pub fn push(&mut self, value: T) -> usize {
        let len = self.len();
        scope::lend(Some(value), |new| {
            self.replace_one(len..len, new, &mut None)
        });
        len
    }

    /// Appends `values`, and returns the range of their indices. It costs the same as
    /// [`ChunkList::append`](crate::ChunkList::append).
    #[doc(alias = "extend")]
    pub fn append(&mut self, values: Vec<T>) -> Range<usize> {
        let len = self.len();
        self.replace_many(len..len, values, Removed::Unwanted);
        len..self.len()
    }

    /// Inserts `value` at `index`. One edit.
    ///
    /// # Errors
    /// Returns `value` in the error if `index` is greater than the length.
    pub fn insert(&mut self, index: usize, value: T) -> Result<(), OutOfBounds<T>> {
        if index > self.len() {
            return Err(OutOfBounds::at_index(index, self.len(), value));
        }
        scope::lend(Some(value), |new| {
            self.replace_one(index..index, new, &mut None)
        });
        Ok(())
    }

    /// Replaces the element at `index` and returns the old one. One edit.
    ///
    /// # Errors
    /// Returns `value` in the error if `index` is not below the length.
    pub fn set(&mut self, index: usize, value: T) -> Result<T, OutOfBounds<T>> {
        if index >= self.len() {
            return Err(OutOfBounds::at_index(index, self.len(), value));
        }
        let old = scope::lend((Some(value), None), |(new, old)| {
            self.replace_one(only(index), new, old);
            old.take()
        });
        Ok(old.expect("the index was in bounds"))
    }

    /// Replaces the element at `index` with the value that `next` computes from it. Returns the old
    /// element, or `None` past the end. One edit.
    pub fn update(&mut self, index: usize, next: impl FnOnce(&T) -> T) -> Option<T> {
        let new = next(self.get(index)?);
        self.set(index, new).ok()
    }

    /// Moves the element at `from` so that it ends up at `to`, and shifts those in between. Two edits.
    ///
    /// # Errors
    /// If either index is not below the length. The error names the first such index.
    pub fn move_index(&mut self, from: usize, to: usize) -> Result<(), OutOfBounds<()>> {
        self.rearrange(from, to, Store::move_index)
    }

    /// Removes and returns the element at `index`, or `None` past the end. One edit.
    pub fn remove_at(&mut self, index: usize) -> Option<T> {
        scope::lend(None, |old| {
            self.replace_one(only(index), &mut None, old);
            old.take()
        })
    }

    /// Removes and returns the last element. One edit.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let stack = EpochList::from([2, 3]);
    /// stack.transaction(|stack| {
    ///     let sum = stack.pop().unwrap() + stack.pop().unwrap();
    ///     stack.push(sum);
    /// });
    /// assert_eq!(stack.to_vec(), [5]);
    /// ```
    #[doc(alias = "pop_back")]
    pub fn pop(&mut self) -> Option<T> {
        self.remove_at(self.len().checked_sub(1)?)
    }

    /// Keeps at most the first `len` elements. At most linear in the number removed.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let bids = CoarseList::from([10, 20, 30, 40]);
    /// bids.transaction(|bids| bids.truncate(bids.partition_point(|&bid| bid < 25)));
    /// assert_eq!(bids.to_vec(), [10, 20]);
    /// ```
    pub fn truncate(&mut self, len: usize) {
        let range = len.min(self.len())..self.len();
        self.replace_many(range, Vec::new(), Removed::Unwanted);
    }

    /// Replaces `range` with `values`, and returns what was there. It costs the same as
    /// [`ChunkList::splice`](crate::ChunkList::splice).
    ///
    /// # Errors
    /// Returns `values` in the error if `range` is reversed or ends past the length.
    pub fn splice(
        &mut self,
        range: Range<usize>,
        values: Vec<T>,
    ) -> Result<Vec<T>, OutOfBounds<Vec<T>>> {
        if !is_within(&range, self.len()) {
            return Err(OutOfBounds::at_range(range, self.len(), values));
        }
        let mut old = Loose(Vec::new());
        self.replace_many(range, values, Removed::Many(&mut old));
        Ok(old.into_vec())
    }
}

/// O(log n). Panics if the index is not below the length.
impl<T: Clone + Send + Sync + 'static> Index<usize> for Transaction<'_, T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, index: usize) -> &T {
        match self.get(index) {
            Some(element) => element,
            None => panic!("{}", OutOfBounds::at_index(index, self.len(), ())),
        }
    }
}

impl<'a, T: Clone + Send + Sync + 'static> IntoIterator for &'a Transaction<'_, T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<T: Clone + Send + Sync + fmt::Debug + 'static> fmt::Debug for Transaction<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}
