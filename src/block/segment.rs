//! Segments: appending to a shared block without giving its other holders the new elements.
//!
//! A segment is a block with no slots of its own. It lies over its *parent's* slots, shows the
//! parent's elements, and owns only those appended after them. It holds the parent, and keeps the
//! parent's claim until it dies. So the segments of one buffer form a chain, only the newest can
//! grow, and the free slots go back to the parent when the newest is dropped.

use super::{Block, Claim, Header, Last};
use crate::sync::{AtomicBool, AtomicU16};
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ptr::NonNull;

/// What makes a block a segment.
pub(crate) struct Segment {
    /// The buffer's first element.
    pub(super) first: NonNull<()>,
    /// The prefix of a block of the same type. The segment owns one of its counts, and its claim.
    parent: Cell<NonNull<()>>,
    /// The parent's length. The segment owns the elements from there on.
    pub(super) inherited: Cell<u16>,
    /// How many segments may follow this one before the chain is shortened again.
    until_shortened: u16,
}

// SAFETY: the pointers stand for a block of the segment's own type, which has the bounds. The cells
// are used only under the claim of the chain's newest segment, or by a segment's last holder.
unsafe impl Send for Segment {}
// SAFETY: as above.
unsafe impl Sync for Segment {}

impl<H: Header<T>, T> Block<H, T> {
    /// The parent of a segment, without a count of its own.
    ///
    /// # Safety
    /// The caller must be one that may use the cells, and must not use the result after the segment
    /// has let go of that parent, unless it has taken over the count.
    pub(super) unsafe fn parent(&self) -> Option<ManuallyDrop<Self>> {
        let prefix = self.header().segment()?.parent.get().cast();
        let slots = PhantomData;
        Some(ManuallyDrop::new(Self { prefix, slots }))
    }
}

impl<H: Header<T>, T> Claim<H, T> {
    /// A claim on a new segment of this block.
    ///
    /// # Safety
    /// [`Header::segment`] of what `header` returns must give its argument.
    pub(crate) unsafe fn into_segment(self, header: impl FnOnce(Segment) -> H) -> Self {
        let until_shortened = match self.0.header().segment() {
            // Waiting as long as the chain is makes the walk amortized O(1).
            Some(segment) if segment.until_shortened == 0 => self.shorten_chain(),
            Some(segment) => segment.until_shortened - 1,
            None => 1,
        };
        let parent = &ManuallyDrop::new(self).0;
        let filled = parent.len() as u16;
        let segment = Segment {
            first: NonNull::new(parent.first().cast()).expect("it is in an allocation"),
            parent: Cell::new(parent.prefix.cast()),
            inherited: Cell::new(filled),
            until_shortened,
        };
        let block = Block::new(header(segment), 0);
        // SAFETY: the block is new, so nothing else refers to it. It now stands for the parent's
        // slots, which the parent's claim keeps for it alone.
        let prefix = unsafe { &mut *block.prefix.as_ptr() };
        (prefix.front, prefix.capacity) = (parent.prefix().front, parent.prefix().capacity);
        (prefix.filled, prefix.claimed) = (AtomicU16::new(filled), AtomicBool::new(true));
        Self(block)
    }

    /// Merges into its child each segment that only the child holds. Returns how many are left.
    fn shorten_chain(&self) -> u16 {
        let (mut child, mut left) = (ManuallyDrop::new(Block { ..self.0 }), 1_u16);
        // SAFETY: this holds the newest segment and its claim, so the chain is alive and its cells
        // are this thread's. A parent with one holder is out of every other thread's reach, and the
        // child takes over all that it owned before it is freed.
        unsafe {
            while let Some(parent) = child.parent() {
                let (Some(kept), Some(merged)) =
                    (child.header().segment(), parent.header().segment())
                else {
                    break;
                };
                if parent.is_unique() {
                    kept.parent.set(merged.parent.get());
                    kept.inherited.set(merged.inherited.get());
                    parent.free();
                } else {
                    (child, left) = (parent, left.saturating_add(1));
                }
            }
        }
        left
    }
}

/// The count and the claim that a dead segment had on its parent.
pub(super) struct Parent<H: Header<T>, T>(pub(super) Option<ManuallyDrop<Block<H, T>>>);

impl<H: Header<T>, T> Drop for Parent<H, T> {
    /// A loop, since a chain can be as long as a block.
    fn drop(&mut self) {
        while let Some(parent) = self.0.take() {
            // SAFETY: the segment held the claim, and has dropped what it put in the slots.
            unsafe { parent.end_claim() };
            if parent.let_go() {
                // If an element's destructor panics, `rest` still releases the older segments.
                let mut rest = Self(None);
                // SAFETY: that was the last holder, and it is not used again.
                unsafe { Last::destroy(&parent, &mut rest) };
                mem::swap(self, &mut rest);
            }
        }
    }
}
