//! A snapshot's searches by value, which are the list's.

use super::Snapshot;

impl<T: Clone + Send + Sync + 'static> Snapshot<T> {
    /// Whether any element equals `value`. It searches as [`index_of`](Self::index_of) does.
    #[must_use]
    pub fn contains(&self, value: &T) -> bool
    where
        T: PartialEq,
    {
        self.index_of(value).is_some()
    }

    /// The lowest index whose element equals `value`. O(n / P), and it stops at the first match.
    ///
    /// It uses binary search if the list [knew that it was sorted](crate::ChunkList#the-sorted-state)
    /// when the snapshot was taken. Otherwise it uses
    /// [the search index](crate::ChunkList#the-search-index), if that was on.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// let snapshot = Snapshot::from([7, 8, 7]);
    /// assert_eq!((snapshot.index_of(&7), snapshot.position(|&n| n > 7)), (Some(0), Some(1)));
    /// assert!(!snapshot.contains(&9));
    /// ```
    #[must_use]
    pub fn index_of(&self, value: &T) -> Option<usize>
    where
        T: PartialEq,
    {
        self.view().index_of(value)
    }

    /// The lowest index whose element passes `test`. O(n / P), and it stops soon after a match.
    #[doc(alias = "find", alias = "any")]
    #[must_use]
    pub fn position(&self, test: impl Fn(&T) -> bool + Sync) -> Option<usize> {
        self.view().position(&test)
    }
}
