//! Making a patch's edits, in a snapshot or in a `Vec`.

use super::Patch;
use crate::scope::Leftovers;
use crate::snapshot::{Change, Snapshot};
use std::error::Error;
use std::{fmt, mem};

/// The error when a [`Patch`] is applied to a list whose length is not the one that it was made for.
/// Nothing has changed.
///
/// Its message names both lengths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrongLength {
    expected: usize,
    found: usize,
}

impl fmt::Display for WrongLength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { expected, found } = self;
        write!(
            f,
            "the patch is for a list of length {expected}, but this one has length {found}"
        )
    }
}

impl Error for WrongLength {}

impl<T> Patch<T> {
    /// Applies the patch to `old`, and returns the result as a new snapshot. It costs an edit for each
    /// change, and a clone of each new element.
    ///
    /// The result shares every unchanged [page](crate::ChunkList#costs) with `old`, and keeps the
    /// sizing rule and the search index. It is known to be sorted if `old` is, and the new elements
    /// keep it in order. If `old` came from an [`EpochList`](crate::EpochList), the result may keep
    /// removed elements alive, as that list does.
    ///
    /// # Errors
    /// If `old` is not as long as the snapshot that the patch was made from.
    pub fn apply(&self, old: &Snapshot<T>) -> Result<Snapshot<T>, WrongLength>
    where
        T: Clone + Send + Sync + 'static,
    {
        self.check_len(old.len())?;
        let mut new = old.clone();
        drop(new.splice_all(&self.changes, self.inserted.clone()));
        new.check_order(&self.changes);
        Ok(new)
    }

    /// As `apply`, in place. `snapshot` must have the old length, and must stay in order if it is known
    /// to be sorted. A panic in `Clone` changes nothing.
    pub(crate) fn apply_in_place(self, snapshot: &mut Snapshot<T>) -> Leftovers
    where
        T: Clone + Send + Sync + 'static,
    {
        assert_eq!(snapshot.len(), self.old_len);
        snapshot.splice_all(&self.changes, self.inserted)
    }

    /// Applies the patch to `vec` in place, with one clone of each new element.
    ///
    /// It takes O(n) at most, however many changes there are. If every change keeps the length, no
    /// other element moves. A panic in `Clone` changes nothing.
    ///
    /// # Errors
    /// If `vec` is not as long as the snapshot that the patch was made from. It is unchanged.
    pub fn apply_to_vec(&self, vec: &mut Vec<T>) -> Result<(), WrongLength>
    where
        T: Clone,
    {
        self.check_len(vec.len())?;
        let mut inserted = self.inserted.clone().into_iter();
        // Dropped last, so that a panic in `Drop` finds every change made.
        let mut removed = Vec::new();
        if self.shifts_little() {
            for Change { old, new } in &self.changes {
                let range = new.start..new.start + old.len();
                removed.extend(vec.splice(range, inserted.by_ref().take(new.len())));
            }
        } else {
            let mut rest = mem::replace(vec, Vec::with_capacity(self.new_len())).into_iter();
            for Change { old, new } in &self.changes {
                vec.extend(rest.by_ref().take(new.start - vec.len()));
                removed.extend(rest.by_ref().take(old.len()));
                vec.extend(inserted.by_ref().take(new.len()));
            }
            vec.extend(rest);
        }
        Ok(())
    }

    /// Whether a splice for each change moves no more elements than one pass over the list.
    fn shifts_little(&self) -> bool {
        let shifted = (self.changes.iter())
            .filter(|change| change.old.len() != change.new.len())
            .map(|change| self.old_len - change.old.end);
        shifted.fold(0, usize::saturating_add) <= self.old_len
    }

    fn check_len(&self, found: usize) -> Result<(), WrongLength> {
        let expected = self.old_len;
        (found == expected)
            .then_some(())
            .ok_or(WrongLength { expected, found })
    }
}
