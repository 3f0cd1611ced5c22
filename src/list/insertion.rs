//! Insertions that look at the list first.
//!
//! The new elements wait outside the write, so that none is dropped under the lock.

use super::backend::{Backend, write};
use crate::error::OutOfBounds;
use crate::page::{Element, Exchange, Incoming, Removed};
use std::ops::Range;

#[inline]
pub(super) fn at<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    index: usize,
    new: &mut Option<T>,
) -> Result<(), OutOfBounds<T>> {
    let len = write(list, |list| {
        if index <= list.len() {
            list.exchange(index..index, new, &mut None);
        }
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
    write(list, |list| {
        let (view, value) = (list.view(), &new.as_slice()[0]);
        let (index, _) = view.rank(value, |element| element.cmp(value).is_le());
        let order = match view.len() {
            0 => Some(T::cmp as _),
            _ => view.store.order,
        };
        let exchange = &mut Exchange::new(Incoming::One(new), Removed::Unwanted);
        list.replace_in(order, index..index, exchange);
        index
    })
}

/// Inserts after the elements for which `goes_before(element, new)` holds, which must come first.
pub(super) fn at_partition_point<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    new: &mut Option<T>,
    mut goes_before: impl FnMut(&T, &T) -> bool,
) -> usize {
    list.backend_insert(new, &mut |view, value| {
        // Elements often arrive in order, as in a log.
        match view.len().checked_sub(1) {
            Some(last) if goes_before(view.at(last), value) => view.len(),
            _ => view.partition(|element| goes_before(element, value)).0,
        }
    })
}

pub(super) fn if_absent<T: Element + PartialEq>(
    list: &(impl Backend<T> + ?Sized),
    new: &mut Option<T>,
) -> Result<usize, T> {
    let index = write(list, |list| {
        let len = list.len();
        if list.index_of(&new.as_slice()[0]).is_none() {
            list.exchange(len..len, new, &mut None);
        }
        len
    });
    new.take().map_or(Ok(index), Err)
}

pub(super) fn batch<T: Element>(list: &(impl Backend<T> + ?Sized), values: Vec<T>) -> Range<usize> {
    let new = &mut values.into_iter();
    write(list, |list| {
        let len = list.len();
        let exchange = &mut Exchange::new(Incoming::Many(new), Removed::Unwanted);
        list.replace(len..len, exchange);
        len..list.len()
    })
}
