//! Takes equal elements off both ends of a change.

use super::{Change, is_one_slot};
use crate::store::View;
use std::iter::zip;

/// At each end, it stops with the slice in which it has taken off `most`.
pub(super) fn equal_ends<T>(
    change: &mut Change,
    old: View<'_, T>,
    new: View<'_, T>,
    most: usize,
    same: &mut impl FnMut(&T, &T) -> bool,
) {
    let mut differ = |(old, new): (&T, &T)| !is_one_slot(old, new) && !same(old, new);
    let whole = change.old.clone();
    while !change.is_one_sided() && change.old.start - whole.start < most {
        let [old, new] = [(old, &change.old), (new, &change.new)]
            .map(|(view, range)| view.pages(range.clone()).next_slice().unwrap_or_default());
        let first_difference = zip(old, new).position(&mut differ);
        let equal = first_difference.unwrap_or(old.len().min(new.len()));
        change.old.start += equal;
        change.new.start += equal;
        if first_difference.is_some() {
            break;
        }
    }
    while !change.is_one_sided() && !change.is_one_for_one() && whole.end - change.old.end < most {
        let [old, new] = [(old, &change.old), (new, &change.new)].map(|(view, range)| {
            view.pages(range.clone())
                .next_slice_back()
                .unwrap_or_default()
        });
        let last_difference = zip(old.iter().rev(), new.iter().rev()).position(&mut differ);
        let equal = last_difference.unwrap_or(old.len().min(new.len()));
        change.old.end -= equal;
        change.new.end -= equal;
        if last_difference.is_some() {
            break;
        }
    }
}
