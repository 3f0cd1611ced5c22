//! The order in which a page shows the slots of its run.

use crate::kernel::halving::count_passing;
use crate::tuning::{MAX_PIECES, PAGE_LEN};
use std::ops::Range;

// A run is copied before it reaches five pages' worth of slots.
const _: () = assert!(5 * PAGE_LEN < u16::MAX as usize);

/// A page's pieces: stretches of positions that map to stretches of slots.
///
/// The last piece is open-ended, so that a push lengthens the page without a new patch.
#[derive(Clone, PartialEq)]
pub(super) struct Patch {
    /// Each piece's first position, ascending from 0. Unused entries are `UNUSED`.
    positions: [u16; MAX_PIECES],
    /// Each piece's first slot.
    slots: [u16; MAX_PIECES],
    count: u16,
}

const UNUSED: u16 = u16::MAX;

impl Patch {
    /// Shows the slots as they lie.
    pub(super) const FLAT: Self = {
        let mut positions = [UNUSED; MAX_PIECES];
        positions[0] = 0;
        Self {
            positions,
            slots: [0; MAX_PIECES],
            count: 1,
        }
    };

    pub(super) fn count(&self) -> usize {
        self.count.into()
    }

    pub(super) fn is_flat(&self) -> bool {
        self.count == 1 && self.slots[0] == 0
    }

    /// The piece that holds `position`.
    #[inline]
    pub(super) fn find(&self, position: usize) -> usize {
        count_passing::<4>(MAX_PIECES - 1, |piece| {
            self.positions[(piece + 1) % MAX_PIECES] <= position as u16
        })
    }

    /// A piece's positions, and its first slot.
    #[inline]
    pub(super) fn piece(&self, piece: usize) -> (Range<usize>, usize) {
        let end = self.positions.get(piece + 1).copied().unwrap_or(UNUSED);
        (
            self.positions[piece].into()..end.into(),
            self.slots[piece].into(),
        )
    }

    #[inline]
    pub(super) fn slot(&self, position: usize) -> usize {
        let (positions, slot) = self.piece(self.find(position));
        slot + position - positions.start
    }

    /// This patch of `len` positions with `range` showing the `added` slots instead, or `None`
    /// if that takes too many pieces. The result must not be empty.
    pub(super) fn splice(
        &self,
        len: usize,
        range: Range<usize>,
        added: Range<usize>,
    ) -> Option<Self> {
        let mut next = self.clone();
        next.count = match range.start {
            0 => 0,
            start => self.find(start - 1) as u16 + 1,
        };
        if !added.is_empty() {
            next.push(range.start, added.start)?;
        }
        if range.end < len {
            let resumed = range.start + added.len();
            let cut = self.find(range.end);
            let (positions, slot) = self.piece(cut);
            next.push(resumed, slot + range.end - positions.start)?;
            let rest = cut + 1..self.count();
            let target = next.count()..next.count() + rest.len();
            next.slots
                .get_mut(target.clone())?
                .copy_from_slice(&self.slots[rest.clone()]);
            for (moved, first) in next.positions[target.clone()]
                .iter_mut()
                .zip(&self.positions[rest])
            {
                *moved = first - range.end as u16 + resumed as u16;
            }
            next.count = target.end as u16;
        }
        if next.count < self.count {
            next.positions[usize::from(next.count)..self.count()].fill(UNUSED);
        }
        Some(next)
    }

    /// Starts a piece, unless the last one leads straight on to `slot`.
    fn push(&mut self, position: usize, slot: usize) -> Option<()> {
        let (count, position, slot) = (self.count(), position as u16, slot as u16);
        if count == 0 || self.slots[count - 1] + (position - self.positions[count - 1]) != slot {
            *self.positions.get_mut(count)? = position;
            self.slots[count] = slot;
            self.count += 1;
        }
        Some(())
    }
}
