//! The rayon iterator over a snapshot.

use super::{Iter, Slices};
use rayon::iter::plumbing::{
    Consumer, Folder, Producer, ProducerCallback, UnindexedConsumer, bridge,
};
use rayon::iter::{IndexedParallelIterator, ParallelIterator};
use std::fmt;

/// A rayon parallel iterator over the elements of a snapshot, from
/// [`Snapshot::par_iter`](super::Snapshot::par_iter).
///
/// It splits in O(1) at any index, whatever the chunk size.
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct ParIter<'a, T>(Slices<'a, T>);

impl<'a, T> ParIter<'a, T> {
    pub(super) fn new(slices: Slices<'a, T>) -> Self {
        Self(slices)
    }
}

impl<'a, T: Send + Sync> ParallelIterator for ParIter<'a, T> {
    type Item = &'a T;

    fn drive_unindexed<C: UnindexedConsumer<&'a T>>(self, consumer: C) -> C::Result {
        bridge(self, consumer)
    }

    fn opt_len(&self) -> Option<usize> {
        Some(self.len())
    }
}

impl<'a, T: Send + Sync> IndexedParallelIterator for ParIter<'a, T> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn drive<C: Consumer<&'a T>>(self, consumer: C) -> C::Result {
        bridge(self, consumer)
    }

    fn with_producer<C: ProducerCallback<&'a T>>(self, callback: C) -> C::Output {
        callback.callback(Part(self.0))
    }
}

struct Part<'a, T>(Slices<'a, T>);

impl<'a, T: Send + Sync> Producer for Part<'a, T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        Iter::new(self.0)
    }

    fn split_at(self, index: usize) -> (Self, Self) {
        let (front, back) = self.0.split_at(index);
        (Self(front), Self(back))
    }

    fn fold_with<F: Folder<&'a T>>(self, mut folder: F) -> F {
        for slice in self.0 {
            folder = folder.consume_iter(slice);
            if folder.full() {
                break;
            }
        }
        folder
    }
}

impl<T> Clone for ParIter<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: fmt::Debug> fmt::Debug for ParIter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Iter::new(self.0.clone()).fmt(f)
    }
}
