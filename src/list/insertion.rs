//! Insertions that look at the list first.
//!
//! The new elements wait outside the write, so that none is dropped under the lock.

use super::backend::{Backend, write};
use crate::error::OutOfBounds;
use crate::page::Element;
use std::slice;

#[inline]
pub(super) fn at<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    index: usize,
    new: &mut Option<T>,
) -> Result<(), OutOfBounds<T>> {
    let len = write(list, |list| {
        list.replace_one(index..index, new, &mut None);
        list.len()
    });
    match new.take() {
        Some(refused) => Err(OutOfBounds::at_index(index, len, refused)),
        None => Ok(()),
    }
}

/// Inserts by `Ord`, and begins the sorted state in an empty list.
pub(super) fn sorted<T: Element + Ord>(
    list: &(impl Backend<T> + ?Sized),
    new: &mut Option<T>,
) -> usize {
    list.backend_insert(new, &mut |view, value| {
        let index = view.insertion_point(|element| element.cmp(value).is_le());
        match view.len() {
            0 => (index, Some(T::cmp)),
            _ => (index, view.store.order),
        }
    })
}

/// Inserts after the elements for which `goes_before(element, new)` holds, which must come first.
pub(super) fn at_partition_point<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    new: &mut Option<T>,
    mut goes_before: impl FnMut(&T, &T) -> bool,
) -> usize {
    list.backend_insert(new, &mut |view, value| {
        let index = view.insertion_point(|element| goes_before(element, value));
        (
            index,
            view.order_after(&(index..index), slice::from_ref(value)),
        )
    })
}

pub(super) fn if_absent<T: Element + PartialEq>(
    list: &(impl Backend<T> + ?Sized),
    new: &mut Option<T>,
) -> Result<usize, T> {
    let index = write(list, |list| {
        let len = list.len();
        if list.index_of(&new.as_slice()[0]).is_none() {
            list.replace_one(len..len, new, &mut None);
        }
        len
    });
    new.take().map_or(Ok(index), Err)
}
