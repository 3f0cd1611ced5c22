//! Filling the next slot of a block that others are reading.
//!
//! Lists share blocks, so no lock of one list can keep appenders apart. The block does that itself.

use super::{Block, Header};
use crate::sync::{Ordering, heap, load_quiet, yield_now};

impl<H: Header<T>, T> Block<H, T> {
    #[inline]
    fn try_claim(&self) -> bool {
        const { assert!(H::APPENDS) };
        // Acquire: pairs with the Release in `end_claim`.
        !self.prefix().claimed.swap(true, Ordering::Acquire)
    }

    #[inline]
    fn end_claim(&self) {
        if heap::may_free() {
            // Release: pairs with the Acquire in `try_claim`.
            self.prefix().claimed.store(false, Ordering::Release);
        }
    }

    /// Moves `element` into the next slot, if there is one, and returns its position.
    ///
    /// # Safety
    /// The caller must hold the claim.
    #[inline]
    unsafe fn append_claimed(&self, element: &mut Option<T>) -> Option<usize> {
        let prefix = self.prefix();
        // SAFETY: only the claim's holder stores it, and the claim orders this after the last store.
        let filled = unsafe { load_quiet(&prefix.filled) };
        let position = usize::from(filled);
        if self.front() + position == self.capacity() {
            return None;
        }
        // SAFETY: the slot is inside the allocation, no slice covers it yet, and the claim rules
        // out a second writer.
        unsafe { self.first().add(position).write(element.take()?) };
        prefix.witness.write_slot(position);
        // Release: pairs with the Acquire in `len`.
        prefix.filled.store(filled + 1, Ordering::Release);
        Some(position)
    }

    /// The right to append, for a moment in which none of the user's code runs.
    ///
    /// Waits for any other claim, so the block must be one that never has an [`Appender`].
    #[inline]
    pub(crate) fn claim(&self) -> Claim<'_, H, T> {
        while !self.try_claim() {
            yield_now();
        }
        Claim(self)
    }

    /// The right to append, if nobody has it and the block has exactly `len` elements.
    #[inline]
    pub(crate) fn appender(&self, len: usize) -> Option<Appender<H, T>> {
        let appender = (self.len() == len && self.try_claim()).then(|| Appender(self.clone()))?;
        (self.len() == len).then_some(appender)
    }
}

pub(crate) struct Claim<'a, H: Header<T>, T>(&'a Block<H, T>);

impl<H: Header<T>, T> Claim<'_, H, T> {
    /// Moves `element` into the next slot, if there is one, and returns its position.
    #[inline]
    pub(crate) fn append(&mut self, element: &mut Option<T>) -> Option<usize> {
        // SAFETY: this holds the claim until it is dropped.
        unsafe { self.0.append_claimed(element) }
    }
}

impl<H: Header<T>, T> Drop for Claim<'_, H, T> {
    #[inline]
    fn drop(&mut self) {
        self.0.end_claim();
    }
}

/// A holder that keeps the claim, and so appends without an atomic read-modify-write.
pub(crate) struct Appender<H: Header<T>, T>(Block<H, T>);

impl<H: Header<T>, T> Appender<H, T> {
    #[inline]
    pub(crate) fn block(&self) -> &Block<H, T> {
        &self.0
    }

    /// As [`Claim::append`].
    #[inline]
    pub(crate) fn append(&mut self, element: &mut Option<T>) -> Option<usize> {
        // SAFETY: an appender holds the claim until it is dropped.
        unsafe { self.0.append_claimed(element) }
    }
}

impl<H: Header<T>, T> Drop for Appender<H, T> {
    #[inline]
    fn drop(&mut self) {
        self.0.end_claim();
    }
}
