//! Reading a table as the stretches of slots that it shows in a row.

use super::Table;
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
