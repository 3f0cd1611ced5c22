//! `ChunkList`: the methods that have no type parameter, and so can be in a `dyn` trait.

use super::backend::{Backend, Onto, Which, read, remove, rewrite, write};
use super::{Changed, Conflict, insertion, merge, overwrite, ranges, removal, search};
use crate::error::OutOfBounds;
use crate::sizing::Sizing;
use crate::snapshot::{Cloned, Snapshot};
use crate::store::{Store, hash_each};
use std::hash::Hash;
use std::ops::Range;

#[doc = include_str!("operations.md")]
#[allow(private_bounds, reason = "the private supertrait seals this one")]
pub trait ChunkList<T: Clone + Send + Sync + 'static>: Backend<T> {
    // Reading

    /// The number of elements. O(1).
    #[inline]
    #[must_use]
    fn len(&self) -> usize {
        self.backend_status().len
    }

    /// Whether there are no elements. O(1).
    #[inline]
    #[must_use]
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A clone of the element at `index`, or `None` past the end. O(log n).
    #[inline]
    #[must_use]
    fn get(&self, index: usize) -> Option<T> {
        self.backend_get(Which::Index(index))
    }

    /// A clone of the first element. O(log n).
    #[doc(alias = "front")]
    #[must_use]
    fn first(&self) -> Option<T> {
        self.get(0)
    }

    /// A clone of the last element. O(log n).
    #[doc(alias = "back")]
    #[must_use]
    fn last(&self) -> Option<T> {
        self.backend_get(Which::Last)
    }

    /// Clones of all the elements, in order. O(n), with no lock held.
    #[must_use]
    fn to_vec(&self) -> Vec<T> {
        self.snapshot().to_vec()
    }

    /// An iterator over clones of the elements, as they are at this instant. It does not borrow the
    /// list, and blocks no other thread. Creating it is O(1). To read without cloning, iterate over a
    /// [`snapshot`](Self::snapshot).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from([1, 2]);
    /// for n in list.iter() {
    ///     list.push(n * 10);
    /// }
    /// assert_eq!(list.to_vec(), [1, 2, 10, 20]);
    /// ```
    fn iter(&self) -> Cloned<T> {
        self.snapshot().into_cloned()
    }

    // Searching

    /// Whether any element equals `value`. It searches as [`index_of`](Self::index_of) does: in
    /// O(n / P), or by binary search while the list
    /// [knows that it is sorted](ChunkList#the-sorted-state).
    #[inline]
    #[must_use]
    fn contains(&self, value: &T) -> bool
    where
        T: PartialEq,
    {
        self.index_of(value).is_some()
    }

    /// The lowest index whose element equals `value`.
    ///
    /// O(n / P), and it stops at the first match. A long scan holds no lock. While the list
    /// [knows that it is sorted](ChunkList#the-sorted-state) this is a binary search, which relies on
    /// `Ord` agreeing with `==`. Otherwise [the search index](ChunkList#the-search-index) can speed it
    /// up. To look for a `&str` among `String`s, use
    /// [`index_of_borrowed`](crate::ChunkListExt::index_of_borrowed).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from(vec![7, 8, 7]);
    /// assert_eq!(list.index_of(&7), Some(0));
    /// assert!(!list.contains(&9));
    /// ```
    #[inline]
    #[doc(alias = "get_index_of")]
    #[must_use]
    fn index_of(&self, value: &T) -> Option<usize>
    where
        T: PartialEq,
    {
        search::index_of(self, value)
    }

    /// In a sorted list, the index of the first element equal to `value`, or else the index at which it
    /// would go. The answer is unspecified if the list is not sorted. O(log n) comparisons.
    ///
    /// Another thread can shift the elements as soon as this returns. To change the element that you
    /// find, use a write by key, such as
    /// [`update_sorted_by_key`](crate::ChunkListExt::update_sorted_by_key).
    fn binary_search(&self, value: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        read(self, |view| view.binary_search(value))
    }

    /// Turns [the search index](ChunkList#the-search-index) on or off. Turning it on hashes every
    /// element, in O(n). It is off by default, and costs nothing then.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let seen: CoarseList<u64> = (0..100_000).collect();
    /// seen.set_indexed(true);
    /// assert_eq!(seen.push_if_absent(7), Err(7));
    /// assert_eq!(seen.remove(&7), Some(7));
    /// assert!(seen.is_indexed() && !seen.contains(&7));
    /// ```
    #[doc(alias = "IndexSet", alias = "bloom")]
    fn set_indexed(&self, indexed: bool)
    where
        T: Hash + Eq,
    {
        rewrite(self, |store, editor| {
            store.set_indexed(indexed.then_some(hash_each), editor)
        });
    }

    /// Whether [the search index](ChunkList#the-search-index) is on. O(1).
    #[must_use]
    fn is_indexed(&self) -> bool {
        self.backend_status().is_indexed
    }

    // Adding

    /// Appends `value` and returns its index. At most one edit, and usually O(1).
    #[inline]
    #[doc(alias = "push_back")]
    fn push(&self, value: T) -> usize {
        self.backend_push(Onto::Last, &mut Some(value))
    }

    /// Inserts `value` before every other element. One edit.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from([2]);
    /// list.push_front(1);
    /// assert_eq!((list.pop_front(), list.pop_front(), list.pop_front()), (Some(1), Some(2), None));
    /// ```
    #[inline]
    fn push_front(&self, value: T) {
        let new = &mut Some(value);
        write(self, |list| list.replace_one(0..0, new, &mut None));
    }

    /// Appends `value` unless an equal element is there. One [search](Self::index_of) and one edit, and
    /// no other write can come between them.
    ///
    /// # Errors
    /// Returns `value` in the error if an equal element is there.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::new();
    /// assert_eq!(list.push_if_absent("ada"), Ok(0));
    /// assert_eq!(list.push_if_absent("ada"), Err("ada"));
    /// ```
    fn push_if_absent(&self, value: T) -> Result<usize, T>
    where
        T: PartialEq,
    {
        insertion::if_absent(self, &mut Some(value))
    }

    /// Inserts `value` at `index`, splitting the chunk there if it is full. One edit.
    ///
    /// # Errors
    /// Returns `value` in the error if `index` is greater than the length.
    #[inline]
    fn insert(&self, index: usize, value: T) -> Result<(), OutOfBounds<T>> {
        insertion::at(self, index, &mut Some(value))
    }

    /// Inserts `value` into a sorted list, after any equal elements, and returns its index. The index
    /// is unspecified if the list is not sorted. O(log n) comparisons and one edit.
    ///
    /// If the list was empty, it then [knows that it is sorted](ChunkList#the-sorted-state).
    fn insert_sorted(&self, value: T) -> usize
    where
        T: Ord,
    {
        insertion::sorted(self, &mut Some(value))
    }

    /// Puts `value` at the end of the first chunk with room, and returns its index. One edit.
    ///
    /// **This need not append.** Once a removal has left a gap, `value` lands in the middle of the list,
    /// and the indices of later elements go up by one. To append, use [`push`](Self::push).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::with_chunk_size(2);
    /// list.append(vec!['a', 'b', 'c', 'd']);
    /// list.remove_at(0);
    /// assert_eq!(list.add('x'), 1); // fills the gap
    /// assert_eq!(list.add('y'), 4); // begins a chunk
    /// ```
    #[inline]
    fn add(&self, value: T) -> usize {
        self.backend_push(Onto::FirstWithRoom, &mut Some(value))
    }

    /// Appends `values` as one contiguous batch, and returns the range of their indices.
    /// O(`values.len()`), plus an edit for each chunk that it fills.
    #[doc(alias = "extend")]
    fn append(&self, values: Vec<T>) -> Range<usize> {
        write(self, |list| list.append(values))
    }

    /// Appends clones of `values` as one contiguous batch, and returns the range of their indices. The
    /// clones are made before any lock is taken, and the rest costs the same as
    /// [`append`](Self::append).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from([1]);
    /// assert_eq!(list.extend_from_slice(&[2, 3]), 1..3);
    /// ```
    fn extend_from_slice(&self, values: &[T]) -> Range<usize> {
        self.append(values.to_vec())
    }

    // Replacing and moving

    /// Replaces the element at `index` and returns the old one. One edit.
    ///
    /// If `index` comes from an earlier search, another thread may have shifted the elements since. To
    /// find and replace a row in one step, use
    /// [`upsert_sorted_by_key`](crate::ChunkListExt::upsert_sorted_by_key) or
    /// [`update_first`](crate::ChunkListExt::update_first).
    ///
    /// # Errors
    /// Returns `value` in the error if `index` is not below the length.
    #[inline]
    #[doc(alias = "replace", alias = "index_mut")]
    fn set(&self, index: usize, value: T) -> Result<T, OutOfBounds<T>> {
        overwrite::at(self, index, &mut Some(value))
    }

    /// Replaces `range` with `values`, and returns what was there. The cost is linear in the lengths of
    /// `range` and `values`, plus an edit for each chunk that they touch. To move a long range, use
    /// [`remove_range`](crate::ChunkListExt::remove_range) and
    /// [`insert_snapshot`](Self::insert_snapshot).
    ///
    /// # Errors
    /// Returns `values` in the error if `range` is reversed or ends past the length.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from(vec![1, 2, 3]);
    /// assert_eq!(list.append(vec![4, 5]), 3..5);
    /// assert_eq!(list.splice(1..3, vec![9])?, [2, 3]);
    /// assert_eq!(list.take_all(), [1, 9, 4, 5]);
    /// # Ok::<(), OutOfBounds<Vec<i32>>>(())
    /// ```
    #[doc(alias = "drain", alias = "copy_from_slice", alias = "clone_from_slice")]
    fn splice(&self, range: Range<usize>, values: Vec<T>) -> Result<Vec<T>, OutOfBounds<Vec<T>>> {
        write(self, |list| list.splice(range, values))
    }

    /// Exchanges the elements at `a` and `b`. Two edits.
    ///
    /// # Errors
    /// If either index is not below the length. The error names the first such index.
    fn swap(&self, a: usize, b: usize) -> Result<(), OutOfBounds<()>> {
        write(self, |list| list.rearrange(a, b, Store::swap))
    }

    /// Moves the element at `from` so that it ends up at `to`, and shifts those in between. Two edits.
    ///
    /// # Errors
    /// If either index is not below the length. The error names the first such index.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(['a', 'b', 'c']);
    /// list.move_index(0, 2)?;
    /// assert_eq!(list.to_vec(), ['b', 'c', 'a']);
    /// # Ok::<(), OutOfBounds<()>>(())
    /// ```
    fn move_index(&self, from: usize, to: usize) -> Result<(), OutOfBounds<()>> {
        write(self, |list| list.move_index(from, to))
    }

    /// Reverses the order of the elements. O(n). A `CoarseList` clones only the pages that a snapshot
    /// shares.
    ///
    /// This ends [the sorted state](ChunkList#the-sorted-state), unless all the elements are equal.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from([1, 2, 3]);
    /// list.reverse();
    /// assert_eq!(list.to_vec(), [3, 2, 1]);
    /// ```
    fn reverse(&self) {
        rewrite(self, Store::reverse);
    }

    // Removing

    /// Removes and returns the last element. One edit.
    #[inline]
    #[doc(alias = "pop_back")]
    fn pop(&self) -> Option<T> {
        remove(self, |view| Which::Last.index(view.len()))
    }

    /// Removes and returns the first element. One edit.
    #[inline]
    fn pop_front(&self) -> Option<T> {
        self.remove_at(0)
    }

    /// Removes and returns the element at `index`, or `None` past the end. One edit.
    ///
    /// If `index` comes from an earlier search, another thread may have shifted the elements since. To
    /// find and remove a row in one step, use
    /// [`remove_sorted_by_key`](crate::ChunkListExt::remove_sorted_by_key) or
    /// [`remove_first`](crate::ChunkListExt::remove_first).
    #[inline]
    #[doc(alias = "remove", alias = "shift_remove_index")]
    fn remove_at(&self, index: usize) -> Option<T> {
        remove(self, |view| Which::Index(index).index(view.len()))
    }

    /// Removes and returns the element at `index`, and puts the last element in its place. Returns
    /// `None` past the end. Two edits.
    ///
    /// Unlike on a `Vec`, this is slower than [`remove_at`](Self::remove_at), and clones the two
    /// elements. Use it when the others must keep their indices.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from(['a', 'b', 'c', 'd']);
    /// assert_eq!(list.swap_remove(1), Some('b'));
    /// assert_eq!(list.to_vec(), ['a', 'd', 'c']);
    /// ```
    #[doc(alias = "swap_remove_back", alias = "swap_remove_index")]
    fn swap_remove(&self, index: usize) -> Option<T> {
        removal::swapping(self, index)
    }

    /// Removes and returns the first element that equals `value`. One [search](Self::index_of) and one
    /// edit, and no other write can come between them.
    ///
    /// Unlike `Vec::remove`, this takes a value. [`remove_at`](Self::remove_at) takes an index.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(vec![9, 1, 9, 1, 9]);
    /// assert_eq!(list.remove(&1), Some(1));
    /// assert_eq!(list.remove_all(&9), 3);
    /// assert_eq!(list.to_vec(), [1]);
    /// ```
    #[doc(alias = "shift_remove")]
    fn remove(&self, value: &T) -> Option<T>
    where
        T: PartialEq,
    {
        remove(self, |view| view.index_of(value))
    }

    /// Removes every element that equals `value`, and returns how many it removed. O(n / P), or
    /// O(log n) plus the equal elements while the list
    /// [knows that it is sorted](ChunkList#the-sorted-state).
    fn remove_all(&self, value: &T) -> usize
    where
        T: PartialEq,
    {
        removal::all_equal(self, value)
    }

    /// Removes all but the first of each run of equal neighbours. In a sorted list that removes every
    /// duplicate. O(n). A `CoarseList` clones only from the pages that a snapshot shares.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from([1, 1, 2, 2, 2, 1]);
    /// list.dedup();
    /// assert_eq!(list.to_vec(), [1, 2, 1]);
    /// ```
    fn dedup(&self)
    where
        T: PartialEq,
    {
        rewrite(self, Store::dedup);
    }

    /// Keeps at most the first `len` elements. O(log n), plus the cost of dropping the rest.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from([1, 2, 3]);
    /// list.truncate(2);
    /// list.truncate(9);
    /// assert_eq!(list.to_vec(), [1, 2]);
    /// ```
    #[doc(alias = "resize", alias = "resize_with")]
    fn truncate(&self, len: usize) {
        write(self, |list| list.truncate(len));
    }

    /// Empties the list and returns its elements. O(n).
    #[doc(alias = "drain")]
    fn take_all(&self) -> Vec<T> {
        rewrite(self, Store::take_all)
    }

    /// Removes every element. O(1), plus the cost of dropping them.
    fn clear(&self) {
        write(self, |list| list.clear());
    }

    // Sorting

    /// Sorts the list, stably. O(n log n / P). It uses a radix or counting sort for primitive integers,
    /// and for text: `String`, `&'static str`, `Box<str>`, `Arc<str>` and `Vec<u8>`.
    ///
    /// The list then [knows that it is sorted](ChunkList#the-sorted-state), and its searches rely on
    /// `Ord`. So `Ord` must agree with `==`, and an element's order must not change while it is in the
    /// list. If you cannot promise that, use [`sort_by`](crate::ChunkListExt::sort_by).
    ///
    /// # Panics
    /// May panic if `Ord` is not a total order, as [`slice::sort`] may.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from(vec![30, 10, 20]);
    /// list.sort();
    /// assert_eq!(list.insert_sorted(15), 1);
    /// assert_eq!((list.binary_search(&20), list.binary_search(&25)), (Ok(2), Err(3)));
    /// ```
    #[doc(alias = "sort_unstable")]
    fn sort(&self)
    where
        T: Ord,
    {
        rewrite(self, Store::sort);
    }

    /// Whether the list [knows that it is sorted](ChunkList#the-sorted-state), and so uses binary
    /// search. O(1).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from([1, 2]);
    /// assert!(!list.is_known_sorted());
    /// list.sort();
    /// list.push(3);
    /// assert!(list.is_known_sorted());
    /// list.push(0);
    /// assert!(!list.is_known_sorted());
    /// ```
    #[doc(alias = "is_sorted")]
    #[must_use]
    fn is_known_sorted(&self) -> bool {
        self.backend_status().is_sorted
    }

    // Snapshots

    /// An immutable view of the list as it is now. O(1), and clones no element.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(vec![1, 2]);
    /// let before = list.snapshot();
    /// list.clear();
    /// assert_eq!(before.to_vec(), [1, 2]);
    /// assert_eq!(list.to_vec(), []);
    /// ```
    #[inline]
    #[doc(alias = "as_slice")]
    #[must_use = "a snapshot does nothing but show its elements"]
    fn snapshot(&self) -> Snapshot<T> {
        read(self, Snapshot::of)
    }

    /// Replaces the list's elements and sorted state with those of `snapshot`, which may come from any
    /// list of either backend. The list keeps its own sizing rule, and its search index if it has one.
    ///
    /// If the list's [`Sizing`] allows the snapshot's chunk size, this clones nothing, and takes
    /// O(log n) plus the cost of dropping the old elements. Otherwise it may regroup the elements into
    /// new chunks, in O(n). If the search index is on in only one of the list and the snapshot, it
    /// takes O(chunks).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(["a", "b"]);
    /// let undo = list.snapshot();
    /// list.clear();
    /// list.restore(&undo);
    /// assert_eq!(list.to_vec(), ["a", "b"]);
    /// ```
    #[doc(alias = "undo", alias = "rollback", alias = "clone_from")]
    fn restore(&self, snapshot: &Snapshot<T>) {
        write(self, |list| list.restore(snapshot));
    }

    /// Inserts the elements of `snapshot` at `index`. The snapshot may come from any list of either
    /// backend, this one included.
    ///
    /// If both have the same chunk size, this is O(log n): the list shares the snapshot's
    /// [pages](ChunkList#costs), and clones at most the pages where the old and the new elements meet.
    /// If their chunk sizes differ, it may regroup the new elements, in time linear in their number. If
    /// the search index is on in only one of the two, it also takes a step for each new chunk.
    ///
    /// A list that is [known to be sorted](ChunkList#the-sorted-state) stays so if the snapshot is
    /// known to be sorted too, and fits in order at `index`.
    ///
    /// # Errors
    /// If `index` is greater than the length.
    ///
    /// # Panics
    /// If the length would reach `isize::MAX`. The list is unchanged.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let lines = CoarseList::from(["a", "b", "c", "d"]);
    /// let clipboard = lines.remove_range(..2);
    /// lines.insert_snapshot(1, &clipboard)?;
    /// assert_eq!(lines.to_vec(), ["c", "a", "b", "d"]);
    /// assert!(lines.insert_snapshot(5, &clipboard).is_err());
    /// # Ok::<(), OutOfBounds<()>>(())
    /// ```
    #[doc(alias = "paste", alias = "extend_from_within")]
    fn insert_snapshot(&self, index: usize, snapshot: &Snapshot<T>) -> Result<(), OutOfBounds<()>> {
        ranges::insert_snapshot(self, index, snapshot)
    }

    /// A three-way merge by position: applies the changes from `base` to `edited` to the list as it is
    /// now. Either all of them take effect at one instant, or none does.
    ///
    /// Take a snapshot as `base`, make a private list from it, and edit that for as long as you like.
    /// Then pass its snapshot as `edited`. The merge keeps what other threads have written meanwhile.
    /// Below, the two *sides* are the list and `edited`.
    ///
    /// **Among equal elements it can guess wrong**, because it sees only values. Say that the base is
    /// `[0, 0, 0]`, the list has set the middle element to 9, and `edited` has removed the first. The merge
    /// cannot tell which zero was removed, and takes the last. So it gives `[0, 9]`, and not `[9, 0]`. If
    /// each side had removed a different zero, it would remove only one. If your rows have ids, use
    /// [`merge_by_key`](crate::ChunkListExt::merge_by_key), which does not guess and never fails.
    ///
    /// - Changes to different elements both apply, even if the elements are neighbours.
    /// - Insertions at one place both apply, the list's first, even if they are equal.
    /// - If both sides removed overlapping ranges, the merge treats them as one removal.
    /// - Where equal elements leave it unclear what a side did, the merge assumes that a range which
    ///   kept its length was overwritten in place, unless insertions and removals explain it with fewer
    ///   edits. It puts an insertion or a removal at the highest index that it can, but never beyond a
    ///   [page](ChunkList#costs) that its side shares with `base`.
    ///
    /// Elements that are `==` count as unchanged, so `==` must cover every field that matters, and a
    /// NaN may cause a conflict.
    ///
    /// It [diffs](Snapshot::diff) both sides with `base` before it takes the lock, so other writers
    /// wait only while it compares the pages that have changed since then, and makes an edit for each
    /// change. If those latest writes removed what `edited` removed too, they also wait while it checks
    /// those elements for a move.
    ///
    /// A list that is [known to be sorted](ChunkList#the-sorted-state) stays so if the result is in
    /// order. The exception is a run of more than 1024 consecutive new elements, which is inserted as
    /// [`insert_snapshot`](Self::insert_snapshot) would do it. The list then stays known to be sorted
    /// only if `edited` is too.
    ///
    /// # Errors
    /// It returns a [`Conflict`], and leaves the list unchanged, in each of these cases:
    ///
    /// - Both sides changed the same element, unless both removed it. It is a conflict even if both
    ///   replaced it with the same value.
    /// - One side inserted strictly inside a range that the other removed or replaced.
    /// - Both sides removed an element, and either of them inserted an equal one. A move is a removal and
    ///   an insertion, so this refuses an element that both moved, or that one moved and the other removed.
    /// - There are too many pairs to check for such a move. The number of elements that both sides
    ///   removed, times the number that they inserted, may be up to about 8 million. If either number
    ///   is 32 or less, the product may be 32 times as large.
    ///
    /// # Panics
    /// If the length would reach `isize::MAX`. After a panic the list is unchanged, unless it came from an
    /// element's `Drop`: elements are dropped once the merge has taken effect.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(["a", "b", "c"]);
    /// let base = list.snapshot();
    /// list.push_front("new");
    /// list.merge_changes(&base, &Snapshot::from(vec!["a", "B", "c"]))?;
    /// assert_eq!(list.to_vec(), ["new", "a", "B", "c"]);
    ///
    /// let conflict = list.merge_changes(&base, &base.slice(..1)).unwrap_err();
    /// assert_eq!(conflict.ranges(), [1..3]);
    /// # Ok::<(), chunk_list::Conflict>(())
    /// ```
    #[doc(alias = "rebase", alias = "three_way")]
    fn merge_changes(&self, base: &Snapshot<T>, edited: &Snapshot<T>) -> Result<(), Conflict>
    where
        T: PartialEq,
    {
        merge::by_position(self, base, edited)
    }

    /// Waits until the list differs from the snapshot `seen`, and then returns a new snapshot. The call
    /// and each poll are O(1).
    ///
    /// Await the result on any executor, or block with [`wait`](Changed::wait). It is ready at once if
    /// the list has changed already. **Polling a `CoarseList` can wait for a writer**; polling an
    /// `EpochList` never does. [`Changed`] explains what a reader sees if it is slower than the
    /// writers.
    ///
    /// # Panics
    /// A blocking wait panics in a closure that this list runs
    /// [under a lock](crate::ChunkListExt#closures-under-a-lock). On a `CoarseList`, so does polling.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(["a"]);
    /// let seen = list.snapshot();
    /// let now = std::thread::scope(|threads| {
    ///     threads.spawn(|| list.push("b"));
    ///     list.changed(&seen).wait() // or `.await`
    /// });
    /// assert_eq!(seen.diff(&now), [chunk_list::Change { old: 1..1, new: 1..2 }]);
    /// ```
    #[doc(alias = "subscribe", alias = "watch", alias = "observe")]
    fn changed(&self, seen: &Snapshot<T>) -> Changed<'_, T> {
        Changed::new(self, seen)
    }

    // Chunks and memory

    /// The most elements that one chunk may hold. O(1).
    #[must_use]
    fn chunk_size(&self) -> usize {
        self.backend_status().chunk_size
    }

    /// The number of chunks. O(1).
    ///
    /// Removals leave chunks partly empty. Two neighbours merge once they together hold half the chunk
    /// size or less, so removals never take the count past about `4 * len / chunk_size + 1`.
    #[must_use]
    fn chunk_count(&self) -> usize {
        self.backend_status().chunk_count
    }

    /// The length of each chunk, from 1 to the chunk size. O(chunks).
    #[must_use]
    fn chunk_lens(&self) -> Vec<usize> {
        self.snapshot().view().chunk_lens()
    }

    /// Sets a fixed chunk size. Every element keeps its index. A larger size moves no element, and
    /// takes O(chunks). A smaller size regroups the elements into new chunks, in O(n).
    ///
    /// # Panics
    /// If `chunk_size` is 0. The list is unchanged.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list: EpochList<_> = (0..5).collect();
    /// list.set_chunk_size(2);
    /// assert_eq!(list.chunk_lens(), [2, 2, 1]);
    /// list.set_chunk_size(3);
    /// assert_eq!((list.chunk_size(), list.chunk_count()), (3, 3));
    /// ```
    #[track_caller]
    fn set_chunk_size(&self, chunk_size: usize) {
        self.set_sizing(Sizing::Fixed(chunk_size));
    }

    /// Chooses the chunk size by `sizing` from now on. It costs the same as
    /// [`set_chunk_size`](Self::set_chunk_size). See [`Sizing`] for an example.
    ///
    /// # Panics
    /// On `Fixed(0)`, or a `Percent` outside 1 to 100. The list is unchanged.
    #[track_caller]
    fn set_sizing(&self, sizing: Sizing) {
        sizing.validate();
        rewrite(self, |store, editor| store.set_sizing(sizing, editor));
    }

    /// Drops every removed element that no snapshot or running call holds, and frees spare memory.
    /// O(chunks), plus a copy of each page edited since it was last copied.
    ///
    /// An [`EpochList`](crate::EpochList) otherwise drops removed elements some time later. This also
    /// makes its pages contiguous again, which speeds up iteration.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// # use std::sync::Arc;
    /// let file = Arc::new("open");
    /// let list = EpochList::from(vec![file.clone(), Arc::new("other")]);
    /// list.remove_at(0);
    /// list.reclaim();
    /// assert_eq!(Arc::strong_count(&file), 1);
    /// ```
    #[doc(alias = "shrink_to_fit", alias = "make_contiguous")]
    fn reclaim(&self) {
        rewrite(self, Store::compact);
        self.backend_reclaim();
    }
}
