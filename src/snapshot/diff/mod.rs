//! What changed between two snapshots.
//!
//! The diff begins as one change that covers both snapshots, and narrows it by finding [`Match`]es:
//!
//! 1. [`shared`] finds the nodes and pages that both trees hold, without reading an element.
//! 2. [`slots`] finds the elements that have stayed in the pages that were patched, again without reading any.
//! 3. [`trim`] takes equal elements off the ends of what is left, which settles a single edit.
//! 4. [`align`] aligns the elements of a stretch that has several edits and shares nothing.

mod align;
mod anchors;
mod catch_up;
mod myers;
mod shared;
mod slots;
mod trim;

use super::Snapshot;
use crate::tuning::PAGE_LEN;
use std::ops::Range;

/// One difference between two snapshots, from [`Snapshot::diff`].
///
/// An insertion has an empty `old`, and a removal an empty `new`. The changes of one diff are in
/// ascending order, with at least one unchanged element between any two. No change has both ranges
/// empty.
///
/// ```
/// use chunk_list::{Change, Snapshot};
///
/// let old = Snapshot::from(vec!['a', 'b', 'c']);
/// let new = Snapshot::from(vec!['b', 'c', 'd', 'e']);
/// let removal = Change { old: 0..1, new: 0..0 };
/// let insertion = Change { old: 3..3, new: 2..4 };
/// assert_eq!(old.diff(&new), [removal, insertion]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Change {
    /// The indices, in the older snapshot, of the elements that were removed or replaced.
    pub old: Range<usize>,
    /// The indices, in the newer snapshot, of the elements that took their place.
    pub new: Range<usize>,
}

/// `len` elements that are equal on both sides, from the indices `old` and `new` on. Never empty.
#[derive(Clone, Copy, PartialEq)]
struct Match {
    old: usize,
    new: usize,
    len: usize,
}

impl Match {
    fn shifted(self, old: usize, new: usize) -> Self {
        let (old, new) = (old + self.old, new + self.new);
        Self { old, new, ..self }
    }

    fn total(matches: &[Self]) -> usize {
        matches.iter().map(|found| found.len).sum()
    }
}

impl Change {
    fn of_all(old_len: usize, new_len: usize) -> Self {
        let (old, new) = (0..old_len, 0..new_len);
        Self { old, new }
    }

    /// Whether it only inserts or only removes, so that nothing in it can match.
    fn is_one_sided(&self) -> bool {
        self.old.is_empty() || self.new.is_empty()
    }

    fn is_one_for_one(&self) -> bool {
        self.old.len() == 1 && self.new.len() == 1
    }

    /// What is left of this change around `matches`, which ascend and lie inside it.
    fn without(&self, matches: &[Match]) -> impl DoubleEndedIterator<Item = Self> {
        let before = move |number: usize| {
            let (old_start, new_start) = match matches[..number].last() {
                Some(last) => (last.old + last.len, last.new + last.len),
                None => (self.old.start, self.new.start),
            };
            let (old_end, new_end) = match matches.get(number) {
                Some(next) => (next.old, next.new),
                None => (self.old.end, self.new.end),
            };
            let (old, new) = (old_start..old_end, new_start..new_end);
            (!old.is_empty() || !new.is_empty()).then_some(Self { old, new })
        };
        (0..matches.len() + 1).filter_map(before)
    }
}

impl<T> Snapshot<T> {
    /// The changes that turn this snapshot into `newer`, in ascending order.
    ///
    /// The result is correct for any two snapshots, and no element is cloned. Elements that the two
    /// snapshots share in memory count as equal without being compared, even a NaN.
    ///
    /// So the cost depends on the number of [pages](crate::ChunkList#costs) that changed, which is to
    /// say those that the two do not share. After one edit, cut or paste, a diff costs O(log n) plus
    /// the comparisons of a page or two. For unrelated snapshots it takes O(n) time and memory, and
    /// fewer than 100 comparisons for each element of the longer one.
    ///
    /// If the elements are distinct, scattered edits are reported exactly, and so is a `retain`. If at
    /// least three in four distinct elements survive and none moves, the changes are at most about a
    /// quarter larger than the smallest possible diff. In other cases, such as after a shuffle, they
    /// may cover more elements than necessary.
    ///
    /// An [`EpochList`](crate::EpochList) edits a page by giving it a new table of where its elements
    /// are stored. Between two snapshots of such a list, the diff mostly reads the changes from those
    /// tables. It then compares only the elements that were written, and reports the exact place of an
    /// edit even among equal values.
    ///
    /// Elsewhere, as on a `CoarseList` or after a page has been copied, the diff matches elements by
    /// value, and knows nothing of the edits. Among equal elements it may then report another place
    /// than the one that was edited. Either way, a move is reported as a removal and an insertion.
    ///
    /// To bring a copy up to date, use [`patch_to`](Self::patch_to). A `Vec::splice` for each change
    /// would shift the rest of the copy each time.
    ///
    /// ```
    /// use chunk_list::Change;
    /// use chunk_list::prelude::*;
    ///
    /// let list: CoarseList<u32> = (0..100_000).collect();
    /// let seen = list.snapshot();
    /// list.remove_at(10);
    /// list.set(70_000, 7)?;
    /// let changes = seen.diff(&list.snapshot());
    /// assert_eq!(changes[0], Change { old: 10..11, new: 10..10 });
    /// assert_eq!(changes[1], Change { old: 70_001..70_002, new: 70_000..70_001 });
    /// # Ok::<(), OutOfBounds<u32>>(())
    /// ```
    #[must_use]
    pub fn diff(&self, newer: &Self) -> Vec<Change>
    where
        T: PartialEq,
    {
        self.diff_by(newer, T::eq)
    }

