//! Reading a table as the stretches of slots that it shows in a row, or that another shows too.

use super::{IN_LOG, Table};
use std::iter;
use std::ops::Range;

impl<T> Table<T> {
    #[inline]
    pub(crate) fn first_slice(&self, positions: Range<usize>) -> &[T] {
        let entries = self.entries(positions);
        &self.slots_from(entries[0])[..consecutive(&entries)]
    }

    pub(crate) fn last_slice(&self, positions: Range<usize>) -> &[T] {
        let entries = self.entries(positions);
        let pairs = entries.windows(2).rev();
        let len = 1 + pairs.take_while(|pair| pair[0] + 1 == pair[1]).count();
        &self.slots_from(entries[entries.len() - len])[..len]
    }

    /// How many of `positions`, from the first, show the same slots as `theirs` do in `other`. The
    /// two ranges must be equally long.
    pub(crate) fn shared_prefix(
        &self,
        positions: Range<usize>,
        other: &Self,
        theirs: Range<usize>,
    ) -> usize {
        let Some(mask) = self.unshared_mask(other) else {
            return 0;
        };
        let (ours, theirs) = (self.entries(positions), other.entries(theirs));
        let groups = iter::zip(ours.chunks_exact(GROUP), theirs.chunks_exact(GROUP));
        let len = GROUP * groups.take_while(|(a, b)| agree(a, b, mask)).count();
        let rest = iter::zip(&ours[len..], &theirs[len..]);
        len + rest.take_while(|&(&a, &b)| agree(&[a], &[b], mask)).count()
    }

    /// The bits that mark an entry which names different slots in the two tables, or `None` if all
    /// do. The address of a zero-sized element tells nothing.
    fn unshared_mask(&self, other: &Self) -> Option<u16> {
        let (ours, theirs) = (self.header().origins, other.header().origins);
        let mask = if ours.log == theirs.log { 0 } else { IN_LOG };
        (size_of::<T>() != 0 && ours.base == theirs.base).then_some(mask)
    }
}

/// The entries that are compared at once.
const GROUP: usize = 32;

/// Whether the entries are equal, and none has a bit of `mask`. It has no branch, so it vectorizes.
#[inline]
fn agree(ours: &[u16], theirs: &[u16], mask: u16) -> bool {
    iter::zip(ours, theirs).fold(0, |bits, (a, b)| bits | (a ^ b) | (a & mask)) == 0
}

/// How many of `entries`, from the first, count up by one.
#[inline]
fn consecutive(entries: &[u16]) -> usize {
    const EACH: u64 = 0x0001_0001_0001_0001;
    let mut expected = u64::from(entries[0]) * EACH + 0x0003_0002_0001_0000;
    let mut count = 0;
    for four in entries.chunks_exact(4) {
        let packed =
            (four.iter().rev()).fold(0, |packed, &entry| (packed << 16) | u64::from(entry));
        if packed != expected {
            return count + (packed ^ expected).trailing_zeros() as usize / 16;
        }
        (count, expected) = (count + 4, expected + 4 * EACH);
    }
    let rest = entries[count..].iter().zip(expected as u16..);
    count
        + rest
            .take_while(|&(&entry, expected)| entry == expected)
            .count()
}
