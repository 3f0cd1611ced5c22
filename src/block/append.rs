//! Filling the next slot of a block that others are reading.
//!
//! Lists share blocks, so no list's lock can keep two appenders apart. A flag in the block does: the
//! *claim*. Nobody waits for it. Whoever finds it taken writes somewhere else.

use super::{Block, Header};
use crate::sync::{Ordering, heap, load_quiet};
use std::mem::ManuallyDrop;
use std::ptr;

impl<H: Header<T>, T> Block<H, T> {
    #[inline]
    fn try_claim(&self) -> bool {
        const { assert!(H::APPENDS) };
        // Acquire: pairs with the Release in `end_claim`.
        !self.prefix().claimed.swap(true, Ordering::Acquire)
    }

    /// # Safety
    /// The caller must hold the claim.
    #[inline]
    pub(super) unsafe fn end_claim(&self) {
        if heap::may_free() {
            // Release: pairs with the Acquire in `try_claim`.
            self.prefix().claimed.store(false, Ordering::Release);
        }
    }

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

    /// Moves `element` into the next slot and returns its position. Leaves it if the block is full
    /// or claimed.
    #[inline]
    pub(crate) fn try_append(&self, element: &mut Option<T>) -> Option<usize> {
        self.try_claim().then_some(())?;
        // SAFETY: this has just taken the claim.
        unsafe {
            let position = self.append_claimed(element);
            self.end_claim();
            position
        }
    }

    /// The right to append, unless another has it.
    #[inline]
    pub(crate) fn claim(&self) -> Option<Claim<H, T>> {
        self.try_claim().then(|| Claim(self.clone()))
    }
}

/// A holder that has the claim, and so appends without an atomic read-modify-write.
pub(crate) struct Claim<H: Header<T>, T>(pub(super) Block<H, T>);

impl<H: Header<T>, T> Claim<H, T> {
    #[inline]
    pub(crate) fn block(&self) -> &Block<H, T> {
        &self.0
    }

    /// Moves `element` into the next slot, if there is one, and returns its position.
    #[inline]
    pub(crate) fn append(&mut self, element: &mut Option<T>) -> Option<usize> {
        // SAFETY: this holds the claim until it is dropped.
        unsafe { self.0.append_claimed(element) }
    }

    /// Ends the claim.
    #[inline]
    pub(crate) fn into_block(self) -> Block<H, T> {
        let this = ManuallyDrop::new(self);
        // SAFETY: this holds the claim, and is not dropped once the block has moved out.
        unsafe {
            this.0.end_claim();
            ptr::read(&this.0)
        }
    }
}

impl<H: Header<T>, T> Drop for Claim<H, T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this holds the claim.
        unsafe { self.0.end_claim() };
    }
}
