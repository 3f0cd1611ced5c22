//! Snapshots made from other snapshots, and from loose elements.

use super::Snapshot;
use crate::page::Editor;
use crate::sizing::Sizing;
use crate::store::Store;
use std::ops::RangeBounds;

impl<T: Clone + Send + Sync + 'static> Snapshot<T> {
    /// The elements at the indices in `range`, as a snapshot of their own. O(log n).
    ///
    /// The result shares its [pages](crate::ChunkList#costs) with this snapshot. Only the two pages at
    /// its ends may be cloned, together with some short pages next to them. It keeps no page outside
    /// the range alive.
    ///
    /// The result has the same chunk size, sorted state and search index. As in [`range`](Self::range),
    /// indices past the end are left out, and a reversed range is empty.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let all: Snapshot<u32> = (0..100_000).collect();
    /// assert_eq!(all.slice(500..503).to_vec(), [500, 501, 502]);
    /// assert_eq!(all.slice(99_999..200_000).to_vec(), [99_999]);
    /// ```
    #[doc(
        alias = "split_at",
        alias = "split_off",
        alias = "skip",
        alias = "take"
    )]
    #[must_use = "it returns a new snapshot, and changes nothing"]
    pub fn slice(&self, range: impl RangeBounds<usize>) -> Self {
        let store = self.view().slice(self.view().clamp(range));
        Self { store }
    }

    /// A new snapshot with these elements, followed by those of `other`. It takes O(log n), and clones
    /// at most the two [pages](crate::ChunkList#costs) that meet, and some short pages next to them.
    ///
    /// The result has the chunk size and the search index of `self`. If `other` differs in either, it
    /// is converted as [`restore`](crate::ChunkList::restore) would, in up to O(`other.len()`). The
    /// result is known to be sorted if both are and the elements that meet are in order, or if one
    /// is and the other is empty.
    ///
    /// # Panics
    /// With "capacity overflow", if the length would reach `isize::MAX`.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let week = Snapshot::from(vec!["Sun", "Mon", "Tue"]);
    /// let rotated = week.slice(1..).concat(&week.slice(..1));
    /// assert_eq!(rotated.to_vec(), ["Mon", "Tue", "Sun"]);
    /// ```
    #[doc(alias = "append", alias = "join", alias = "chain")]
    #[must_use = "it returns a new snapshot, and changes nothing"]
    pub fn concat(&self, other: &Self) -> Self {
        let store = self.view().concat(other.view());
        Self { store }
    }

    /// The store for a new list. A slice or a join keeps the old chunk size, which `rewrite` brings to
    /// what the sizing rule gives the new length.
    pub(crate) fn into_store(mut self) -> Store<T> {
        self.store.rewrite(&mut Editor::on_a_copy(), |_, _| ());
        self.store
    }
}

/// Moves the elements into chunks of the default size. O(n).
impl<T: Clone + Send + Sync + 'static> From<Vec<T>> for Snapshot<T> {
    fn from(elements: Vec<T>) -> Self {
        let mut store = Store::new(Sizing::default());
        store.pack(elements, store.chunk_size, &mut Editor::on_a_copy());
        Self { store }
    }
}

impl<T: Clone + Send + Sync + 'static, const N: usize> From<[T; N]> for Snapshot<T> {
    fn from(elements: [T; N]) -> Self {
        Self::from(Vec::from(elements))
    }
}

impl<T: Clone + Send + Sync + 'static> FromIterator<T> for Snapshot<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::from(gather(elements))
    }
}

/// Unlike `collect`, this ignores the `size_hint`, which may be wrong.
pub(crate) fn gather<T>(elements: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut gathered = Vec::new();
    for element in elements {
        gathered.push(element);
    }
    gathered
}
