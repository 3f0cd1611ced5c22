//! The elements that one edit puts in and takes out.

use super::{Element, RunMut};
use crate::scope;
use std::ops::Range;
use std::vec;

/// Borrows the caller's variables, so that an element is moved once however large it is, and
/// whatever a panic leaves in them is dropped outside the list's locks.
pub(crate) struct Exchange<'a, T> {
    pub(crate) incoming: Incoming<'a, T>,
    pub(crate) removed: Removed<'a, T>,
}

pub(crate) enum Incoming<'a, T> {
    Nothing,
    /// One element, or none.
    One(&'a mut Option<T>),
    Many(&'a mut vec::IntoIter<T>),
}

pub(crate) enum Removed<'a, T> {
    Unwanted,
    One(&'a mut Option<T>),
    Many(&'a mut Vec<T>),
}

impl<'a, T> Exchange<'a, T> {
    #[inline]
    pub(crate) fn new(incoming: Incoming<'a, T>, removed: Removed<'a, T>) -> Self {
        Self { incoming, removed }
    }
}

impl<T> Incoming<'_, T> {
    /// The elements that have yet to go in.
    #[inline]
    pub(crate) fn as_slice(&self) -> &[T] {
        match self {
            Self::Nothing => &[],
            Self::One(element) => element.as_slice(),
            Self::Many(elements) => elements.as_slice(),
        }
    }

    pub(crate) fn reborrow(&mut self) -> Incoming<'_, T> {
        match self {
            Self::Nothing => Incoming::Nothing,
            Self::One(element) => Incoming::One(element),
            Self::Many(elements) => Incoming::Many(elements),
        }
    }

    /// Moves the next `count` to `at`.
    #[inline]
    pub(super) fn insert_into(&mut self, run: &mut RunMut<'_, T>, at: usize, count: usize) {
        match self {
            Self::One(element) if count > 0 => run.insert(at, element),
            Self::Many(elements) => run.insert_many(at, count, elements),
            _ => {}
        }
    }

    /// Offers the next `count` to `take`, one at a time.
    #[inline]
    pub(super) fn give(&mut self, count: usize, mut take: impl FnMut(&mut Option<T>)) {
        match self {
            Self::One(element) if count > 0 => take(element),
            Self::Many(elements) => (0..count).for_each(|_| take(&mut elements.next())),
            _ => {}
        }
    }
}

impl<T: Element> Removed<'_, T> {
    #[inline]
    pub(crate) fn is_wanted(&self) -> bool {
        !matches!(self, Self::Unwanted)
    }

    pub(crate) fn reborrow(&mut self) -> Removed<'_, T> {
        match self {
            Self::Unwanted => Removed::Unwanted,
            Self::One(element) => Removed::One(element),
            Self::Many(elements) => Removed::Many(elements),
        }
    }

    /// Moves the elements at `range` out of `run`.
    #[inline]
    pub(super) fn take_from(&mut self, run: &mut RunMut<'_, T>, range: Range<usize>) {
        match self {
            _ if range.is_empty() => {}
            Self::One(element) => **element = Some(run.remove(range.start)),
            Self::Many(elements) => run.drain_into(range, elements),
            Self::Unwanted => Self::discard(run, range),
        }
    }

    #[inline(never)]
    pub(super) fn discard(run: &mut RunMut<'_, T>, range: Range<usize>) {
        let mut unwanted = Vec::new();
        run.drain_into(range, &mut unwanted);
        scope::discard_all(unwanted);
    }

    /// Takes clones of elements that cannot be moved.
    #[inline]
    pub(crate) fn clone_from(&mut self, slice: &[T]) {
        match self {
            Self::Unwanted => {}
            Self::One(element) => **element = slice.first().cloned(),
            Self::Many(elements) => elements.extend_from_slice(slice),
        }
    }
}
