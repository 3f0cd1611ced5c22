//! The operations that take no closure.

use super::backend::{Backend, Onto, Target, read, remove, rewrite, write};
use super::{Changed, ranges};
use crate::error::OutOfBounds;
use crate::page::{Exchange, Incoming, Removed};
use crate::sizing::Sizing;
use crate::snapshot::{Cloned, Snapshot};
use crate::store::Store;
use std::fmt;
use std::hash::Hash;
use std::ops::Range;

/// A sequence that threads share, implemented by [`CoarseList`](crate::CoarseList) and
/// [`EpochList`](crate::EpochList).
///
/// Every method is linearizable: it takes effect at one instant between its call and its return,
/// and answers as a `Vec` would at that instant. The trait is sealed and dyn-compatible. The
/// methods that take closures are in [`ChunkListExt`](crate::ChunkListExt).
///
/// ```
/// use chunk_list::prelude::*;
/// use std::sync::Arc;
///
/// let list: Arc<dyn ChunkList<&str>> = Arc::new(EpochList::new());
/// assert!(list.is_empty());
/// assert_eq!(list.push("b"), 0);
/// list.insert(0, "a")?;
/// assert_eq!(list.set(1, "c")?, "b");
/// assert_eq!((list.first(), list.get(1), list.last()), (Some("a"), Some("c"), Some("c")));
/// assert_eq!((list.remove_at(0), list.pop(), list.len()), (Some("a"), Some("c"), 0));
/// # Ok::<(), OutOfBounds<&str>>(())
/// ```
///
/// # Coming from `Vec`
/// **[`remove`](Self::remove) takes a value, not an index.** On a list of `usize`, `remove(&i)`
/// compiles and removes the first element that *equals* `i`. By index it is
/// [`remove_at`](Self::remove_at).
///
/// | `Vec` | here |
/// |---|---|
/// | `v[i]`, `get` | [`get`](Self::get) for a clone, [`with`](crate::ChunkListExt::with) for a look |
/// | `v[i] = x`, `get_mut` | [`set`](Self::set), [`update`](crate::ChunkListExt::update) |
/// | `remove(i)` | [`remove_at`](Self::remove_at) |
/// | `iter`, `&v[a..b]` | [`iter`](Self::iter) for clones, [`snapshot`](Self::snapshot) for references |
/// | `iter_mut` | [`for_each_mut`](crate::ChunkListExt::for_each_mut) |
/// | `extend`, `append` | [`append`](Self::append) |
/// | `drain`, `split_off` | [`splice`](Self::splice), [`take_all`](Self::take_all) |
/// | `shrink_to_fit` | [`reclaim`](Self::reclaim) |
/// | several calls under one lock | [`transaction`](crate::ChunkListExt::transaction) |
///
/// # Costs
/// `n` is the length and `P` the number of threads in rayon's current pool. An *edit* costs
/// O(log n) to find its place, plus amortized work on one *page*, a piece of a chunk with at most
/// 1024 elements.
///
/// # The sorted state
/// A list can [know that it is sorted](Self::is_known_sorted) by `Ord`. Then `contains`, `index_of`,
/// `remove`, `remove_all` and `push_if_absent` use binary search, and each new element is
/// compared with its neighbours.
///
/// | the state is | by |
/// |---|---|
/// | begun | `sort`, and `insert_sorted` into an empty list |
/// | kept | removals, `clear`, `take_all`, `insert_sorted`, `clone`, changes of chunk size, and any other edit whose result is still in order |
/// | lost | an edit that breaks the order, a `sort_by` that moves anything, and `for_each_mut` |
/// | taken from the snapshot | `restore` and `From<Snapshot>` |
///
/// As with a `BTreeSet`, it is a logic error for elements that are `==` to differ by `Ord`, or for
/// an element's order to change while it is in the list, as it can behind an `Arc` or a `Cell`. A
/// search may then miss an element that is there, though nothing is lost. For such elements use
/// [`sort_by`](crate::ChunkListExt::sort_by), which never begins this state.
///
/// # Panics
/// Beyond what each method lists, these hold for all of them:
///
/// - A panic in an element's `Clone`, `Ord`, `PartialEq` or `Hash`, or in a closure, reaches the
///   caller. The list keeps its elements and stays usable. Only a `CoarseList` may show a change:
///   its sort may reorder them, its `for_each_mut` keeps what it has done, and an edit of the whole
///   list or a `remove_all` is complete before the search index hashes its result.
/// - Code that a write runs, such as `Ord` or a closure given to `retain`, must not write to the
///   same list. On a `CoarseList` it must not read it either, and nor must a `Clone` or comparison
///   that a read runs. Such a call panics with "chunk list re-entered". Waiting there for
///   [another thread that needs the list](crate::ChunkListExt#closures-under-a-lock) deadlocks
///   instead. An element's `Drop` is free to use the list.
#[allow(private_bounds, reason = "the private supertrait seals this one")]
pub trait ChunkList<T: Clone + Send + Sync + 'static>: Backend<T> {
    /// The number of elements. O(1).
    #[inline]
    #[must_use]
    fn len(&self) -> usize {
        self.backend_summary().len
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
        self.backend_get(Target::Index(index))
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
        self.backend_get(Target::Last)
    }

    /// Whether any element equals `value`. It searches as [`index_of`](Self::index_of) does, so on a
    /// sorted list it [trusts `Ord`](#the-sorted-state).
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
    /// O(n / P), stopping at a hit; a long scan holds no lock. O(log n) comparisons while the list
    /// [knows that it is sorted](#the-sorted-state), when it trusts `Ord` to agree with `==` and not
    /// to change. The [search index](Self::set_indexed) speeds up a list that is not sorted.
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
        let search = read(self, |view| match view.searches_quickly() {
            true => Ok(view.index_of(value)),
            false => Err(Snapshot::of(view)),
        });
        search.unwrap_or_else(|long| long.view().index_of(value))
    }

    /// In a sorted list, the index of the first element equal to `value`, or else the index at
    /// which it would go. The answer is unspecified if the list is not sorted. O(log n) comparisons.
    fn binary_search(&self, value: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        read(self, |view| view.binary_search(value))
    }

    /// Clones of all the elements, in order. O(n), with no lock held.
    #[must_use]
    fn to_vec(&self) -> Vec<T> {
        self.snapshot().to_vec()
    }

    /// An immutable view of this instant. O(1), and clones no element.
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
    fn snapshot(&self) -> Snapshot<T> {
        read(self, Snapshot::of)
    }

    /// Clones of the elements at this instant. The iterator borrows nothing and blocks nobody. O(1)
    /// to begin. To read without cloning, iterate over a [`snapshot`](Self::snapshot).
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

    /// Takes the elements and the sorted state of `snapshot`, which may come from any list of either
    /// backend. The list keeps its own sizing rule, and its search index if it has one.
    ///
    /// At the same chunk size this clones no element and is at most O(chunks), plus the drop of what
    /// the list held. An indexed list hashes the elements of a snapshot that had no index.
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
        rewrite(self, |store, editor| store.restore(snapshot.view(), editor));
    }

    /// A future of the list's next snapshot that is not [`ptr_eq`](Snapshot::ptr_eq) to `seen`.
    fn changed(&self, seen: &Snapshot<T>) -> Changed<'_, T> {
        Changed::new(self, seen)
    }

    /// Inserts the elements of `snapshot` at `index`. O(log n).
    ///
    /// # Errors
    /// If `index` is greater than the length.
    fn insert_snapshot(&self, index: usize, snapshot: &Snapshot<T>) -> Result<(), OutOfBounds<()>> {
        ranges::insert_snapshot(self, index, snapshot)
    }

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
        write(self, |list| list.exchange(0..0, new, &mut None));
    }

    /// Puts `value` at the end of the first chunk with room, which need not be the end of the list,
    /// and returns its index. One edit.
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

    /// Inserts `value` at `index`, splitting the chunk there if it is full. One edit.
    ///
    /// # Errors
    /// Hands `value` back if `index` is greater than the length.
    #[inline]
    fn insert(&self, index: usize, value: T) -> Result<(), OutOfBounds<T>> {
        let mut new = Some(value);
        let len = write(self, |list| {
            if index <= list.len() {
                list.exchange(index..index, &mut new, &mut None);
            }
            list.len()
        });
        match new {
            Some(refused) => Err(OutOfBounds::at_index(index, len, refused)),
            None => Ok(()),
        }
    }

    /// Replaces the element at `index` and returns the old one. One edit.
    ///
    /// # Errors
    /// Hands `value` back if `index` is not below the length.
    #[inline]
    #[doc(alias = "replace", alias = "index_mut")]
    fn set(&self, index: usize, value: T) -> Result<T, OutOfBounds<T>> {
        let (mut new, mut old) = (Some(value), None);
        match self.backend_set(index, &mut new, &mut old) {
            Ok(()) => Ok(old.expect("the index was in bounds")),
            Err(len) => Err(OutOfBounds::at_index(
                index,
                len,
                new.expect("it was refused"),
            )),
        }
    }

    /// Removes and returns the last element. One edit.
    #[inline]
    #[doc(alias = "pop_back")]
    fn pop(&self) -> Option<T> {
        remove(self, |view| Target::Last.index(view.len()))
    }

    /// Removes and returns the first element. One edit.
    #[inline]
    fn pop_front(&self) -> Option<T> {
        self.remove_at(0)
    }

    /// Removes and returns the element at `index`, or `None` past the end. One edit.
    #[inline]
    #[doc(alias = "remove", alias = "swap_remove", alias = "shift_remove_index")]
    fn remove_at(&self, index: usize) -> Option<T> {
        remove(self, |view| Target::Index(index).index(view.len()))
    }

    /// Removes and returns the first element that equals `value`. One
    /// [search](Self::index_of) and one edit, with other writers shut out.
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

    /// Removes every element that equals `value`, and returns how many went. O(n / P), or
    /// O(log n) plus the equal elements while the list [knows that it is sorted](#the-sorted-state).
    fn remove_all(&self, value: &T) -> usize
    where
        T: PartialEq,
    {
        write(self, |list| {
            let view = list.view();
            if let Some(order) = view.store.order {
                let (equals, survivors) = view.equals_in_order(value, order);
                let removed = equals.len() - survivors.len();
                if removed > 0 {
                    list.replace_with_loose(equals, survivors);
                }
                return removed;
            }
            // Past this many, one pass over the list costs less than an edit for each.
            let Some(matches) = view.indexed_matches(value, view.len() / 256 + 1) else {
                return list.edit(|store, editor| {
                    store.rewrite(editor, |store, editor| store.remove_all(value, editor))
                });
            };
            if !matches.is_empty() {
                list.edit(|store, editor| store.remove_each(&matches, editor));
            }
            matches.len()
        })
    }

    /// Removes every element. O(n).
    fn clear(&self) {
        rewrite(self, |store, _| store.clear());
    }

    /// Sorts the list, stably. O(n log n / P); primitive integers take a radix or counting sort.
    ///
    /// The list then [knows that it is sorted](#the-sorted-state), and its searches trust `Ord`: it
    /// must agree with `==`, and must not change for an element in the list. If it may, use
    /// [`sort_by`](crate::ChunkListExt::sort_by).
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

    /// Whether the list [knows that it is sorted](#the-sorted-state), and so uses binary search. O(1).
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
        self.backend_summary().is_sorted
    }

    /// Turns the search index on or off. It is off by default, and costs nothing then.
    ///
    /// While it is on, `contains`, `index_of`, `remove`, `remove_all` and `push_if_absent` skip the
    /// pages that cannot hold the value, at one probe for every thousand elements or so. The last
    /// 2048 elements may be scanned. Order, duplicates and answers are unchanged. It lasts through every edit, `clear`, `sort`, `restore`
    /// and `clone`, and takes at most 3 bytes an element. Turning it on hashes every element.
    ///
    /// As in a `HashSet`, equal elements must hash equally, and an element's hash must not change
    /// while it is in the list. Otherwise a search may miss it.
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
            store.set_hasher(indexed.then(Store::hasher), editor)
        });
    }

    /// Whether the [search index](Self::set_indexed) is on. O(1).
    #[must_use]
    fn is_indexed(&self) -> bool {
        self.backend_summary().is_indexed
    }

    /// Inserts `value` into a sorted list, after its equals, and returns its index. The index is
    /// unspecified if the list is not sorted. O(log n) comparisons and one edit.
    ///
    /// A list that this fills from empty [knows that it is sorted](#the-sorted-state).
    fn insert_sorted(&self, value: T) -> usize
    where
        T: Ord,
    {
        let new = &mut Some(value);
        write(self, |list| {
            let (view, value) = (list.view(), &new.as_slice()[0]);
            let (index, _) = view.rank(value, |element| element.cmp(value).is_le());
            let order = if view.len() == 0 {
                Some(T::cmp as _)
            } else {
                view.store.order
            };
            list.replace_in(
                order,
                index..index,
                &mut Exchange::new(Incoming::One(new), Removed::Unwanted),
            );
            index
        })
    }

    /// Appends `value` unless an equal element is there. One [search](Self::index_of) and one
    /// edit, with other writers shut out.
    ///
    /// # Errors
    /// Hands `value` back if an equal element is there.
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
        let mut new = Some(value);
        let index = write(self, |list| {
            let len = list.len();
            if list.index_of(&new.as_slice()[0]).is_none() {
                list.exchange(len..len, &mut new, &mut None);
            }
            len
        });
        new.map_or(Ok(index), Err)
    }

    /// Appends `values` as one contiguous batch, and returns where it landed. O(`values.len()`),
    /// plus an edit for each chunk that it fills.
    #[doc(alias = "extend", alias = "extend_from_slice")]
    fn append(&self, values: Vec<T>) -> Range<usize> {
        let new = &mut values.into_iter();
        write(self, |list| {
            let len = list.len();
            list.replace(
                len..len,
                &mut Exchange::new(Incoming::Many(new), Removed::Unwanted),
            );
            len..list.len()
        })
    }

    /// Replaces `range` with `values`, and returns what was there. Linear in the size of both,
    /// plus an edit for each chunk that they touch.
    ///
    /// # Errors
    /// Hands `values` back if `range` is reversed or ends past the length.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from(vec![1, 2, 3]);
    /// assert_eq!(list.append(vec![4, 5]), 3..5);
    /// assert_eq!(list.splice(1..3, vec![9])?, [2, 3]);
    /// list.swap(0, 1).unwrap();
    /// list.truncate(3);
    /// assert_eq!(list.take_all(), [9, 1, 4]);
    /// # Ok::<(), OutOfBounds<Vec<i32>>>(())
    /// ```
    #[doc(alias = "drain", alias = "split_off")]
    fn splice(&self, range: Range<usize>, values: Vec<T>) -> Result<Vec<T>, OutOfBounds<Vec<T>>> {
        write(self, |list| list.splice(range, values))
    }

    /// Exchanges the elements at `a` and `b`. Two edits.
    ///
    /// # Errors
    /// Names the first of the two indices that is not below the length.
    fn swap(&self, a: usize, b: usize) -> Result<(), OutOfBounds<()>> {
        write(self, |list| list.rearrange(a, b, Store::swap))
    }

    /// Moves the element at `from` so that it ends up at `to`, and shifts those in between. Two edits.
    ///
    /// # Errors
    /// Names the first of the two indices that is not below the length.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(['a', 'b', 'c']);
    /// list.move_index(0, 2)?;
    /// assert_eq!(list.to_vec(), ['b', 'c', 'a']);
    /// # Ok::<(), OutOfBounds<()>>(())
    /// ```
    #[doc(alias = "rotate_left", alias = "rotate_right")]
    fn move_index(&self, from: usize, to: usize) -> Result<(), OutOfBounds<()>> {
        write(self, |list| list.rearrange(from, to, Store::move_index))
    }

    /// Empties the list and returns its elements. O(n).
    #[doc(alias = "drain")]
    fn take_all(&self) -> Vec<T> {
        rewrite(self, Store::take_all)
    }

    /// Keeps at most the first `len` elements. Linear in the number removed.
    fn truncate(&self, len: usize) {
        write(self, |list| {
            let range = len.min(list.len())..list.len();
            list.replace(
                range,
                &mut Exchange::new(Incoming::Nothing, Removed::Unwanted),
            );
        });
    }

    /// The most elements that one chunk may hold. O(1).
    #[must_use]
    fn chunk_size(&self) -> usize {
        self.backend_summary().chunk_size
    }

    /// The number of chunks. O(1).
    ///
    /// A removal leaves its gap for [`add`](Self::add) until two neighbours together hold half the
    /// chunk size or less. They then merge, so removals never take this past about
    /// `4 * len / chunk_size + 1`.
    #[must_use]
    fn chunk_count(&self) -> usize {
        self.backend_summary().chunk_count
    }

    /// The length of each chunk, from 1 to the chunk size. O(chunks).
    #[must_use]
    fn chunk_lens(&self) -> Vec<usize> {
        self.snapshot().view().chunk_lens()
    }

    /// Fixes the chunk size. Order and indices stay. Growing moves no element and is O(chunks);
    /// shrinking lays the list out again in O(n).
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

    /// Chooses the chunk size by `sizing` from now on. Costs as
    /// [`set_chunk_size`](Self::set_chunk_size) does. See [`Sizing`] for an example.
    ///
    /// # Panics
    /// On `Fixed(0)`, or a `Percent` outside 1 to 100. The list is unchanged.
    #[track_caller]
    fn set_sizing(&self, sizing: Sizing) {
        sizing.validate();
        rewrite(self, |store, editor| store.set_sizing(sizing, editor));
    }

    /// Drops, now, every element that has left the list and that no snapshot or running call holds.
    /// O(chunks), plus a copy of each page edited since it was last copied.
    ///
    /// An [`EpochList`](crate::EpochList) otherwise drops them late. This also makes its pages
    /// contiguous again, which speeds up iteration. Both backends give back their spare memory.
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
    #[doc(alias = "shrink_to_fit")]
    fn reclaim(&self) {
        rewrite(self, Store::compact);
        self.backend_reclaim();
    }
}

impl<T: Clone + Send + Sync + fmt::Debug + 'static> fmt::Debug for dyn ChunkList<T> + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.snapshot().fmt(f)
    }
}
