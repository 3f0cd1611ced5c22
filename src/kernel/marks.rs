//! One bit for each element of a slice, which says whether it is kept, and the moves that follow.

#![allow(unsafe_code)]

use crate::tuning::PAGE_LEN;
use std::ops::Range;

const WORD_BITS: usize = u64::BITS as usize;

/// Kept stretches of this mean length are quicker to move whole than element by element.
const LONG_STRETCH: usize = 8;

/// The marks of up to a page of elements. Bits past `len` are clear.
pub(crate) struct Marks {
    words: [u64; PAGE_LEN.div_ceil(WORD_BITS)],
    len: usize,
}

/// A bit from each byte, all of which are 0 or 1.
#[inline]
fn pack(bytes: &[u8; WORD_BITS]) -> u64 {
    // The product has the low bit of byte `n` at bit `56 + n`.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    bytes.chunks_exact(8).rev().fold(0, |word, eight| {
        let eight = u64::from_le_bytes(eight.try_into().expect("a chunk of eight"));
        (word << 8) | (eight.wrapping_mul(GATHER) >> 56)
    })
}

impl Marks {
    /// The marks of `len` elements. `marks_at` gives those of a few positions at a time.
    #[inline]
    pub(crate) fn new<I: Iterator<Item = bool>>(
        len: usize,
        marks_at: impl Fn(Range<usize>) -> I,
    ) -> Self {
        let mut words = [0; PAGE_LEN.div_ceil(WORD_BITS)];
        for start in (0..len).step_by(WORD_BITS) {
            // Bytes first, since that loop vectorizes and one that shifts bits does not.
            let mut bytes = [0; WORD_BITS];
            for (byte, mark) in bytes
                .iter_mut()
                .zip(marks_at(start..len.min(start + WORD_BITS)))
            {
                *byte = u8::from(mark);
            }
            words[start / WORD_BITS] = pack(&bytes);
        }
        Self { words, len }
    }

    #[inline]
    pub(crate) fn kept_count(&self) -> usize {
        (self.words.iter().map(|word| word.count_ones() as usize)).sum()
    }

    /// The positions that are kept, ascending.
    #[inline]
    pub(crate) fn kept(&self) -> impl Iterator<Item = usize> {
        self.positions(0)
    }

    /// The positions that are not kept, ascending.
    #[inline]
    pub(crate) fn lost(&self) -> impl Iterator<Item = usize> {
        self.positions(u64::MAX)
    }

    /// The kept stretches before, between and after the lost positions. Some may be empty.
    #[inline]
    fn stretches(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        (self.lost().chain([self.len])).map(move |end| std::mem::replace(&mut start, end + 1)..end)
    }

    /// The positions below `len` whose bit differs from `flip`'s, ascending.
    #[inline]
    fn positions(&self, flip: u64) -> impl Iterator<Item = usize> {
        let (mut words, mut word, mut word_end) = (self.words.iter(), 0, 0);
        std::iter::from_fn(move || {
            while word == 0 {
                (word, word_end) = (words.next()? ^ flip, word_end + WORD_BITS);
            }
            let position = word_end - WORD_BITS + word.trailing_zeros() as usize;
            word &= word - 1;
            (position < self.len).then_some(position)
        })
    }

    /// Moves the kept elements to the front, in order. The others end up in any order.
    pub(crate) fn compact<T>(&self, elements: &mut [T], scratch: &mut Vec<T>) {
        let kept = self.kept_count();
        if (self.len - kept) * LONG_STRETCH <= kept {
            self.partition(elements, scratch);
        } else {
            (self.kept().enumerate()).for_each(|(to, from)| elements.swap(to, from));
        }
    }

    /// Moves the kept elements to the front and the others behind them, both in order, at one
    /// `memmove` for each stretch. Only the spare capacity of `scratch` is used.
    pub(crate) fn partition<T>(&self, elements: &mut [T], scratch: &mut Vec<T>) {
        assert_eq!(elements.len(), self.len);
        scratch.reserve(self.len);
        let aside = scratch.spare_capacity_mut().as_mut_ptr().cast::<T>();
        let first = elements.as_mut_ptr();
        let (mut kept, mut lost) = (0, 0);
        // SAFETY: the stretches and the one element after each but the last cover `0..len` once, in
        // order. So every element is moved once, to a slot that has been vacated or to `aside`,
        // which has room for all. The `lost` slots left at the end are then filled from `aside`.
        // Nothing in between can panic.
        unsafe {
            for stretch in self.stretches() {
                if lost > 0 {
                    (first.add(stretch.start)).copy_to(first.add(kept), stretch.len());
                }
                kept += stretch.len();
                if stretch.end < self.len {
                    aside.add(lost).write(first.add(stretch.end).read());
                    lost += 1;
                }
            }
            aside.copy_to_nonoverlapping(first.add(kept), lost);
        }
    }
}
