//! Packs the first bytes of keys into few bits, in a way that keeps their order.
//!
//! Text uses few of a byte's values at each position, or *column*: sixteen in a hexadecimal id, and
//! only one at a timestamp's colon. So each byte is replaced by its rank among those that occur in its
//! column, and the ranks make one number of mixed radix. A digit then holds at least twice as many
//! columns, and far fewer keys tie.

/// The most columns in one digit.
pub(super) const MAX_WIDTH: usize = 32;

/// The bytes that occur in each of the first columns of some keys.
pub(super) struct Alphabets {
    columns: Vec<[bool; 256]>,
    shortest: usize,
    longest: usize,
}

impl Alphabets {
    pub(super) fn new(width: usize) -> Self {
        Self {
            columns: vec![[false; 256]; width],
            shortest: usize::MAX,
            longest: 0,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, key: &[u8]) {
        self.shortest = self.shortest.min(key.len());
        self.longest = self.longest.max(key.len());
        for (column, &byte) in self.columns.iter_mut().zip(key) {
            column[usize::from(byte)] = true;
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.shortest = self.shortest.min(other.shortest);
        self.longest = self.longest.max(other.longest);
        let theirs = other.columns.as_flattened();
        for (ours, theirs) in self.columns.as_flattened_mut().iter_mut().zip(theirs) {
            *ours |= theirs;
        }
    }

    /// The rank of the least byte in `column`. A key that has ended comes before any byte, NUL too.
    fn first_rank(&self, column: usize) -> u64 {
        (column >= self.shortest).into()
    }

    /// How many columns fit in `bits`.
    pub(super) fn width(&self, bits: u32) -> usize {
        let mut room = 1u64 << bits;
        let fits = |(column, occurs): &(usize, &[bool; 256])| {
            let bytes: u16 = occurs.iter().map(|&occurs| u16::from(occurs)).sum();
            room /= self.first_rank(*column) + u64::from(bytes);
            room > 0
        };
        self.columns.iter().enumerate().take_while(fits).count()
    }

    /// The code for as many columns as fit in `bits`. There must be a key.
    pub(super) fn code(&self, bits: u32) -> Code {
        let mut values = vec![[0; 256]; self.width(bits).min(self.longest)];
        let mut unit = 1;
        for (column, values) in values.iter_mut().enumerate().rev() {
            let mut next = self.first_rank(column) * unit;
            for (value, &occurs) in values.iter_mut().zip(&self.columns[column]) {
                *value = next;
                next += u64::from(occurs) * unit;
            }
            unit = next;
        }
        Code { values }
    }
}

/// What each byte in each column adds to a digit.
pub(super) struct Code {
    values: Vec<[u64; 256]>,
}

impl Code {
    pub(super) fn width(&self) -> usize {
        self.values.len()
    }

    /// `key` must be one of those that the alphabets are from.
    #[inline]
    pub(super) fn digit(&self, key: &[u8]) -> u64 {
        let columns = self.values.iter().zip(key);
        (columns.map(|(values, &byte)| values[usize::from(byte)])).sum()
    }
}
