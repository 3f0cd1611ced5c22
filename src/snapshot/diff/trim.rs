//! Takes equal elements off both ends of a change.

use super::{Change, is_one_slot};
use crate::store::View;
use crate::tuning::PAGE_LEN;
use std::iter;

/// Stops after a page's length at each end. Among many equal elements it could otherwise run on
/// through shared pages that have shifted, and compare them all.
pub(super) fn equal_ends<T>(
    change: &mut Change,
    old: View<'_, T>,
    new: View<'_, T>,
    same: &mut impl FnMut(&T, &T) -> bool,
) {
    let reach = |change: &Change| change.old.len().min(change.new.len()).min(PAGE_LEN);

    let len = reach(change);
    let first = |view, start| View::slices(view, start..start + len);
    let equal = count_equal(
        [first(old, change.old.start), first(new, change.new.start)],
        |slice, count| slice.split_at(count),
        |old, new| iter::zip(old, new).position(|(old, new)| !same(old, new)),
    );
    change.old.start += equal;
    change.new.start += equal;

    let len = reach(change);
    let last = |view, end| {
        let mut pages = View::pages(view, end - len..end);
        iter::from_fn(move || pages.next_slice_back())
    };
    let equal = count_equal(
        [last(old, change.old.end), last(new, change.new.end)],
        |slice, count| (&slice[slice.len() - count..], &slice[..slice.len() - count]),
        |old, new| (iter::zip(old, new).rev()).position(|(old, new)| !same(old, new)),
    );
    change.old.end -= equal;
    change.new.end -= equal;
}

/// How many elements are equal before the first that differ. `take` parts the next so many
/// elements from the rest of a slice, and `mismatch` searches two such parts.
fn count_equal<'a, T: 'a>(
    [mut old_slices, mut new_slices]: [impl Iterator<Item = &'a [T]>; 2],
    take: impl Fn(&'a [T], usize) -> (&'a [T], &'a [T]),
    mut mismatch: impl FnMut(&[T], &[T]) -> Option<usize>,
) -> usize {
    let (mut old_rest, mut new_rest, mut equal): (&[T], &[T], _) = (&[], &[], 0);
    loop {
        if old_rest.is_empty() {
            old_rest = old_slices.next().unwrap_or_default();
        }
        if new_rest.is_empty() {
            new_rest = new_slices.next().unwrap_or_default();
        }
        let count = old_rest.len().min(new_rest.len());
        if count == 0 {
            return equal;
        }
        let (old, new);
        (old, old_rest) = take(old_rest, count);
        (new, new_rest) = take(new_rest, count);
        if !is_one_slot(&old[0], &new[0]) {
            if let Some(before) = mismatch(old, new) {
                return equal + before;
            }
        }
        equal += count;
    }
}
