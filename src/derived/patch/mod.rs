//! A diff with its new elements.

mod apply;
#[cfg(feature = "serde")]
mod serialization;

pub use apply::WrongLength;

use crate::snapshot::{Change, Snapshot};
use std::ops::Range;

/// The changes from one snapshot to another, with the new elements, from [`Snapshot::patch_to`].
///
/// A patch holds neither snapshot, so it can be stored, or sent to a replica.
///
/// **A patch checks only the length of what it is applied to.** If you apply it to a different list of
/// the same length, it succeeds and gives a wrong result. If patches can be lost or reordered, number
/// them.
///
/// ```
/// use chunk_list::prelude::*;
///
/// let list = CoarseList::from([1, 2, 3, 4]);
/// let seen = list.snapshot();
/// let mut rows = Vec::from_iter(seen.iter().map(i32::to_string));
///
/// list.splice(1..2, vec![9, 8])?;
/// let patch = seen.patch_to(&list.snapshot());
/// assert_eq!(patch.apply(&seen)?.to_vec(), [1, 9, 8, 3, 4]);
/// assert_eq!((patch.map_index(1), patch.map_index(2)), (Err(1), Ok(3)));
///
/// patch.map(|n| n.to_string()).apply_to_vec(&mut rows)?;
/// assert_eq!(rows, ["1", "9", "8", "3", "4"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Stored form
/// With the `serde` feature a patch is a struct of two fields. Later releases will read and write
/// the same form. In JSON, the patch above is:
///
/// ```json
/// {"old_len":4,"edits":[{"at":1,"remove":1,"insert":[9,8]}]}
/// ```
///
/// Each edit removes `remove` elements, starting at the index `at` of the old list, and puts `insert`
/// there.
///
/// Deserializing joins adjacent edits, and drops empty ones. It rejects edits that are out of order,
/// overlap or go past `old_len`, and lengths that no list can have, with an error that says what was
/// wrong. It never reserves memory just because the input states a length, and its time is linear in
/// the size of the input. The exception is an element that takes no bytes, such as `()` in a binary
/// format: as with a `Vec`, a short input can then hold any number of elements.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch<T> {
    old_len: usize,
    /// They ascend, never touch, are never empty on both sides, and end within `old_len`.
    changes: Vec<Change>,
    /// The new elements of each change in turn.
    inserted: Vec<T>,
}

impl<T: Clone + PartialEq> Snapshot<T> {
    /// Makes a patch that turns this snapshot into `newer`. It costs a [`diff`](Self::diff), and a
    /// clone of each new element. See [`Patch`] for an example.
    ///
    /// Elements that are `==` count as unchanged, so `==` must cover every field that matters. A NaN
    /// may count as changed.
    #[must_use]
    pub fn patch_to(&self, newer: &Self) -> Patch<T> {
        let changes = self.diff(newer);
        let mut inserted = Vec::with_capacity(changes.iter().map(|change| change.new.len()).sum());
        for change in &changes {
            (newer.range(change.new.clone())).for_each(|new| inserted.push(new.clone()));
        }
        Patch {
            old_len: self.len(),
            changes,
            inserted,
        }
    }
}

impl<T> Patch<T> {
    /// A patch that changes nothing in a list of `old_len` elements.
    pub(crate) fn new(old_len: usize) -> Self {
        Self {
            old_len,
            changes: Vec::new(),
            inserted: Vec::new(),
        }
    }

    /// A patch that removes the elements at `removed`, and puts each of `inserted` before the old element
    /// at its index. Both must ascend.
    pub(crate) fn of_single_edits(
        old_len: usize,
        removed: Vec<usize>,
        inserted: impl IntoIterator<Item = (usize, T)>,
    ) -> Self {
        let (mut patch, mut removed) = (Self::new(old_len), removed.into_iter().peekable());
        for (index, element) in inserted {
            while let Some(old) = removed.next_if(|&old| old < index) {
                patch.push(old..old + 1, []);
            }
            patch.push(index..index, [element]);
        }
        removed.for_each(|old| patch.push(old..old + 1, []));
        patch
    }

    /// Adds an edit, which must come after the others and end within the old list. It joins the last
    /// one if they touch.
    pub(crate) fn push(&mut self, old: Range<usize>, elements: impl IntoIterator<Item = T>) {
        let (start, before) = (self.past_changes(old.start), self.inserted.len());
        self.inserted.extend(elements);
        let new = start..start + (self.inserted.len() - before);
        match self.changes.last_mut() {
            Some(last) if last.old.end == old.start => {
                (last.old.end, last.new.end) = (old.end, new.end);
            }
            _ if old.is_empty() && new.is_empty() => {}
            _ => self.changes.push(Change { old, new }),
        }
    }

    /// The changes, as [`diff`](Snapshot::diff) gives them. O(1).
    #[must_use]
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// An iterator over the changes, each with its new elements. Use it to update a replica that is
    /// neither a snapshot nor a `Vec`. Each step is O(1).
    ///
    /// If you apply the changes from first to last, each one replaces `old.len()` elements, starting at
    /// the index `new.start`.
    pub fn edits(&self) -> impl Iterator<Item = (&Change, &[T])> {
        let mut rest = self.inserted.as_slice();
        self.changes.iter().map(move |change| {
            let elements;
            (elements, rest) = rest.split_at(change.new.len());
            (change, elements)
        })
    }

    /// Converts the patch's new elements, so that it applies to a replica that holds another type. It
    /// calls `convert` once for each new element, in order.
    #[must_use]
    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Patch<U> {
        Patch {
            old_len: self.old_len,
            changes: self.changes,
            inserted: self.inserted.into_iter().map(convert).collect(),
        }
    }

    /// The new index of the element that was at `index`. O(log changes).
    ///
    /// This is how [a cursor survives edits](crate::patterns#a-cursor-that-survives-edits). The answer
    /// is guaranteed to be exact only for distinct elements that keep their order. Among equal elements
    /// it may give the index of a different one, and an element that moved counts as removed.
    ///
    /// # Errors
    /// If the element was removed or replaced, the error holds the index at which that change begins in
    /// the new list. One change can span many elements, so this may be far from where the element was.
    /// If `index` is not below the old length, the error holds the new length.
    pub fn map_index(&self, index: usize) -> Result<usize, usize> {
        if index >= self.old_len {
            return Err(self.new_len());
        }
        let begun = (self.changes).partition_point(|change| change.old.start <= index);
        match self.changes[..begun].last() {
            None => Ok(index),
            Some(change) if index < change.old.end => Err(change.new.start),
            Some(change) => Ok(change.new.end + (index - change.old.end)),
        }
    }

    fn new_len(&self) -> usize {
        self.past_changes(self.old_len)
    }

    /// The new index for an old one that no change comes after.
    fn past_changes(&self, index: usize) -> usize {
        (self.changes.last()).map_or(index, |last| last.new.end + (index - last.old.end))
    }
}
