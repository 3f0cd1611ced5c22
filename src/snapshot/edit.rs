//! The one way to edit a snapshot that is held by `&mut`. Patches, views and rankings all use it.

use super::{Change, Snapshot};
use crate::kernel::{parallel, primitive::sorter};
use crate::scope::{self, Leftovers};

impl<T: Clone + Send + Sync + 'static> Snapshot<T> {
    /// Makes `changes`, whose new elements are `inserted`, in order. It edits in place whatever no
    /// other snapshot shares.
    ///
    /// A panic in `Clone` changes no element, and none is dropped before the result is. It compares
    /// nothing, so call `check_order` unless the new elements are known to be in order.
    pub(crate) fn splice_all(&mut self, changes: &[Change], inserted: Vec<T>) -> Leftovers {
        let splices = (changes.iter()).map(|change| (change.old.clone(), change.new.len()));
        scope::keeping_leftovers(|| {
            if !changes.is_empty() {
                self.store.splice_all(&Vec::from_iter(splices), inserted);
            }
        })
    }

    /// A snapshot of `elements` that knows that it is sorted. Equal ones may stand in any order.
    pub(crate) fn sorted(mut elements: Vec<T>) -> Self
    where
        T: Ord,
    {
        match sorter::<T>().filter(|_| !elements.is_empty()) {
            Some(sorter) => (sorter(&[&elements]).into_iter())
                .for_each(|write_sorted| write_sorted(vec![&mut elements])),
            None => parallel::sort_unstable_by(&mut elements, T::cmp),
        }
        let mut sorted = Self::from(elements);
        sorted.store.order = Some(T::cmp);
        sorted
    }

    /// Forgets the sorted state if `changes`, which have just been made, broke the order.
    pub(crate) fn check_order(&mut self, changes: &[Change]) {
        self.store.order = self.store.order.filter(|order| {
            changes.iter().all(|Change { new, .. }| {
                let with_neighbours = self.range(new.start.saturating_sub(1)..=new.end);
                new.is_empty() || with_neighbours.is_sorted_by(|a, b| order(a, b).is_le())
            })
        });
    }
}
