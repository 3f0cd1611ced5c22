//! The operations that take closures, which a dyn-compatible trait cannot have.

use super::backend::{read, remove, rewrite, with, write};
use super::undo::UndoLog;
use super::{ChunkList, Transaction, ranges};
use crate::snapshot::Snapshot;
use std::cmp::Ordering;
use std::convert::Infallible;
use std::ops::RangeBounds;

/// The methods of a [`ChunkList`] that take closures. Every list has them, `dyn ChunkList<T>` too.
///
/// They are linearizable, and [`ChunkList`]'s notes on costs and panics hold for them. A closure
/// that is `Sync` may run on rayon's threads as well as the caller's.
///
/// # Closures under a lock
/// Some closures run while the list is locked, and their methods say so. If one uses the same list
/// from the same thread in a way that would deadlock, that call panics.
///
/// As with any lock, waiting for *another* thread that needs the list does deadlock, and is not
/// detected. rayon makes that easy to miss: if the closure runs a `par_iter` or a `join` while other
/// jobs in that pool use the list, they can wait for each other for ever. Do such work before the
/// call, or in a pool of its own.
pub trait ChunkListExt<T: Clone + Send + Sync + 'static>: ChunkList<T> {
    /// Runs `edits` once, with other writers shut out. All its edits take effect at one instant, and
    /// a panic undoes them all. The cost follows the edits, not the list's length.
    ///
    /// An `EpochList`'s readers carry on meanwhile, and see the state before it. `edits`
    /// [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `edits` writes to this list other than through its argument, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let recent = CoarseList::from(["a", "b", "c"]);
    /// let evicted = recent.transaction(|recent| {
    ///     recent.push("d");
    ///     if recent.len() > 3 { recent.remove_at(0) } else { None }
    /// });
    /// assert_eq!((evicted, recent.to_vec()), (Some("a"), vec!["b", "c", "d"]));
    /// ```
    #[doc(alias = "lock", alias = "write", alias = "atomically", alias = "batch")]
    fn transaction<R>(&self, edits: impl FnOnce(&mut Transaction<'_, T>) -> R) -> R {
        let Ok(result) = self.try_transaction(|list| Ok::<_, Infallible>(edits(list)));
        result
    }

    /// As [`transaction`](Self::transaction), and an `Err` undoes the edits too. `edits`
    /// [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Errors
    /// Whatever `edits` returns.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from([1, 2]);
    /// let failed = list.try_transaction(|list| {
    ///     list.set(0, 10)?;
    ///     list.set(2, 30)
    /// });
    /// assert_eq!(failed.unwrap_err().index(), Some(2));
    /// assert_eq!(list.to_vec(), [1, 2]);
    /// ```
    fn try_transaction<R, E>(
        &self,
        edits: impl FnOnce(&mut Transaction<'_, T>) -> Result<R, E>,
    ) -> Result<R, E> {
        let mut log = UndoLog::new();
        write(self, |list| list.attempt(&mut log, edits))
    }

    /// Replaces the list with `next` of its snapshot, atomically, and returns the old state.
    fn replace_with(&self, next: impl FnOnce(&Snapshot<T>) -> Snapshot<T>) -> Snapshot<T> {
        ranges::replace_with(self, next)
    }

    /// Removes the elements at the indices in `range`, and returns them. O(log n).
    fn remove_range(&self, range: impl RangeBounds<usize>) -> Snapshot<T> {
        ranges::remove_range(self, range)
    }

    /// Looks at the element at `index` without cloning it, or returns `None` past the end. O(log n).
    ///
    /// `look` runs with no lock held, and may use the list.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from(vec![String::from("four")]);
    /// assert_eq!(list.with(0, String::len), Some(4));
    /// ```
    #[inline]
    fn with<R>(&self, index: usize, look: impl FnOnce(&T) -> R) -> Option<R> {
        with(self, index, look)
    }

    /// Replaces the element at `index` with `next` of it, atomically. Returns the old element, or
    /// `None` past the end. One edit.
    ///
    /// `next` [runs under a lock](Self#closures-under-a-lock). On an `EpochList` that is its chunk's,
    /// and `next` may run again if another write lands meanwhile.
    ///
    /// # Panics
    /// If `next` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let hits = EpochList::from(vec![0]);
    /// std::thread::scope(|threads| {
    ///     for _ in 0..4 {
    ///         threads.spawn(|| hits.update(0, |count| count + 1));
    ///     }
    /// });
    /// assert_eq!(hits.get(0), Some(4));
    /// ```
    #[inline]
    #[doc(alias = "get_mut", alias = "fetch_update")]
    fn update(&self, index: usize, mut next: impl FnMut(&T) -> T) -> Option<T> {
        self.backend_update(index, &mut next)
    }

    /// The lowest index whose element passes `test`. O(n / P), stopping soon after a hit.
    ///
    /// `test` runs on a snapshot with no lock held, and may use the list.
    #[doc(alias = "find", alias = "any")]
    #[must_use]
    fn position(&self, test: impl Fn(&T) -> bool + Sync) -> Option<usize> {
        self.snapshot().view().position(&test)
    }

    /// In a list that is in `compare`'s order, the index of the first element for which it gives
    /// `Equal`, or else the index at which one would go. Otherwise the answer is unspecified.
    /// O(log n) calls.
    ///
    /// On a `CoarseList`, `compare` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `compare` uses this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let descending = EpochList::from([9, 5, 1]);
    /// assert_eq!(descending.insert_sorted_by(5, |a, b| b.cmp(a)), 2);
    /// assert_eq!(descending.binary_search_by(|n| 5.cmp(n)), Ok(1));
    /// ```
    #[doc(
        alias = "binary_search_by_key",
        alias = "partition_point",
        alias = "rank"
    )]
    fn binary_search_by(&self, compare: impl FnMut(&T) -> Ordering) -> Result<usize, usize> {
        read(self, |view| view.binary_search_by(compare))
    }

    /// Inserts `value` into a list that is in `compare`'s order, after its equals, and returns its
    /// index. Otherwise the index is unspecified. O(log n) calls and one edit.
    ///
    /// `compare` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `compare` writes to this list, or reads this `CoarseList`.
    fn insert_sorted_by(&self, value: T, mut compare: impl FnMut(&T, &T) -> Ordering) -> usize {
        let new = &mut Some(value);
        write(self, |list| {
            let value = &new.as_slice()[0];
            let (index, _) = list
                .view()
                .partition(|element| compare(element, value).is_le());
            list.exchange(index..index, new, &mut None);
            index
        })
    }

    /// Removes and returns the first element that passes `test`. O(n / P), stopping soon after a hit,
    /// and one edit.
    ///
    /// `test` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `test` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let jobs = CoarseList::from([(1, "lint"), (2, "test")]);
    /// assert_eq!(jobs.remove_first(|job| job.0 == 2), Some((2, "test")));
    /// ```
    #[doc(alias = "remove_if", alias = "pop_if")]
    fn remove_first(&self, test: impl Fn(&T) -> bool + Sync) -> Option<T> {
        remove(self, |view| view.position(&test))
    }

    /// Lets `edit` change every element, once each. Snapshots keep the old values, and the list
    /// forgets that it was sorted. O(n / P).
    ///
    /// `edit` [runs under a lock](Self#closures-under-a-lock). If it panics, no element is lost: an
    /// `EpochList` is unchanged, and a `CoarseList` keeps the changes made so far.
    ///
    /// # Panics
    /// If `edit` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let prices = EpochList::from([10, 20]);
    /// let before = prices.snapshot();
    /// prices.for_each_mut(|price| *price += 1);
    /// assert_eq!((before.to_vec(), prices.to_vec()), (vec![10, 20], vec![11, 21]));
    /// ```
    #[doc(alias = "iter_mut", alias = "fill", alias = "retain_mut")]
    fn for_each_mut(&self, edit: impl Fn(&mut T) + Sync) {
        rewrite(self, |store, editor| store.for_each_mut(&edit, editor));
    }

    /// Keeps the elements that pass `keep`, which sees each once, and returns how many went.
    /// O(n / P). `keep` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `keep` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list: CoarseList<u32> = (1..=6).collect();
    /// assert_eq!(list.retain(|n| n % 2 == 0), 3);
    /// assert_eq!(list.position(|&n| n > 2), Some(1));
    /// ```
    fn retain(&self, keep: impl Fn(&T) -> bool + Sync) -> usize {
        rewrite(self, |store, editor| store.retain(&keep, editor))
    }

    /// Sorts the list by `compare`, stably. O(n log n / P). `compare`
    /// [runs under a lock](Self#closures-under-a-lock).
    ///
    /// Unlike [`sort`](ChunkList::sort), this never begins [the sorted state](ChunkList#the-sorted-state),
    /// and it ends that state if it moves anything.
    ///
    /// # Panics
    /// If `compare` writes to this list, or reads this `CoarseList`. May panic if `compare` is not a
    /// total order, as [`slice::sort_by`] may.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(vec!["a", "ccc", "bb", "d"]);
    /// list.sort_by(|a, b| b.cmp(a));
    /// list.sort_by_key(|word| word.len());
    /// assert_eq!(list.to_vec(), ["d", "a", "bb", "ccc"]);
    /// ```
    #[doc(alias = "sort_unstable_by")]
    fn sort_by(&self, compare: impl Fn(&T, &T) -> Ordering + Sync) {
        rewrite(self, |store, editor| store.sort_by(&compare, editor));
    }

    /// Sorts the list by `key`, stably. Costs and panics as [`sort_by`](Self::sort_by) does, and `key`
    /// [runs under a lock](Self#closures-under-a-lock) too.
    fn sort_by_key<K: Ord>(&self, key: impl Fn(&T) -> K + Sync) {
        self.sort_by(|a, b| key(a).cmp(&key(b)));
    }

    /// Sorts the list by `key`, stably, and calls `key` once for each element.
    fn sort_by_cached_key<K: Ord + Send + Sync + 'static>(&self, key: impl Fn(&T) -> K + Sync) {
        rewrite(self, |store, editor| store.sort_by_cached_key(&key, editor));
    }
}

impl<T: Clone + Send + Sync + 'static, L: ChunkList<T> + ?Sized> ChunkListExt<T> for L {}
