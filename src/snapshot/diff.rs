//! What changed between two snapshots.

use super::Snapshot;
use std::ops::Range;

/// One difference between two snapshots, from [`Snapshot::diff`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    /// The indices in the older snapshot that gave way.
    pub old: Range<usize>,
    /// The indices in the newer snapshot that took their place.
    pub new: Range<usize>,
}

impl<T> Snapshot<T> {
    /// The changes that turn this snapshot into `newer`.
    pub fn diff(&self, newer: &Self) -> Vec<Change>
    where
        T: PartialEq,
    {
        self.diff_by(newer, T::eq)
    }

    /// As [`diff`](Self::diff), where `same` says whether two elements are equal.
    pub fn diff_by(&self, newer: &Self, mut same: impl FnMut(&T, &T) -> bool) -> Vec<Change> {
        let equal = self
            .iter()
            .zip(newer)
            .take_while(|(a, b)| same(a, b))
            .count();
        let (old, new) = (equal..self.len(), equal..newer.len());
        Vec::from_iter((!old.is_empty() || !new.is_empty()).then_some(Change { old, new }))
    }
}