    /// Like [`diff`](Self::diff), but `same` decides whether two elements are equal. Its first argument
    /// is from this snapshot, and its second from `newer`. It may be called with any such pair, and
    /// with the same pair more than once.
    ///
    /// ```
    /// use chunk_list::{Change, Snapshot};
    ///
    /// let old = Snapshot::from(vec!["Ada", "Grace", "Alan"]);
    /// let new = Snapshot::from(vec!["ADA", "Edsger", "alan"]);
    /// let changes = old.diff_by(&new, |old, new| old.eq_ignore_ascii_case(new));
    /// assert_eq!(changes, [Change { old: 1..2, new: 1..2 }]);
    /// ```
    #[must_use]
    pub fn diff_by(&self, newer: &Self, mut same: impl FnMut(&T, &T) -> bool) -> Vec<Change> {
        let all = Change::of_all(self.len(), newer.len());
        let ends = shared::at_ends([&self.store.root, &newer.store.root]);
        self.narrow(newer, all.without(&ends).rev().collect(), &mut same)
    }

    /// What differs inside the `unsettled` changes: a stack, with the first on top.
    fn narrow(
        &self,
        newer: &Self,
        mut unsettled: Vec<Change>,
        same: &mut impl FnMut(&T, &T) -> bool,
    ) -> Vec<Change> {
        let (old, new) = (self.view(), newer.view());
        let trees = [&old.store.root, &new.store.root];
        let mut unshared = Vec::new();
        while let Some(mut change) = unsettled.pop() {
            // A long cut or paste ends in copied pages. Without those it is one-sided, and is never opened.
            if change.old.len().abs_diff(change.new.len()) > PAGE_LEN {
                trim::equal_ends(&mut change, old, new, PAGE_LEN, same);
            }
            let (shared, may_be_more) = shared::inside(&change, trees);
            if may_be_more {
                unsettled.extend(change.without(&shared).rev());
                continue;
            }
            for rest in change.without(&shared) {
                let first = unshared.len();
                slots::narrow(rest, old, new, &mut unshared);
                if self.cancel_out(newer, &unshared[first..], same) {
                    unshared.truncate(first);
                }
            }
        }
        let mut changes = Vec::with_capacity(unshared.len());
        for (mut change, pair) in unshared {
            if let Some((old, new)) = pair {
                changes.extend((!same(old, new)).then_some(change));
                continue;
            }
            trim::equal_ends(&mut change, old, new, usize::MAX, same);
            let matches = match change.is_one_sided() || change.is_one_for_one() {
                true => Vec::new(),
                false => align::matches(&change, self, newer, same),
            };
            changes.extend(change.without(&matches));
        }
        changes
    }

    /// Whether `gaps` shift elements and yet leave the same values, as a move among equal ones does.
    fn cancel_out(
        &self,
        newer: &Self,
        gaps: &[slots::Gap<'_, T>],
        same: &mut impl FnMut(&T, &T) -> bool,
    ) -> bool {
        let [(first, _), .., (last, _)] = gaps else {
            return false;
        };
        let (old, new) = (first.old.start..last.old.end, first.new.start..last.new.end);
        old.len() == new.len()
            && gaps.iter().any(|(gap, _)| gap.old.len() != gap.new.len())
            && (self.range(old).zip(newer.range(new))).all(|(old, new)| same(old, new))
    }
}

/// Whether both are one slot, which cannot change while a snapshot shows it. The address of a
/// zero-sized element tells nothing.
fn is_one_slot<T>(old: &T, new: &T) -> bool {
    size_of::<T>() != 0 && std::ptr::eq(old, new)
}
