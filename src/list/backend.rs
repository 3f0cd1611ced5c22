//! The primitives that a backend supplies. Every operation is written once on top of them.

mod wakers;

pub(crate) use wakers::{Ticket, Wakers};

use super::Transaction;
use crate::page::{Editor, Element};
use crate::scope::ListId;
use crate::store::{Order, Store, View};
use std::ops::Range;

/// Seals [`ChunkList`](super::ChunkList).
///
/// Elements come and go in the caller's `Option`s, so that a large one is not copied from frame to
/// frame, and whatever a panic leaves there is dropped outside the locks.
///
/// Every write that may have left a change ends with [`Wakers::wake_all`], even one that panics.
pub(crate) trait Backend<T>: Send + Sync {
    fn backend_status(&self) -> Status;

    fn backend_followed(&self) -> Followed<'_, T>;

    /// Shows the whole list at one instant.
    fn backend_read(&self, look: &mut dyn FnMut(View<'_, T>));

    /// Shuts out other writers, and makes the closure's edits take effect at one instant.
    fn backend_write(&self, edit: &mut dyn FnMut(&mut Transaction<'_, T>));

    /// Frees whatever earlier writes have left to be freed later.
    fn backend_reclaim(&self) {}

    fn backend_get(&self, which: Which) -> Option<T>;

    /// Shows one element, if it is there, with no lock held.
    fn backend_with(&self, index: usize, look: &mut dyn FnMut(&T));

    /// Returns the element's index.
    fn backend_push(&self, onto: Onto, element: &mut Option<T>) -> usize;

    /// Inserts `element` where `place` says, and returns its index.
    fn backend_insert(
        &self,
        element: &mut Option<T>,
        place: &mut dyn FnMut(View<'_, T>, &T) -> Placement<T>,
    ) -> usize;

    /// Fails with the length.
    fn backend_set(
        &self,
        index: usize,
        new: &mut Option<T>,
        old: &mut Option<T>,
    ) -> Result<(), usize>;

    /// May call `next` more than once.
    fn backend_update(&self, index: usize, next: &mut dyn FnMut(&T) -> T) -> Option<T>;
}

/// The index for a new element, and the order that the list is known to be in once it is there.
pub(crate) type Placement<T> = (usize, Option<Order<T>>);

/// What a wait for a change needs of its list.
pub(crate) struct Followed<'a, T> {
    pub(crate) list: &'a dyn Backend<T>,
    pub(crate) id: ListId,
    pub(crate) wakers: &'a Wakers,
}

/// What a list knows of itself without a look at any element.
pub(crate) struct Status {
    pub(super) len: usize,
    pub(super) chunk_size: usize,
    pub(super) chunk_count: usize,
    pub(super) is_sorted: bool,
    pub(super) is_indexed: bool,
}

impl Status {
    #[inline]
    pub(crate) fn of<T>(view: View<'_, T>) -> Self {
        Self {
            len: view.len(),
            chunk_size: view.store.chunk_size,
            chunk_count: view.store.chunk_count(),
            is_sorted: view.store.order.is_some(),
            is_indexed: view.store.hasher.is_some(),
        }
    }
}

/// Lets a primitive that takes `&mut dyn FnMut` run a closure that has a result, which is `None`
/// if it was not called.
macro_rules! call_once {
    ($list:ident.$primitive:ident($($argument:ident,)* ; $closure:ident)) => {{
        let (mut closure, mut result) = (Some($closure), None);
        $list.$primitive($($argument,)* &mut |access| result = closure.take().map(|once| once(access)));
        result
    }};
}

#[inline]
pub(super) fn read<T: Element, R>(
    list: &(impl Backend<T> + ?Sized),
    look: impl FnOnce(View<'_, T>) -> R,
) -> R {
    call_once!(list.backend_read(; look)).expect("a read calls its closure")
}

#[inline]
pub(super) fn with<T: Element, R>(
    list: &(impl Backend<T> + ?Sized),
    index: usize,
    look: impl FnOnce(&T) -> R,
) -> Option<R> {
    call_once!(list.backend_with(index, ; look))
}

#[inline]
pub(super) fn write<T: Element, R>(
    list: &(impl Backend<T> + ?Sized),
    edit: impl FnOnce(&mut Transaction<'_, T>) -> R,
) -> R {
    call_once!(list.backend_write(; edit)).expect("a write calls its closure")
}

/// Runs an edit that may replace every element.
pub(crate) fn rewrite<T: Element, R>(
    list: &(impl Backend<T> + ?Sized),
    edit: impl FnOnce(&mut Store<T>, &mut Editor<T>) -> R,
) -> R {
    write(list, |list| list.rewrite(edit))
}

/// Removes the element that `find` picks.
#[inline]
pub(super) fn remove<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    find: impl FnOnce(View<'_, T>) -> Option<usize>,
) -> Option<T> {
    let mut old = None;
    write(list, |list| {
        if let Some(index) = find(list.view()) {
            list.replace_one(only(index), &mut None, &mut old);
        }
    });
    old
}

/// The chunk that takes a new element at its end.
#[derive(Clone, Copy)]
pub(crate) enum Onto {
    Last,
    FirstWithRoom,
}

impl Onto {
    #[inline]
    pub(crate) fn index<T>(self, view: View<'_, T>) -> usize {
        match self {
            Self::Last => view.len(),
            Self::FirstWithRoom => view.first_gap(),
        }
    }

    /// This compares `element` if the list is sorted.
    #[inline]
    pub(crate) fn place<T>(self, view: View<'_, T>, element: &[T]) -> Placement<T> {
        let index = self.index(view);
        (index, view.order_after(&(index..index), element))
    }
}

/// One element of a list whose length is not known yet.
#[derive(Clone, Copy)]
pub(crate) enum Which {
    Index(usize),
    Last,
}

impl Which {
    /// Its index, if a list of `len` elements has it.
    #[inline]
    pub(crate) fn index(self, len: usize) -> Option<usize> {
        match self {
            Self::Index(index) => (index < len).then_some(index),
            Self::Last => len.checked_sub(1),
        }
    }
}

/// The range that holds `index` alone. For `usize::MAX`, it still ends past every list.
#[inline]
pub(crate) fn only(index: usize) -> Range<usize> {
    index..index.saturating_add(1)
}

/// Whether a list of `len` elements has `range`.
#[inline]
pub(super) fn is_within(range: &Range<usize>, len: usize) -> bool {
    range.start <= range.end && range.end <= len
}
