//! Filling the next slot of a block that others are reading.
//!
//! Several lists can share a block, so no list's lock can keep two appenders apart. A flag in the block
//! does that, and whoever sets it holds the *claim*. Nobody waits for a claim: a thread that finds it
//! taken writes somewhere else.

use super::{Block, Header};
use crate::sync::{Ordering, heap, load_quiet};
use std::mem::ManuallyDrop;
use std::ptr;

impl<H: Header<T>, T> Block<H, T> {
    /// The right to append, unless another has it.
    #[inline]
    pub(crate) fn claim(&self) -> Option<Claim<H, T>> {
        const { assert!(H::APPENDS) };
        // Acquire: pairs with the Release in `end_claim`.
        let is_ours = !self.prefix().claimed.swap(true, Ordering::Acquire);
        is_ours.then(|| Claim(self.clone()))
    }

    /// # Safety
    /// The caller must hold the claim.
    #[inline]
    pub(super) unsafe fn end_claim(&self) {
        if heap::may_free() {
            // Release: pairs with the Acquire in `claim`.
            self.prefix().claimed.store(false, Ordering::Release);
        }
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
        let (block, prefix) = (&self.0, self.0.prefix());
        // SAFETY: only the claim's holder stores it, and the claim orders this after the last store.
        let filled = unsafe { load_quiet(&prefix.filled) };
        let position = usize::from(filled);
        if block.front() + position == block.capacity() {
            return None;
        }
        // SAFETY: the slot is inside the allocation, no slice covers it yet, and the claim rules
        // out a second writer.
        unsafe { block.first().add(position).write(element.take()?) };
        prefix.witness.write_slot(position);
        // Release: pairs with the Acquire in `len`.
        prefix.filled.store(filled + 1, Ordering::Release);
        Some(position)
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
