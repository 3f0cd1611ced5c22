//! Searches by value. A quick one runs on the list, and a long one on a snapshot, with no lock held.

use super::backend::{Backend, read};
use crate::page::Element;
use crate::snapshot::Snapshot;
use crate::store::View;
use std::borrow::Borrow;
use std::hash::Hash;

#[inline]
pub(super) fn index_of<T: Element + PartialEq>(
    list: &(impl Backend<T> + ?Sized),
    value: &T,
) -> Option<usize> {
    search(
        list,
        |view| view.searches_quickly(),
        |view| view.index_of(value),
    )
}

#[inline]
pub(super) fn index_of_borrowed<T, Q>(list: &(impl Backend<T> + ?Sized), value: &Q) -> Option<usize>
where
    T: Element + Borrow<Q>,
    Q: ?Sized + Ord + Hash + Sync,
{
    search(
        list,
        |view| view.is_sorted_or_indexed(),
        |view| view.index_of_borrowed(value),
    )
}

#[inline]
fn search<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    is_quick: impl Fn(View<'_, T>) -> bool,
    find: impl Fn(View<'_, T>) -> Option<usize>,
) -> Option<usize> {
    let quick = read(list, |view| match is_quick(view) {
        true => Ok(find(view)),
        false => Err(Snapshot::of(view)),
    });
    quick.unwrap_or_else(|snapshot| find(snapshot.view()))
}
