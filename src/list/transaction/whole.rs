//! A transaction's methods on the whole list. The list's own are these, in a write.

use super::Transaction;
use crate::snapshot::Snapshot;
use std::cmp::Ordering;

impl<T: Clone + Send + Sync + 'static> Transaction<'_, T> {
    /// Lets `edit` change every element, as [the list's method](crate::ChunkListExt::for_each_mut)
    /// does. O(n / P). It edits clones, since the originals are kept in case it is undone. To
    /// remove some too, [`retain_mut`](Self::retain_mut) is faster than this and then `retain`.
    #[doc(alias = "iter_mut")]
    pub fn for_each_mut(&mut self, edit: impl Fn(&mut T) + Sync) {
        let can_undo = self.rollback.is_some();
        self.rewrite(|store, editor| store.for_each_mut(&edit, can_undo, editor));
    }

    /// Keeps the elements that pass `keep`, and returns how many it removed. O(n / P). As in
    /// [the list's method](crate::ChunkListExt::retain), `keep` sees them in no particular order.
    pub fn retain(&mut self, keep: impl Fn(&T) -> bool + Sync) -> usize {
        self.rewrite(|store, editor| store.retain(&keep, editor))
    }

    /// Edits and prunes in one pass, as [the list's method](crate::ChunkListExt::retain_mut) does, and
    /// returns how many it removed. O(n / P).
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let sparks = EpochList::from([1, 3]);
    /// // No reader sees a part of this tick.
    /// sparks.transaction(|sparks| {
    ///     sparks.retain_mut(|life| {
    ///         *life -= 1;
    ///         *life > 0
    ///     });
    ///     sparks.append(vec![5, 5]);
    /// });
    /// assert_eq!(sparks.to_vec(), [2, 5, 5]);
    /// ```
    pub fn retain_mut(&mut self, keep: impl Fn(&mut T) -> bool + Sync) -> usize {
        self.rewrite(|store, editor| store.retain_mut(&keep, editor))
    }

    /// Sorts by `compare`, stably, as [the list's method](crate::ChunkListExt::sort_by) does.
    /// O(n log n / P).
    ///
    /// # Panics
    /// May panic if `compare` is not a total order.
    pub fn sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering + Sync) {
        self.rewrite(|store, editor| store.sort_by(&compare, editor));
    }

    /// Removes every element. O(1), plus their drops once the transaction is over.
    ///
    /// If the transaction has edited a `CoarseList` in place so far, this first clones the pages of those
    /// edits and the elements that they removed, so that it can still be undone.
    pub fn clear(&mut self) {
        self.rewrite(|store, _| store.clear());
    }

    /// The list with the edits so far. It stays as it was taken, even if the transaction fails.
    ///
    /// O(1). If a `CoarseList` has been edited in place so far, the first one also clones the pages of
    /// those edits and the elements that they removed.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let list = CoarseList::from([1]);
    /// let preview = list.try_transaction::<(), _>(|list| {
    ///     list.push(2);
    ///     Err(list.snapshot())
    /// });
    /// assert_eq!((preview.unwrap_err().to_vec(), list.to_vec()), (vec![1, 2], vec![1]));
    /// ```
    #[must_use = "a snapshot does nothing but show its elements"]
    pub fn snapshot(&self) -> Snapshot<T> {
        self.keep_original();
        self.editor.mode.end_overwrites();
        Snapshot::of(self.view())
    }

    /// Takes the elements and the sorted state of `snapshot`. It costs the same as
    /// [`ChunkList::restore`](crate::ChunkList::restore).
    ///
    /// If the transaction has edited a `CoarseList` in place so far, this first clones the pages of those
    /// edits and the elements that they removed, so that it can still be undone.
    pub fn restore(&mut self, snapshot: &Snapshot<T>) {
        let (ours, theirs) = (self.view(), snapshot.view());
        if !ours.is(theirs) || ours.store.order.is_some() != theirs.store.order.is_some() {
            self.edit_store(|store, editor| store.restore(theirs, editor));
        }
    }
}
