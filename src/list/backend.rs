//! The few primitives that a backend supplies. Every operation is written once on top of them.

use crate::store::{Element, Exchange, Store, View};
use std::ops::Range;

/// Seals [`ChunkList`](super::ChunkList). Each method calls its closure exactly once, but for
/// `backend_update`, which may retry.
pub(crate) trait Backend<T: Element>: Send + Sync {
    /// Shows the list at one instant to a brief closure that runs none of the user's code.
    fn backend_glance(&self, look: &mut dyn FnMut(View<'_, T>));

    /// As `backend_glance`, but the closure may call the elements' `Clone`, `Ord` and `PartialEq`.
    fn backend_inspect(&self, look: &mut dyn FnMut(View<'_, T>));

    /// Shuts out other writers, and makes the closure's one edit take effect at one instant.
    fn backend_write(&self, edit: &mut dyn FnMut(&mut dyn Writer<T>));

    /// Splices at most one element in and one out. If `target` is out of bounds, returns the length.
    fn backend_edit(&self, target: Target, exchange: &mut Exchange<T>) -> Result<(), usize>;

    /// Puts `element` at the end of a chunk, and returns its index.
    fn backend_push(&self, onto: Onto, element: T) -> usize;

    /// A `set` that needs only to exchange two elements, or else hands `element` back.
    #[inline]
    fn backend_quick_set(&self, _index: usize, element: T) -> Result<T, T> {
        Err(element)
    }

    fn backend_get(&self, index: usize) -> Option<T>;

    fn backend_update(&self, index: usize, next: &mut dyn FnMut(&T) -> T) -> Option<T>;
}

/// Access to a list that no other thread is changing.
pub(crate) trait Writer<T: Element> {
    fn view(&self) -> View<'_, T>;

    /// As [`Store::splice`].
    fn splice(&mut self, range: Range<usize>, exchange: &mut Exchange<T>);

    /// The store, for any other edit, which replaces about `touched` elements.
    fn store(&mut self, touched: usize) -> &mut Store<T>;

    /// Lets go of every element that the list no longer shows.
    fn reclaim(&mut self);
}

/// Lets a primitive that takes `&mut dyn FnMut` run a closure that has a result.
macro_rules! call_once {
    ($list:ident.$primitive:ident($closure:ident)) => {{
        let (mut closure, mut result) = (Some($closure), None);
        $list.$primitive(&mut |access| result = closure.take().map(|once| once(access)));
        result.expect("a primitive calls its closure once")
    }};
}

#[inline]
pub(super) fn glance<T: Element, R>(
    list: &(impl Backend<T> + ?Sized),
    look: impl FnOnce(View<'_, T>) -> R,
) -> R {
    call_once!(list.backend_glance(look))
}

#[inline]
pub(super) fn inspect<T: Element, R>(
    list: &(impl Backend<T> + ?Sized),
    look: impl FnOnce(View<'_, T>) -> R,
) -> R {
    call_once!(list.backend_inspect(look))
}

#[inline]
pub(super) fn write<T: Element, R>(
    list: &(impl Backend<T> + ?Sized),
    edit: impl FnOnce(&mut dyn Writer<T>) -> R,
) -> R {
    call_once!(list.backend_write(edit))
}

/// Runs an edit that may replace every element.
pub(super) fn rewrite<T: Element, R>(
    list: &(impl Backend<T> + ?Sized),
    edit: impl FnOnce(&mut Store<T>) -> R,
) -> R {
    write(list, |writer| edit(writer.store(writer.view().len())))
}

/// Puts `element`, if any, in place of `target`, and returns what was there.
#[inline]
pub(super) fn edit<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    target: Target,
    element: Option<T>,
) -> Result<Option<T>, (usize, Exchange<T>)> {
    let mut exchange = Exchange::one(element);
    match list.backend_edit(target, &mut exchange) {
        Ok(()) => Ok(exchange.take_one()),
        Err(len) => Err((len, exchange)),
    }
}

/// The chunk that takes a new element at its end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Onto {
    Last,
    FirstWithRoom,
}

impl Onto {
    /// True only if the element goes to the end of the list. A packed list has no earlier gap.
    #[inline]
    pub(crate) fn is_plainly_last<T>(self, view: View<'_, T>) -> bool {
        self == Self::Last || view.store.chunks.packed
    }

    pub(crate) fn index<T>(self, view: View<'_, T>) -> usize {
        if self.is_plainly_last(view) {
            view.len()
        } else {
            view.first_gap()
        }
    }
}

/// Where an edit of one element falls.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// The gap before this index.
    Gap(usize),
    Element(usize),
    Last,
}

impl Target {
    /// The range that it replaces in a list of `len` elements, or else `len`.
    #[inline]
    pub(crate) fn range(self, len: usize) -> Result<Range<usize>, usize> {
        match self {
            Self::Gap(index) if index <= len => Ok(index..index),
            Self::Element(index) if index < len => Ok(index..index + 1),
            Self::Last if len > 0 => Ok(len - 1..len),
            _ => Err(len),
        }
    }
}
