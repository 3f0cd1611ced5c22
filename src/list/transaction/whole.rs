//! A transaction's methods on the whole list. The list's own are these, in a write.

use super::Transaction;
use crate::snapshot::Snapshot;
use std::cmp::Ordering;

impl<T: Clone + Send + Sync + 'static> Transaction<'_, T> {
    /// Lets `edit` change every element, as [the list's method](crate::ChunkListExt::for_each_mut)
    /// does. O(n / P). It edits clones, since the originals are kept in case the transaction is undone.
    /// If you also want to remove some elements, [`retain_mut`](Self::retain_mut) is faster than this
    /// method followed by `retain`.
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

    /// Changes the elements and removes some in one pass, as
    /// [the list's method](crate::ChunkListExt::retain_mut) does, and returns how many it removed.
    /// O(n / P).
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

    /// Removes every element. O(1), plus the cost of dropping them once the transaction is over.
    ///
    /// On a `CoarseList`, if the transaction has so far made its edits in place, this first clones the
    /// pages that they changed and the elements that they removed, so that the transaction can still be
    /// undone.
    pub fn clear(&mut self) {
        self.rewrite(|store, _| store.clear());
    }

    /// A snapshot of the list with the transaction's edits so far. It keeps those edits even if the
    /// transaction fails.
    ///
    /// O(1). On a `CoarseList`, if the transaction has so far made its edits in place, the first
    /// snapshot also clones the pages that they changed and the elements that they removed.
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

    /// Replaces the list's elements and sorted state with those of `snapshot`. It costs the same as
    /// [`ChunkList::restore`](crate::ChunkList::restore).
    ///
    /// On a `CoarseList`, if the transaction has so far made its edits in place, this first clones the
    /// pages that they changed and the elements that they removed, so that the transaction can still be
    /// undone.
    pub fn restore(&mut self, snapshot: &Snapshot<T>) {
        let (ours, theirs) = (self.view(), snapshot.view());
        if !ours.is(theirs) || ours.store.order.is_some() != theirs.store.order.is_some() {
            self.edit_store(|store, editor| store.restore(theirs, editor));
        }
    }
}
