//! `ChunkListExt`: the generic methods, which a dyn-compatible trait cannot have.

use super::backend::{Which, read, remove, rewrite, with, write};
use super::{
    ChunkList, KeyConflict, Transaction, insertion, keyed, merge, overwrite, ranges, removal,
    search,
};
use crate::scope::{self, Loose};
use crate::snapshot::Snapshot;
use crate::store::Rollback;
use std::borrow::Borrow;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::convert::Infallible;
use std::hash::Hash;
use std::ops::RangeBounds;

/// The generic methods of a [`ChunkList`]: those that take a closure, any kind of range, or a borrowed
/// value. Every list has them, `dyn ChunkList<T>` too.
///
/// They are linearizable, and [`ChunkList`]'s notes on [costs](ChunkList#costs) and
/// [panics](ChunkList#panics) hold for them. The notes on costs also define `n`, `P`, "page" and
/// "edit". A closure that is `Sync` may run on rayon's threads as well as the caller's.
///
/// # Closures under a lock
/// Some closures run while the list is locked, and their methods say so. If such a closure calls the
/// same list from the same thread, in a way that would deadlock, that call panics instead.
///
/// As with any lock, waiting for *another* thread that needs the list does deadlock, and is not
/// detected. rayon makes that easy to miss: if the closure runs a `par_iter` or a `join` while other
/// jobs in that pool use the list, they can wait for each other for ever. Do such work before the
/// call, or in a pool of its own.
pub trait ChunkListExt<T: Clone + Send + Sync + 'static>: ChunkList<T> {
    // Several edits at one instant

    /// Runs `edits` once, while other writers wait. All its edits take effect at one instant, and a
    /// panic undoes them all. The transaction costs what its edits cost, however long the list is.
    ///
    /// An `EpochList`'s readers carry on meanwhile, and see the list as it was before the transaction.
    /// `edits` [runs under a lock](Self#closures-under-a-lock).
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

    /// Like [`transaction`](Self::transaction), but the edits are also undone if the closure returns
    /// `Err`. `edits` [runs under a lock](Self#closures-under-a-lock).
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
        let rollback = RefCell::new(Rollback::new());
        let result = write(self, |list| list.attempt(&rollback, edits));
        scope::drop_then(rollback, result)
    }

    /// Atomically replaces the list's contents with the snapshot that `next` returns, and returns a
    /// snapshot of the old contents.
    ///
    /// `next` is called once, with a snapshot of the list, while other writers wait. The list then
    /// takes over the result as [`restore`](ChunkList::restore) does, sorted state included. With
    /// [`slice`](Snapshot::slice) and [`concat`](Snapshot::concat), that cuts, joins or rotates a list
    /// of any length in O(log n). But `a.concat(&b)` converts `b`, in linear time, if its chunk size or
    /// search index differs from that of `a`. So to put a short snapshot from another list in front,
    /// start from the empty `now.slice(..0)`, which has this list's settings, or use
    /// [`insert_snapshot`](ChunkList::insert_snapshot).
    ///
    /// Besides `next`, it costs the same as `restore`. `next` [runs under a lock](Self#closures-under-a-lock),
    /// and a panic in it changes nothing.
    ///
    /// # Panics
    /// If `next` writes to this list, or reads this `CoarseList` other than through its argument.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let log = EpochList::from([(10, "start"), (20, "warn"), (30, "stop")]);
    /// // Forgets what is older than 25.
    /// let old = log.replace_with(|now| now.slice(now.partition_point(|event| event.0 < 25)..));
    /// assert_eq!((old.len(), log.to_vec()), (3, vec![(30, "stop")]));
    /// ```
    #[doc(alias = "rotate_left", alias = "rotate_right", alias = "rcu")]
    fn replace_with(&self, next: impl FnOnce(&Snapshot<T>) -> Snapshot<T>) -> Snapshot<T> {
        ranges::replace_with(self, next)
    }

    // Reading and searching

    /// Calls `look` with a borrowed snapshot of the list, so that several reads all see the same
    /// instant. O(1).
    ///
    /// After [`snapshot`](ChunkList::snapshot), the next push may have to copy a part of the list. This
    /// method causes no such copy. A `CoarseList` holds its read lock during the call, so there `look`
    /// [runs under a lock](Self#closures-under-a-lock). An `EpochList` holds no lock, and `look` may
    /// use the list.
    ///
    /// If `look` clones or slices its argument, the result is an ordinary snapshot. On an `EpochList`,
    /// that snapshot may keep alive elements that were pushed after this call began and before the
    /// clone or slice was made.
    ///
    /// # Panics
    /// If `look` uses this `CoarseList` other than through its argument.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let times = EpochList::from([10, 20, 30]);
    /// let recent = times.with_snapshot(|now| now.len() - now.partition_point(|&time| time < 15));
    /// assert_eq!(recent, 2);
    /// ```
    #[inline]
    #[doc(alias = "read")]
    fn with_snapshot<R>(&self, look: impl FnOnce(&Snapshot<T>) -> R) -> R {
        read(self, |view| look(&Snapshot::lent(view)))
    }

    /// Calls `look` on the element at `index`, without cloning it, and returns the result. Returns
    /// `None` past the end. O(log n).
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

    /// The lowest index whose element passes `test`. O(n / P), and it stops soon after a match.
    ///
    /// `test` runs on a snapshot with no lock held, and may use the list.
    ///
    /// Another thread can shift the elements before you use the index. To change the element that you
    /// find, use [`update_first`](Self::update_first) or [`remove_first`](Self::remove_first).
    #[doc(alias = "find", alias = "any")]
    #[must_use]
    fn position(&self, test: impl Fn(&T) -> bool + Sync) -> Option<usize> {
        self.snapshot().position(test)
    }

    /// Whether any element equals `value`, which is a borrowed form of the element type, such as a
    /// `&str` for a `String`. It searches as [`index_of_borrowed`](Self::index_of_borrowed) does.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let names = CoarseList::from([String::from("ada")]);
    /// assert!(names.contains_borrowed("ada") && !names.contains_borrowed("bo"));
    /// ```
    #[must_use]
    fn contains_borrowed<Q>(&self, value: &Q) -> bool
    where
        T: Borrow<Q>,
        Q: ?Sized + Ord + Hash + Sync,
    {
        self.index_of_borrowed(value).is_some()
    }

    /// The lowest index whose element equals `value`, which is a borrowed form of the element type,
    /// such as a `&str` for a `String`.
    ///
    /// It costs the same as [`index_of`](ChunkList::index_of): a binary search in a list that
    /// [knows that it is sorted](ChunkList#the-sorted-state), a search of few pages in an
    /// [indexed](ChunkList#the-search-index) one, and otherwise O(n / P). As [`Borrow`] requires, the
    /// borrowed form must compare and hash as the element does. Otherwise a search may miss.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let names = EpochList::from(["cy", "ada", "bo"].map(String::from));
    /// assert_eq!(names.index_of_borrowed("bo"), Some(2));
    /// names.sort();
    /// assert_eq!(names.index_of_borrowed("bo"), Some(1));
    /// ```
    #[must_use]
    fn index_of_borrowed<Q>(&self, value: &Q) -> Option<usize>
    where
        T: Borrow<Q>,
        Q: ?Sized + Ord + Hash + Sync,
    {
        search::index_of_borrowed(self, value)
    }

    /// In a list that is sorted by `compare`, the index of the first element for which `compare`
    /// returns `Equal`, or else the index at which one would go. The answer is unspecified if the list
    /// is not sorted that way. O(log n) calls of `compare`.
    ///
    /// Another thread can shift the elements before you use the index. To change the element that you
    /// find, use [`update_sorted_by_key`](Self::update_sorted_by_key), or search inside a
    /// [`transaction`](Self::transaction).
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
    fn binary_search_by(&self, compare: impl FnMut(&T) -> Ordering) -> Result<usize, usize> {
        read(self, |view| view.binary_search_by(compare))
    }

    /// In a list that is sorted by `key`, the index of the first element whose key equals `sought`, or
    /// else the index at which one would go. The answer is unspecified if the list is not sorted that
    /// way. O(log n) calls of `key`.
    ///
    /// Another thread can shift the elements before you use the index. To change the element that you
    /// find, use [`update_sorted_by_key`](Self::update_sorted_by_key),
    /// [`upsert_sorted_by_key`](Self::upsert_sorted_by_key) or
    /// [`remove_sorted_by_key`](Self::remove_sorted_by_key).
    ///
    /// The key cannot borrow from the element. For a borrowed key, such as a `&str`, use
    /// [`binary_search_by`](Self::binary_search_by), or search a [`Snapshot`].
    ///
    /// On a `CoarseList`, `key` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `key` uses this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let events = EpochList::from([(10, "start"), (20, "warn"), (20, "stop")]);
    /// assert_eq!(events.binary_search_by_key(&20, |event| event.0), Ok(1));
    /// assert_eq!(events.binary_search_by_key(&25, |event| event.0), Err(3));
    /// ```
    fn binary_search_by_key<K: Ord>(
        &self,
        sought: &K,
        mut key: impl FnMut(&T) -> K,
    ) -> Result<usize, usize> {
        self.binary_search_by(|element| key(element).cmp(sought))
    }

    /// The index of the first element that fails `test`, in a list where all that pass come first. In
    /// any other list the answer is unspecified. O(log n) calls of `test`.
    ///
    /// On a `CoarseList`, `test` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `test` uses this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let times = CoarseList::from([10, 20, 20, 30]);
    /// assert_eq!(times.partition_point(|&time| time <= 20), 3);
    /// ```
    #[doc(alias = "rank", alias = "lower_bound", alias = "upper_bound")]
    #[must_use]
    fn partition_point(&self, mut test: impl FnMut(&T) -> bool) -> usize {
        read(self, |view| view.partition(&mut test).0)
    }

    // Adding

    /// Inserts `value` into a list that is sorted by `compare`, after any equal elements, and returns
    /// its index. The index is unspecified if the list is not sorted that way. O(log n) calls and one
    /// edit.
    ///
    /// `compare` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `compare` writes to this list, or reads this `CoarseList`.
    fn insert_sorted_by(&self, value: T, mut compare: impl FnMut(&T, &T) -> Ordering) -> usize {
        insertion::at_partition_point(self, &mut Some(value), |a, b| compare(a, b).is_le())
    }

    /// Inserts `value` into a list that is sorted by `key`, after the elements with an equal key, and
    /// returns its index. The index is unspecified if the list is not sorted that way. O(log n) calls
    /// and one edit.
    ///
    /// `key` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `key` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let events = CoarseList::from([(10, "start"), (30, "stop")]);
    /// assert_eq!(events.insert_sorted_by_key((10, "late"), |event| event.0), 1);
    /// ```
    fn insert_sorted_by_key<K: Ord>(&self, value: T, mut key: impl FnMut(&T) -> K) -> usize {
        let new_key = key(&value);
        insertion::at_partition_point(self, &mut Some(value), |element, _| {
            key(element).cmp(&new_key).is_le()
        })
    }

    // Writing by key

    /// In a list that is sorted by `key`, replaces the first row whose key equals `sought` with the
    /// value that `next` computes from it. Returns the old row, or `None` if there is none. O(log n)
    /// calls of `key`, and one edit.
    ///
    /// The search and the write happen at the same instant. A search followed by
    /// [`update`](Self::update) is a race: another thread can shift the rows in between, so that the
    /// update hits the wrong one.
    ///
    /// Both closures [run under a lock](Self#closures-under-a-lock). As with `update`, `next` may run
    /// more than once.
    ///
    /// # Panics
    /// If `next` changes the key, which leaves the list unchanged. Also if either closure writes to this
    /// list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let stock = EpochList::from([(10, 5), (30, 1)]); // (id, count), in the order of id
    /// let id = |row: &(u32, u32)| row.0;
    ///
    /// assert_eq!(stock.update_sorted_by_key(&30, id, |row| (row.0, row.1 + 1)), Some((30, 1)));
    /// assert_eq!(stock.upsert_sorted_by_key((20, 7), id), None);
    /// assert_eq!(stock.remove_sorted_by_key(&10, id), Some((10, 5)));
    /// assert_eq!(stock.to_vec(), [(20, 7), (30, 2)]);
    /// ```
    ///
    /// A key cannot borrow from its row. For `String` ids, search in a
    /// [`transaction`](Self::transaction), which clones no id:
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let stock = CoarseList::from([("fig".to_string(), 1), ("plum".to_string(), 4)]);
    /// stock.transaction(|stock| {
    ///     let index = stock.binary_search_by(|row| row.0.as_str().cmp("plum")).ok()?;
    ///     stock.update(index, |row| (row.0.clone(), row.1 + 1))
    /// });
    /// assert_eq!(stock.last().unwrap().1, 5);
    /// ```
    fn update_sorted_by_key<K: Ord>(
        &self,
        sought: &K,
        key: impl FnMut(&T) -> K,
        next: impl FnMut(&T) -> T,
    ) -> Option<T> {
        keyed::update(self, sought, key, next)
    }

    /// In a list that is sorted by `key`, replaces the first row with `value`'s key and returns it. If
    /// there is none, it inserts `value` in order and returns `None`. O(log n) calls, and one edit.
    ///
    /// `key` [runs under a lock](Self#closures-under-a-lock). See
    /// [`update_sorted_by_key`](Self::update_sorted_by_key) for an example, and for `String` ids.
    ///
    /// # Panics
    /// If `key` writes to this list, or reads this `CoarseList`.
    #[doc(alias = "insert_or_replace", alias = "put")]
    fn upsert_sorted_by_key<K: Ord>(&self, value: T, key: impl FnMut(&T) -> K) -> Option<T> {
        keyed::upsert(self, value, key)
    }

    /// In a list that is sorted by `key`, removes and returns the first row whose key equals `sought`.
    /// O(log n) calls, and one edit.
    ///
    /// `key` [runs under a lock](Self#closures-under-a-lock). See
    /// [`update_sorted_by_key`](Self::update_sorted_by_key) for an example, and for `String` ids.
    ///
    /// # Panics
    /// If `key` writes to this list, or reads this `CoarseList`.
    fn remove_sorted_by_key<K: Ord>(&self, sought: &K, key: impl FnMut(&T) -> K) -> Option<T> {
        keyed::remove(self, sought, key)
    }

    // Replacing

    /// Replaces the element at `index` with the value that `next` computes from it, atomically. Returns
    /// the old element, or `None` past the end. One edit.
    ///
    /// `next` [runs under a lock](Self#closures-under-a-lock). An `EpochList`
    /// [usually](crate::EpochList#locks) locks only the element's chunk, and runs `next` again if
    /// another write gets in the way.
    ///
    /// If `index` comes from an earlier search, another thread may have shifted the elements since. To
    /// find and update a row in one step, use [`update_sorted_by_key`](Self::update_sorted_by_key) or
    /// [`update_first`](Self::update_first).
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
    #[doc(
        alias = "get_mut",
        alias = "front_mut",
        alias = "back_mut",
        alias = "fetch_update"
    )]
    fn update(&self, index: usize, mut next: impl FnMut(&T) -> T) -> Option<T> {
        self.backend_update(index, &mut next)
    }

    /// Replaces the first element that passes `test` with the value that `next` computes from it,
    /// atomically. Returns the old element, or `None` if none passes. It costs one edit, and an
    /// O(n / P) search that stops soon after a match.
    ///
    /// `test` may see the elements in any order, including some that come after the first match. `next`
    /// is called at most once. Both [run under a lock](Self#closures-under-a-lock). If the list is
    /// sorted by the key that you are looking for, [`update_sorted_by_key`](Self::update_sorted_by_key)
    /// finds the row in O(log n).
    ///
    /// # Panics
    /// If either closure writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let scores = EpochList::from([("ada", 1), ("bo", 5)]);
    /// let old = scores.update_first(|row| row.0 == "bo", |row| (row.0, row.1 + 1));
    /// assert_eq!((old, scores.last()), (Some(("bo", 5)), Some(("bo", 6))));
    /// ```
    fn update_first(
        &self,
        test: impl Fn(&T) -> bool + Sync,
        next: impl FnOnce(&T) -> T,
    ) -> Option<T> {
        overwrite::first(self, test, next)
    }

    /// Lets `edit` change every element, once each and in no particular order. Snapshots keep the old
    /// values, and the list forgets that it was sorted. O(n / P).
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
    #[doc(alias = "iter_mut", alias = "fill", alias = "fill_with")]
    fn for_each_mut(&self, edit: impl Fn(&mut T) + Sync) {
        write(self, |list| list.for_each_mut(&edit));
    }

    // Removing

    /// Removes and returns the last element, if it passes `test`. One edit.
    ///
    /// `test` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `test` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from([1, 2]);
    /// assert_eq!(list.pop_if(|n| n % 2 == 0), Some(2));
    /// assert_eq!(list.pop_if(|n| n % 2 == 0), None);
    /// ```
    #[doc(alias = "pop_back_if")]
    fn pop_if(&self, test: impl FnOnce(&T) -> bool) -> Option<T> {
        removal::one_if(self, Which::Last, test)
    }

    /// Removes and returns the first element, if it passes `test`. One edit.
    ///
    /// `test` [runs under a lock](Self#closures-under-a-lock).
    ///
    /// # Panics
    /// If `test` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let deadlines = EpochList::from([10, 30]);
    /// let now = 20;
    /// assert_eq!(deadlines.pop_front_if(|&due| due <= now), Some(10));
    /// assert_eq!(deadlines.pop_front_if(|&due| due <= now), None);
    /// ```
    fn pop_front_if(&self, test: impl FnOnce(&T) -> bool) -> Option<T> {
        removal::one_if(self, Which::Index(0), test)
    }

    /// Removes and returns the first element that passes `test`. It costs one edit, and an O(n / P)
    /// search that stops soon after a match.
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
    #[doc(alias = "remove_if")]
    fn remove_first(&self, test: impl Fn(&T) -> bool + Sync) -> Option<T> {
        remove(self, |view| view.position(&test))
    }

    /// Removes and returns the first element that equals `value`, which is a borrowed form of the
    /// element type. One [search](Self::index_of_borrowed) and one edit, and no other write can come
    /// between them.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let names = CoarseList::from(["ada", "bo"].map(String::from));
    /// assert_eq!(names.remove_borrowed("ada").as_deref(), Some("ada"));
    /// assert_eq!(names.remove_borrowed("ada"), None);
    /// ```
    fn remove_borrowed<Q>(&self, value: &Q) -> Option<T>
    where
        T: Borrow<Q>,
        Q: ?Sized + Ord + Hash + Sync,
    {
        remove(self, |view| view.index_of_borrowed(value))
    }

    /// Removes the elements at the indices in `range`, and returns them as a snapshot.
    ///
    /// Indices past the end are left out, and a reversed range is empty, so no range panics. A list that
    /// is [known to be sorted](ChunkList#the-sorted-state) stays so.
    ///
    /// O(log n): whole [pages](ChunkList#costs) move to the snapshot, and at most the pages at the two
    /// ends of the range are cloned. The removed elements are dropped when the snapshot is.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list: CoarseList<u32> = (0..6).collect();
    /// assert_eq!(list.remove_range(1..3).to_vec(), [1, 2]);
    /// list.remove_range(3..99);
    /// assert_eq!(list.to_vec(), [0, 3, 4]);
    /// ```
    #[doc(alias = "drain", alias = "split_off", alias = "cut")]
    fn remove_range(&self, range: impl RangeBounds<usize>) -> Snapshot<T> {
        ranges::remove_range(self, range)
    }

    /// Keeps the elements that pass `keep`, in their order, and returns how many it removed. O(n / P).
    ///
    /// `keep` sees each element once, but unlike with `Vec::retain`, **in no particular order**, and
    /// perhaps on several threads. It [runs under a lock](Self#closures-under-a-lock), and a panic in
    /// it changes nothing. If a [page](ChunkList#costs) of an `EpochList` has more than 63 elements,
    /// those removed from it may stay alive until [`reclaim`](ChunkList::reclaim), as after any
    /// removal.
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
    #[doc(alias = "filter")]
    fn retain(&self, keep: impl Fn(&T) -> bool + Sync) -> usize {
        write(self, |list| list.retain(&keep))
    }

    /// Lets `keep` change each element, keeps those for which it returns true, and returns how many it
    /// removed. The list forgets that it was sorted. O(n / P), in one pass over memory.
    ///
    /// `keep` gets a clone of each element, once, **in no particular order** and perhaps on several
    /// threads. So snapshots keep the old values, and a panic changes nothing. It
    /// [runs under a lock](Self#closures-under-a-lock). The originals and the removed clones are dropped
    /// after the lock is released.
    ///
    /// If clones are costly and no snapshot is held, a `CoarseList` is faster with
    /// [`for_each_mut`](Self::for_each_mut) and then [`retain`](Self::retain), which work in place.
    ///
    /// # Panics
    /// If `keep` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let lives = EpochList::from([3, 1, 2]);
    /// let died = lives.retain_mut(|life| {
    ///     *life -= 1;
    ///     *life > 0
    /// });
    /// assert_eq!((died, lives.to_vec()), (1, vec![2, 1]));
    /// ```
    fn retain_mut(&self, keep: impl Fn(&mut T) -> bool + Sync) -> usize {
        write(self, |list| list.retain_mut(&keep))
    }

    /// Removes all the elements that pass `test`, and returns them in order. O(n / P). A `CoarseList`
    /// moves them out, and clones only from the pages that a snapshot shares.
    ///
    /// `test` sees each element once, in no particular order. It
    /// [runs under a lock](Self#closures-under-a-lock), and a panic in it changes nothing.
    ///
    /// # Panics
    /// If `test` writes to this list, or reads this `CoarseList`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list: CoarseList<u32> = (1..=6).collect();
    /// assert_eq!(list.extract_if(|n| n % 3 == 0), [3, 6]);
    /// assert_eq!(list.to_vec(), [1, 2, 4, 5]);
    /// ```
    #[doc(alias = "drain_filter")]
    fn extract_if(&self, test: impl Fn(&T) -> bool + Sync) -> Vec<T> {
        // `Loose`, because the upkeep after the edit can panic.
        rewrite(self, |store, editor| Loose(store.extract_if(&test, editor))).into_vec()
    }

    // Merging

    /// A three-way merge for rows that have a unique `key`: applies the changes from `base` to `edited`
    /// to the list as it is now. It never fails, and takes effect at one instant.
    ///
    /// Take a snapshot as `base`, make a private list from it, and edit that for as long as you like.
    /// Then pass its snapshot as `edited`. You can also use the merge to undo one edit, and keep what
    /// other threads have written since. The list need not be sorted by `key`. Below, the two *sides*
    /// are the list and `edited`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let tasks = EpochList::from([(1, "plan"), (2, "build"), (3, "ship")]);
    /// let base = tasks.snapshot();
    /// let edited = Snapshot::from([(3, "SHIP"), (1, "PLAN"), (2, "BUILD")]);
    ///
    /// // Meanwhile, somebody removes one task, edits another and adds a third.
    /// tasks.remove_at(0);
    /// tasks.set(0, (2, "test"))?;
    /// tasks.push((4, "rest"));
    ///
    /// // Where both sides changed a row, the list's version wins.
    /// tasks.merge_by_key(&base, &edited, |task| task.0, |conflict| conflict.current.copied());
    /// assert_eq!(tasks.to_vec(), [(3, "SHIP"), (2, "test"), (4, "rest")]);
    /// # Ok::<(), OutOfBounds<(i32, &str)>>(())
    /// ```
    ///
    /// # Which rows
    /// - Rows are matched by key, whatever their index. If only one side added, edited or removed a
    ///   row, the result follows that side. Moving a row does not count as editing it.
    /// - If both sides removed a row, it is gone. If both changed it in any other way, even to the same
    ///   value, `resolve` returns the row to keep, or `None` to keep none. `resolve` runs once for each
    ///   such key.
    ///
    /// Rows that are `==` count as unchanged, so `==` must cover the key and every field that matters.
    /// A row with a NaN is unequal to itself, so it may count as edited on a side that never touched it,
    /// and reach `resolve`. To avoid that, compare floats by [their bits](f64::to_bits).
    ///
    /// Keys must be unique in `base`, in `edited` and in the list, and then they are unique in the
    /// result too. If they are not, the result is unspecified, but it is a valid list.
    ///
    /// # In what order
    /// - `edited` decides the position of three kinds of row: a row that only `edited` added, a row
    ///   that `edited` moved, and a row that the list removed but `resolve` kept. Each of them goes
    ///   just before the next row of `edited` that neither side added, moved or removed, whatever
    ///   became of that row's value. If there is no such row, it goes at the end. These rows keep the
    ///   order of `edited` among themselves.
    /// - Every other row keeps the order that it has in the list, even a row that both sides added.
    ///
    /// So if one side moved nothing, the other side's rows keep their order, except those that both
    /// added. The merge counts as few rows as possible as moved. If a side swapped two neighbours, it
    /// may take either one for the row that moved.
    ///
    /// Where both sides add rows at one place, the list's rows come first. **So a list that was sorted
    /// by key may no longer be.** A list that is [known to be sorted](ChunkList#the-sorted-state) stays
    /// so if the result is in order.
    ///
    /// # Cost
    /// It costs a [diff](Snapshot::diff) of each side with `base`, a few calls of `key` for each row
    /// that those diffs report, and an edit for each change. It makes both diffs before it takes the
    /// lock. Under the lock it catches up with later writes, pairs the rows that changed, and clones
    /// the new ones. So `key` and `resolve` [run under a lock](Self#closures-under-a-lock). A merge
    /// that changes nothing does not wake readers that wait in [`changed`](ChunkList::changed).
    ///
    /// # Panics
    /// If `resolve` returns a row with another key. If `key` or `resolve` writes to this list, or reads this
    /// `CoarseList`. After a panic the list is unchanged, unless it came from an element's `Drop`: elements
    /// are dropped once the merge has taken effect.
    #[doc(alias = "rebase", alias = "three_way", alias = "reconcile")]
    fn merge_by_key<K: Hash + Eq>(
        &self,
        base: &Snapshot<T>,
        edited: &Snapshot<T>,
        key: impl Fn(&T) -> K,
        resolve: impl FnMut(KeyConflict<'_, T>) -> Option<T>,
    ) where
        T: PartialEq,
    {
        merge::by_key(self, base, edited, key, resolve);
    }

    // Sorting

    /// Sorts the list by `compare`, stably. O(n log n / P). `compare`
    /// [runs under a lock](Self#closures-under-a-lock).
    ///
    /// Unlike [`sort`](ChunkList::sort), this never puts the list in
    /// [the sorted state](ChunkList#the-sorted-state). A list that was in that state leaves it if any
    /// element moves.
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
        write(self, |list| list.sort_by(&compare));
    }

    /// Sorts the list by `key`, stably. Its cost and its panics are those of
    /// [`sort_by`](Self::sort_by), and `key` [runs under a lock](Self#closures-under-a-lock) too.
    ///
    /// `key` runs twice for each comparison. If it follows a pointer or allocates, or returns an
    /// integer or text, [`sort_by_cached_key`](Self::sort_by_cached_key) is faster.
    #[doc(alias = "sort_unstable_by_key")]
    fn sort_by_key<K: Ord>(&self, key: impl Fn(&T) -> K + Sync) {
        self.sort_by(|a, b| key(a).cmp(&key(b)));
    }

    /// Sorts the list by `key`, stably, and calls `key` once for each element, in no particular order.
    /// O(n log n / P). Integer and text keys get the radix sort that [`sort`](ChunkList::sort) uses.
    ///
    /// It needs memory for the keys, one copy of the elements and up to 32 more bytes for each element.
    /// It treats the sorted state as [`sort_by`](Self::sort_by) does. `key` and the keys' `Ord`
    /// [run under a lock](Self#closures-under-a-lock), and a panic in either changes nothing.
    ///
    /// # Panics
    /// If `key` writes to this list, or reads this `CoarseList`. May panic if `K`'s `Ord` is not a total
    /// order.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let names = CoarseList::from(["bo", "Cy", "Al"]);
    /// names.sort_by_cached_key(|name| name.to_lowercase());
    /// assert_eq!(names.to_vec(), ["Al", "bo", "Cy"]);
    /// ```
    fn sort_by_cached_key<K: Ord + Send + Sync + 'static>(&self, key: impl Fn(&T) -> K + Sync) {
        rewrite(self, |store, editor| store.sort_by_cached_key(&key, editor));
    }
}

impl<T: Clone + Send + Sync + 'static, L: ChunkList<T> + ?Sized> ChunkListExt<T> for L {}
