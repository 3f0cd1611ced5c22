//! Snapshots made from other snapshots, and from loose elements.

use super::Snapshot;
use crate::page::Editor;
use crate::sizing::Sizing;
use crate::store::Store;
use std::ops::RangeBounds;

impl<T: Clone + Send + Sync + 'static> Snapshot<T> {
    /// The elements at the indices in `range`.
    pub fn slice(&self, range: impl RangeBounds<usize>) -> Self {
        self.range(range).cloned().collect()
    }

    /// These elements, and then those of `other`.
    pub fn concat(&self, other: &Self) -> Self {
        self.iter().chain(other).cloned().collect()
    }
}

impl<T: Clone + Send + Sync + 'static> From<Vec<T>> for Snapshot<T> {
    fn from(elements: Vec<T>) -> Self {
        let mut store = Store::new(Sizing::default());
        store.pack(elements, store.chunk_size, &mut Editor::in_place());
        Self { store }
    }
}

impl<T: Clone + Send + Sync + 'static> FromIterator<T> for Snapshot<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::from(crate::list::gather(elements))
    }
}
