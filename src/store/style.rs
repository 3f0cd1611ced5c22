//! How an edit treats shared pages, and how much room it reserves.

#![allow(unsafe_code)]

use super::run::Run;
use crate::tuning::{MAX_PIECES, PAGE_LEN};

/// What an edit does to a page that something else can see.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    patches: bool,
}

impl Mode {
    /// Copies the page, once; later edits are in place. Since those cannot be undone, an edit
    /// makes all its clones before its first change.
    pub(crate) const IN_PLACE: Self = Self { patches: false };

    /// Appends to the page's run and patches the page. Edits may clone at any point, so they
    /// are made on a draft that a panic throws away.
    ///
    /// # Safety
    /// A store with this mode and its clones share runs. Edits of any of them, and other
    /// appends to those runs, must never overlap in time.
    pub(crate) unsafe fn patching() -> Self {
        Self { patches: true }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    mode: Mode,
    /// The length that a page reserves room for when it grows at its end.
    pub(super) growth: usize,
    /// An edit in place has begun to change the list, so it must not clone any more.
    pub(super) under_way: bool,
}

impl Style {
    /// For an edit that leaves the list with `len` elements.
    #[inline]
    pub(super) fn new(mode: Mode, chunk_size: usize, len: usize) -> Self {
        Self {
            mode,
            under_way: false,
            growth: chunk_size.min(PAGE_LEN).min(len.saturating_mul(2)),
        }
    }

    #[inline]
    pub(super) fn patches(self) -> bool {
        self.mode.patches
    }

    pub(super) fn without_growth(self) -> Self {
        Self { growth: 0, ..self }
    }

    /// Slots for a page of `len` elements, with spare ones for its patches.
    #[inline]
    pub(super) fn capacity(self, len: usize) -> usize {
        if self.patches() {
            len + MAX_PIECES.min(len / 16 + 2)
        } else {
            len
        }
    }

    /// As `capacity`, for a page that is taking insertions. It gets an eighth to spare: with room
    /// for a whole page, split ones would double the memory that random reads range over.
    #[inline]
    pub(super) fn roomy_capacity(self, len: usize) -> usize {
        self.capacity((len + len / 8 + 4).min(self.growth).max(len))
    }

    #[inline]
    pub(super) fn append<T>(self, run: &Run<T>, element: T) {
        assert!(self.patches());
        // SAFETY: whoever made the patching mode keeps appends to its runs apart.
        unsafe { run.append(element) };
    }
}
