//! The elements that one edit puts in and takes out.

use super::Element;
use crate::scope;
use std::mem;
use std::ops::Range;

/// Carries elements to and from an edit, with no allocation for a single one. Whatever is left
/// in it is dropped outside the list's locks.
pub(crate) struct Exchange<T: Send + 'static> {
    incoming: Incoming<T>,
    outgoing: Outgoing<T>,
}

enum Incoming<T> {
    One(Option<T>),
    Many(std::vec::IntoIter<T>),
}

enum Outgoing<T> {
    Unwanted,
    One(Option<T>),
    Many(Vec<T>),
}

impl<T: Element> Exchange<T> {
    /// Puts in and returns at most one element.
    #[inline]
    pub(crate) fn one(element: Option<T>) -> Self {
        Self {
            incoming: Incoming::One(element),
            outgoing: Outgoing::One(None),
        }
    }

    /// Puts in `elements` and returns what they replace.
    pub(crate) fn many(elements: Vec<T>) -> Self {
        Self {
            incoming: Incoming::Many(elements.into_iter()),
            outgoing: Outgoing::Many(Vec::new()),
        }
    }

    /// Puts in `elements` and drops what they replace.
    pub(crate) fn overwrite(elements: Vec<T>) -> Self {
        Self {
            incoming: Incoming::Many(elements.into_iter()),
            outgoing: Outgoing::Unwanted,
        }
    }

    /// The elements that have yet to go in.
    #[inline]
    pub(crate) fn incoming(&self) -> &[T] {
        match &self.incoming {
            Incoming::One(element) => element.as_slice(),
            Incoming::Many(elements) => elements.as_slice(),
        }
    }

    #[inline]
    pub(crate) fn next_incoming(&mut self) -> T {
        let next = match &mut self.incoming {
            Incoming::One(element) => element.take(),
            Incoming::Many(elements) => elements.next(),
        };
        next.expect("an edit takes no more elements than it was given")
    }

    /// Gives back the elements of an edit that was refused.
    pub(crate) fn take_incoming(&mut self) -> Vec<T> {
        match mem::replace(&mut self.incoming, Incoming::One(None)) {
            Incoming::One(element) => element.into_iter().collect(),
            Incoming::Many(elements) => elements.collect(),
        }
    }

    /// Replaces `range` of `elements` with the next `count` incoming ones.
    pub(super) fn splice(&mut self, elements: &mut Vec<T>, range: Range<usize>, count: usize) {
        if range.len() == count {
            for element in &mut elements[range] {
                let old = mem::replace(element, self.next_incoming());
                self.receive([old]);
            }
            return;
        }
        let start = range.start;
        if !range.is_empty() {
            self.receive(elements.drain(range));
        }
        elements.extend((0..count).map(|_| self.next_incoming()));
        elements[start..].rotate_right(count);
    }

    /// Whether removed elements must be cloned when they cannot be moved.
    #[inline]
    pub(crate) fn wants_removed(&self) -> bool {
        !matches!(self.outgoing, Outgoing::Unwanted | Outgoing::One(Some(_)))
    }

    #[inline]
    pub(crate) fn receive(&mut self, removed: impl IntoIterator<Item = T>) {
        match &mut self.outgoing {
            Outgoing::One(place @ None) => *place = removed.into_iter().next(),
            Outgoing::Many(elements) => elements.extend(removed),
            _ if mem::needs_drop::<T>() => scope::discard_all(removed.into_iter().collect()),
            _ => {}
        }
    }

    /// Runs `edit`, but turns down what it removes if `decline` is set.
    #[inline]
    pub(crate) fn declining(&mut self, decline: bool, edit: impl FnOnce(&mut Self)) {
        let outgoing = decline.then(|| mem::replace(&mut self.outgoing, Outgoing::Unwanted));
        edit(self);
        if let Some(outgoing) = outgoing {
            self.outgoing = outgoing;
        }
    }

    /// Drops the one element received, which turned out to be the wrong one.
    pub(crate) fn forget_received(&mut self) {
        self.take_one().into_iter().for_each(scope::discard);
    }

    /// The element that an exchange made by [`Self::one`] received.
    #[inline]
    pub(crate) fn take_one(&mut self) -> Option<T> {
        match &mut self.outgoing {
            Outgoing::One(element) => element.take(),
            _ => None,
        }
    }

    /// The elements that an exchange made by [`Self::many`] received.
    pub(crate) fn take_many(&mut self) -> Vec<T> {
        match &mut self.outgoing {
            Outgoing::Many(elements) => mem::take(elements),
            _ => Vec::new(),
        }
    }
}

impl<T: Send + 'static> Drop for Exchange<T> {
    #[inline]
    fn drop(&mut self) {
        if !mem::needs_drop::<T>() {
            return;
        }
        match mem::replace(&mut self.incoming, Incoming::One(None)) {
            Incoming::One(Some(element)) => scope::discard(element),
            Incoming::Many(elements) if elements.len() > 0 => scope::discard(elements),
            _ => {}
        }
        match mem::replace(&mut self.outgoing, Outgoing::Unwanted) {
            Outgoing::One(Some(element)) => scope::discard(element),
            Outgoing::Many(elements) => scope::discard_all(elements),
            _ => {}
        }
    }
}
