//! The operations that take closures, which a dyn-compatible trait cannot have.

use super::ChunkList;
use super::backend::{glance, rewrite};
use std::cmp::Ordering;

/// The methods of a [`ChunkList`] that take closures. Every list has them, `dyn ChunkList<T>` too.
///
/// They are linearizable, and [`ChunkList`]'s notes on costs and panics hold for them. A closure
/// that is `Sync` may run on rayon's threads as well as the caller's.
pub trait ChunkListExt<T: Clone + Send + Sync + 'static>: ChunkList<T> {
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
        glance(self, |view| view.hold(index)).map(|held| look(held.get()))
    }

    /// Replaces the element at `index` with `next` of it, atomically. Returns the old element, or
    /// `None` past the end. One edit.
    ///
    /// On an `EpochList`, `next` runs again if another writer moves the element meanwhile.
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
    fn update(&self, index: usize, mut next: impl FnMut(&T) -> T) -> Option<T> {
        self.backend_update(index, &mut next)
    }

    /// The lowest index whose element passes `test`. O(n / P), stopping soon after a hit.
    ///
    /// `test` runs on a snapshot with no lock held, and may use the list.
    fn position(&self, test: impl Fn(&T) -> bool + Sync) -> Option<usize> {
        self.snapshot().view().position(&test)
    }

    /// Keeps the elements that pass `keep`, which sees each once, and returns how many went.
    /// O(n / P).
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
        rewrite(self, |store| store.retain(&keep))
    }

    /// Sorts the list by `compare`, stably. O(n log n / P).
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
    fn sort_by(&self, compare: impl Fn(&T, &T) -> Ordering + Sync) {
        rewrite(self, |store| store.sort_by(&compare));
    }

    /// Sorts the list by `key`, stably. Costs and panics as [`sort_by`](Self::sort_by) does.
    fn sort_by_key<K: Ord>(&self, key: impl Fn(&T) -> K + Sync) {
        self.sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T: Clone + Send + Sync + 'static, L: ChunkList<T> + ?Sized> ChunkListExt<T> for L {}
