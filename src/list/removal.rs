//! Removals that look at the list first.
//!
//! The removed elements go to variables outside the write, so that none is dropped under the lock.

use super::backend::{Backend, Which, remove, write};
use super::{ChunkList, ChunkListExt};
use crate::page::{Element, Removed};

/// Removes `which` if it passes `test`.
#[inline]
pub(super) fn one_if<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    which: Which,
    test: impl FnOnce(&T) -> bool,
) -> Option<T> {
    // `test` may own an element, which must not be dropped under the lock if the list is empty.
    let mut test = Some(test);
    remove(list, |view| {
        let index = which.index(view.len())?;
        test.take()?(view.at(index)).then_some(index)
    })
}

/// Removes the element at `index`, and puts the last one in its place.
pub(super) fn swapping<T: Element>(list: &(impl ChunkList<T> + ?Sized), index: usize) -> Option<T> {
    let (mut last, mut old) = (None, None);
    // A transaction, so that a panic in the second edit undoes the first.
    list.transaction(|list| {
        let len = list.len();
        if index < len {
            list.replace_one(len - 1..len, &mut None, &mut last);
            // This does nothing if `index` was the last.
            list.replace_one(index..index + 1, &mut last, &mut old);
        }
    });
    old.or(last)
}

/// Removes every element that equals `value`, and returns how many went.
pub(super) fn all_equal<T: Element + PartialEq>(
    list: &(impl Backend<T> + ?Sized),
    value: &T,
) -> usize {
    write(list, |list| {
        let view = list.view();
        if let Some(order) = view.store.order {
            let (equals, survivors) = view.equals_in_order(value, order);
            let removed = equals.len() - survivors.len();
            if removed > 0 {
                list.replace_many(equals, survivors.into_vec(), Removed::Unwanted);
            }
            return removed;
        }
        // Past this many, one pass over the list costs less than an edit for each.
        let Some(matches) = view.indexed_matches(value, view.len() / 256 + 1) else {
            return list.rewrite(|store, editor| store.remove_all(value, editor));
        };
        if !matches.is_empty() {
            let removals = Vec::from_iter(matches.iter().map(|&index| (index..index + 1, 0)));
            list.edit_store(|store, editor| store.splice_each(&removals, Vec::new(), editor));
        }
        matches.len()
    })
}
