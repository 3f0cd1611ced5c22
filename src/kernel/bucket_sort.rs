//! A radix sort for as many integers as fit in one core's cache.

use super::scan;

/// An integer, seen as its distance above the least one in the input.
pub(crate) trait Integer: Copy + Ord + Send + Sync + 'static {
    /// The low word of `(self - min) >> shift`.
    fn digits(self, min: Self, shift: u32) -> usize;
    /// How many bits `self - min` takes.
    fn bits_above(self, min: Self) -> u32;
    fn plus(self, distance: usize) -> Self;
}

macro_rules! integers {
    ($($ty:ty as $unsigned:ty),+) => {$(
        impl Integer for $ty {
            #[inline(always)]
            fn digits(self, min: Self, shift: u32) -> usize {
                (self.wrapping_sub(min) as $unsigned >> shift) as usize
            }

            fn bits_above(self, min: Self) -> u32 {
                Self::BITS - self.wrapping_sub(min).leading_zeros()
            }

            fn plus(self, distance: usize) -> Self {
                self.wrapping_add(distance as Self)
            }
        }
    )+};
}
integers!(
    u8 as u8,
    u16 as u16,
    u32 as u32,
    u64 as u64,
    u128 as u128,
    usize as usize
);
integers!(
    i8 as u8,
    i16 as u16,
    i32 as u32,
    i64 as u64,
    i128 as u128,
    isize as usize
);

/// Below this, clearing the counters costs more than comparing.
const MIN_RADIX_LEN: usize = 512;
const DIGIT_BITS: u32 = 10;
const DIGITS: usize = 1 << DIGIT_BITS;

/// `keys` must hold fewer than 2^32 integers.
pub(super) fn sort<T: Integer>(keys: &mut [T], scratch: &mut Vec<T>) {
    if keys.len() < MIN_RADIX_LEN {
        keys.sort_unstable();
    } else if !keys.is_sorted() {
        radix_sort(keys, scratch);
    }
}

/// Sorts by the top two digits that differ, then by comparison where those tie. It is separate from
/// `sort` so that a short sort needs no stack space for the counters. A loom model has very little.
fn radix_sort<T: Integer>(keys: &mut [T], scratch: &mut Vec<T>) {
    let (min, max) = scan::bounds(keys, (keys[0], keys[0]));
    let shift = max.bits_above(min).saturating_sub(2 * DIGIT_BITS);
    let prefix = |key: T| key.digits(min, shift);
    let low = |key: T| prefix(key) % DIGITS;
    let high = |key: T| (prefix(key) >> DIGIT_BITS) % DIGITS;

    let (mut lows, mut highs) = ([0; DIGITS], [0; DIGITS]);
    for &key in keys.iter() {
        lows[low(key)] += 1;
        highs[high(key)] += 1;
    }
    counts_to_starts(&mut lows);
    counts_to_starts(&mut highs);
    scratch.resize(keys.len(), min);
    scatter(keys, scratch, &mut lows, low);
    scatter(scratch, keys, &mut highs, high);

    let mut at = 1;
    while let Some(ahead) = first_descent(&keys[at - 1..]) {
        at += ahead;
        let tie = prefix(keys[at]);
        let tied = |key: &&T| prefix(**key) == tie;
        let start = at - keys[..at].iter().rev().take_while(tied).count();
        at += keys[at..].iter().take_while(tied).count();
        keys[start..at].sort_unstable();
    }
}

/// The index of the first key that is greater than the next.
#[inline]
pub(super) fn first_descent<T: Integer>(keys: &[T]) -> Option<usize> {
    const GROUP: usize = 16;
    // With no branch inside a group, the compiler can use vectors.
    let descends = |group: &[T; GROUP + 1]| {
        (0..GROUP).fold(false, |any, at| any | (group[at] > group[at + 1]))
    };
    let mut start = 0;
    while keys[start..]
        .first_chunk()
        .is_some_and(|group| !descends(group))
    {
        start += GROUP;
    }
    let mut pairs = keys[start..].windows(2);
    Some(start + pairs.position(|pair| pair[0] > pair[1])?)
}

/// Writes each key at the cursor of its digit, and advances that cursor.
#[inline(always)]
pub(super) fn scatter<T: Copy>(
    from: &[T],
    to: &mut [T],
    cursors: &mut [u32],
    digit: impl Fn(T) -> usize,
) {
    let mut advance = |key: T| {
        let cursor = &mut cursors[digit(key)];
        std::mem::replace(cursor, *cursor + 1) as usize
    };
    // Loads stall behind a store whose address is not yet known, so four keys load before any stores.
    let fours = from.chunks_exact(4);
    let rest = fours.remainder();
    for four in fours {
        let (a, b, c, d) = (four[0], four[1], four[2], four[3]);
        let slots = (advance(a), advance(b), advance(c), advance(d));
        (to[slots.0], to[slots.1], to[slots.2], to[slots.3]) = (a, b, c, d);
    }
    for &key in rest {
        to[advance(key)] = key;
    }
}

pub(super) fn counts_to_starts(counts: &mut [u32]) {
    let mut start = 0;
    for count in counts {
        start += std::mem::replace(count, start);
    }
}
