//! The operations that take no closure.

use super::backend::{self, Backend, Onto, Target, glance, inspect, rewrite, write};
use crate::error::OutOfBounds;
use crate::sizing::Sizing;
use crate::snapshot::Snapshot;
use crate::store::Exchange;
use std::fmt;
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
/// # Costs
/// `n` is the length and `P` the number of threads in rayon's current pool. An *edit* costs
/// O(log n) to find its place, plus amortized work on one page: a chunk, or 1024 elements of a
/// longer one.
///
/// # Panics
/// Beyond what each method lists, these hold for all of them:
///
/// - A panic in an element's `Clone`, `Ord` or `PartialEq`, or in a closure, reaches the caller.
///   The list keeps its elements and stays usable; only a `CoarseList`'s sort may reorder them.
/// - Code that a write runs, such as `Ord` or a closure given to `retain`, must not write to the
///   same list. On a `CoarseList` it must not read it either, and nor must a `Clone` or comparison
///   that a read runs. Such a call panics with "chunk list re-entered" where it could deadlock.
///   An element's `Drop` is free to use the list.
#[allow(private_bounds, reason = "the private supertrait seals this one")]
pub trait ChunkList<T: Clone + Send + Sync + 'static>: Backend<T> {
    /// The number of elements. O(1).
    #[inline]
    fn len(&self) -> usize {
        glance(self, |view| view.len())
    }

    /// Whether there are no elements. O(1).
    #[inline]
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A clone of the element at `index`, or `None` past the end. O(log n).
    #[inline]
    fn get(&self, index: usize) -> Option<T> {
        self.backend_get(index)
    }

    /// A clone of the first element. O(log n).
    fn first(&self) -> Option<T> {
        self.get(0)
    }

    /// A clone of the last element. O(log n).
    fn last(&self) -> Option<T> {
        inspect(self, |view| view.get(view.len().checked_sub(1)?).cloned())
    }

    /// Whether any element equals `value`. Costs as [`index_of`](Self::index_of) does.
    #[inline]
    fn contains(&self, value: &T) -> bool
    where
        T: PartialEq,
    {
        self.index_of(value).is_some()
    }

    /// The lowest index whose element equals `value`.
    ///
    /// O(n / P), stopping at a hit; a long scan holds no lock. O(log n) comparisons while the list
    /// [knows that it is sorted](Self::sort).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from(vec![7, 8, 7]);
    /// assert_eq!(list.index_of(&7), Some(0));
    /// assert!(!list.contains(&9));
    /// ```
    #[inline]
    fn index_of(&self, value: &T) -> Option<usize>
    where
        T: PartialEq,
    {
        inspect(self, |view| {
            view.searches_quickly().then(|| view.index_of(value))
        })
        .unwrap_or_else(|| self.snapshot().view().index_of(value))
    }

    /// In a sorted list, the index of the first element equal to `value`, or else the index at
    /// which it would go. The answer is unspecified if the list is not sorted. O(log n) comparisons.
    fn binary_search(&self, value: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        inspect(self, |view| {
            view.found_at(
                view.rank(value, |element| element.cmp(value).is_lt()),
                value,
            )
        })
    }

    /// Clones of all the elements, in order. O(n), with no lock held.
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
    fn snapshot(&self) -> Snapshot<T> {
        glance(self, Snapshot::of)
    }

    /// Appends `value` and returns its index. Amortized O(1) work on elements, and at most
    /// O(log n) on the directory.
    #[inline]
    fn push(&self, value: T) -> usize {
        self.backend_push(Onto::Last, value)
    }

    /// The paper's Add: puts `value` at the end of the first chunk with room, and returns its
    /// index. One edit.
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
        self.backend_push(Onto::FirstWithRoom, value)
    }

    /// Inserts `value` at `index`, splitting the chunk there if it is full. One edit.
    ///
    /// # Errors
    /// Hands `value` back if `index` is greater than the length.
    #[inline]
    fn insert(&self, index: usize, value: T) -> Result<(), OutOfBounds<T>> {
        match backend::edit(self, Target::Gap(index), Some(value)) {
            Ok(_) => Ok(()),
            Err((len, mut refused)) => {
                Err(OutOfBounds::at_index(index, len, refused.next_incoming()))
            }
        }
    }

    /// Replaces the element at `index` and returns the old one. One edit.
    ///
    /// # Errors
    /// Hands `value` back if `index` is not below the length.
    #[inline]
    fn set(&self, index: usize, value: T) -> Result<T, OutOfBounds<T>> {
        let value = match self.backend_quick_set(index, value) {
            Ok(old) => return Ok(old),
            Err(value) => value,
        };
        match backend::edit(self, Target::Element(index), Some(value)) {
            Ok(old) => Ok(old.expect("the index was in bounds")),
            Err((len, mut refused)) => {
                Err(OutOfBounds::at_index(index, len, refused.next_incoming()))
            }
        }
    }

    /// Removes and returns the last element. One edit.
    #[inline]
    fn pop(&self) -> Option<T> {
        backend::edit(self, Target::Last, None).ok()?
    }

    /// Removes and returns the element at `index`, or `None` past the end. One edit.
    #[inline]
    fn remove_at(&self, index: usize) -> Option<T> {
        backend::edit(self, Target::Element(index), None).ok()?
    }

    /// Removes and returns the first element that equals `value`. One
    /// [search](Self::index_of) and one edit, with other writers shut out.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = EpochList::from(vec![9, 1, 9, 1, 9]);
    /// assert_eq!(list.remove(&1), Some(1));
    /// assert_eq!(list.remove_all(&9), 3);
    /// assert_eq!(list.to_vec(), [1]);
    /// ```
    fn remove(&self, value: &T) -> Option<T>
    where
        T: PartialEq,
    {
        let mut exchange = Exchange::one(None);
        write(self, |writer| {
            if let Some(index) = writer.view().index_of(value) {
                writer.splice(index..index + 1, &mut exchange);
            }
        });
        exchange.take_one()
    }

    /// Removes every element that equals `value`, and returns how many went. O(n / P), or
    /// O(log n) plus the run of equals while the list [knows that it is sorted](Self::sort).
    fn remove_all(&self, value: &T) -> usize
    where
        T: PartialEq,
    {
        write(self, |writer| {
            let view = writer.view();
            let Some(order) = view.store.order else {
                return writer.store(view.len()).remove_all(value);
            };
            let (equals, mut survivors) = view.removal_in_order(value, order);
            let removed = equals.len() - survivors.incoming().len();
            if removed > 0 {
                writer.splice(equals, &mut survivors);
            }
            removed
        })
    }

    /// Removes every element. O(n).
    fn clear(&self) {
        rewrite(self, |store| store.clear());
    }

    /// Sorts the list, stably. O(n log n / P); primitive integers take a radix or counting sort.
    ///
    /// The list then knows that it is sorted, for as long as edits keep the order. Meanwhile
    /// `contains`, `index_of`, `remove` and `remove_all` halve by `Ord` instead of scanning, and each
    /// new element is compared with its two neighbours.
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
    fn sort(&self)
    where
        T: Ord,
    {
        rewrite(self, |store| store.sort());
    }

    /// Inserts `value` into a sorted list, after its equals, and returns its index. The index is
    /// unspecified if the list is not sorted. O(log n) comparisons and one edit.
    ///
    /// A list that this fills from empty [knows that it is sorted](Self::sort).
    fn insert_sorted(&self, value: T) -> usize
    where
        T: Ord,
    {
        let mut exchange = Exchange::one(Some(value));
        write(self, |writer| {
            if writer.view().len() == 0 {
                writer.store(0).sort();
            }
            let value = &exchange.incoming()[0];
            let index = writer
                .view()
                .rank(value, |element| element.cmp(value).is_le());
            writer.splice(index..index, &mut exchange);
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
        let mut exchange = Exchange::one(Some(value));
        let pushed = write(self, |writer| {
            let len = writer.view().len();
            writer
                .view()
                .index_of(&exchange.incoming()[0])
                .is_none()
                .then(|| {
                    writer.splice(len..len, &mut exchange);
                    len
                })
        });
        pushed.ok_or_else(|| exchange.next_incoming())
    }

    /// Appends `values` as one contiguous batch, and returns where it landed. O(`values.len()`),
    /// plus an edit for each chunk that it fills.
    fn append(&self, values: Vec<T>) -> Range<usize> {
        let (count, mut exchange) = (values.len(), Exchange::overwrite(values));
        write(self, |writer| {
            let len = writer.view().len();
            writer.splice(len..len, &mut exchange);
            len..len + count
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
    fn splice(&self, range: Range<usize>, values: Vec<T>) -> Result<Vec<T>, OutOfBounds<Vec<T>>> {
        let mut exchange = Exchange::many(values);
        let spliced = write(self, |writer| {
            let len = writer.view().len();
            if range.start > range.end || range.end > len {
                return Err(len);
            }
            writer.splice(range.clone(), &mut exchange);
            Ok(())
        });
        match spliced {
            Ok(()) => Ok(exchange.take_many()),
            Err(len) => Err(OutOfBounds::at_range(range, len, exchange.take_incoming())),
        }
    }

    /// Exchanges the elements at `a` and `b`. Two edits.
    ///
    /// # Errors
    /// Names the first of the two indices that is not below the length.
    fn swap(&self, a: usize, b: usize) -> Result<(), OutOfBounds<()>> {
        write(self, |writer| {
            let len = writer.view().len();
            if let Some(index) = [a, b].into_iter().find(|&index| index >= len) {
                return Err(OutOfBounds::at_index(index, len, ()));
            }
            if a != b {
                writer.store(2).swap(a, b);
            }
            Ok(())
        })
    }

    /// Empties the list and returns its elements. O(n).
    fn take_all(&self) -> Vec<T> {
        rewrite(self, |store| store.take_all())
    }

    /// Keeps at most the first `len` elements. Linear in the number removed.
    fn truncate(&self, len: usize) {
        write(self, |writer| {
            let old_len = writer.view().len();
            if len < old_len {
                writer.splice(len..old_len, &mut Exchange::overwrite(Vec::new()));
            }
        });
    }

    /// The most elements that one chunk may hold. O(1).
    fn chunk_size(&self) -> usize {
        glance(self, |view| view.store.chunks.cap)
    }

    /// The number of chunks. O(1).
    ///
    /// A removal leaves its gap for [`add`](Self::add) until two neighbours are half a chunk or less
    /// between them. They then merge, so removals never take this past about
    /// `4 * len / chunk_size + 1`.
    fn chunk_count(&self) -> usize {
        glance(self, |view| view.store.chunks.leaf_count)
    }

    /// The length of each chunk, from 1 to the chunk size. O(chunks).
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
        rewrite(self, |store| store.set_sizing(sizing));
    }

    /// Drops, now, every element that has left the list and that no snapshot or running call holds.
    /// O(chunks), plus a copy of each page edited since it was last copied.
    ///
    /// An [`EpochList`](crate::EpochList) otherwise drops them late. This also makes its pages
    /// contiguous again, which speeds up iteration.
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
    fn reclaim(&self) {
        write(self, |writer| writer.reclaim());
    }
}

impl<T: Clone + Send + Sync + fmt::Debug + 'static> fmt::Debug for dyn ChunkList<T> + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.snapshot().fmt(f)
    }
}
