//! The layout of a word, and the steps that a round takes for any kind of key.

use crate::kernel::parallel;
use crate::tuning::TASK_LEN;
use std::ops::Range;

/// The keys of this many words stay in the L2 cache while their ties are sorted.
pub(super) const CACHED_KEYS: usize = TASK_LEN / 4;
/// The words in one task of a pass over their keys.
const PASS_LEN: usize = 4 * TASK_LEN;
/// A tie longer than this gets all the threads.
const LONG_TIE: usize = 16 * TASK_LEN;

/// From its highest bit down, a word holds a *digit* that compares as the start of its key does, a
/// bit that is set if the key goes on beyond that start, and the key's *place*: the number
/// of its page, and then its offset there. Words with equal digits therefore sort by place, which
/// makes the sort stable.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    offset_bits: u32,
    place_bits: u32,
}

impl Layout {
    /// For pages with the lengths `lens`.
    pub(crate) fn new(lens: &[usize]) -> Self {
        let bits_below = |end: usize| end.next_power_of_two().ilog2();
        let offset_bits = bits_below(lens.iter().copied().max().unwrap_or(0));
        let place_bits = offset_bits + bits_below(lens.len());
        // No memory holds so many pages. It leaves a digit room for a byte and the end of a key.
        assert!(place_bits <= 52, "capacity overflow");
        Self {
            offset_bits,
            place_bits,
        }
    }

    /// The places in each of the pages with the lengths `lens`, ascending.
    pub(crate) fn places(self, lens: &[usize]) -> impl Iterator<Item = Range<u64>> {
        let starts = (0..).map(move |page: u64| page << self.offset_bits);
        (starts.zip(lens)).map(|(start, &len)| start..start + len as u64)
    }

    #[inline]
    fn place(self, word: u64) -> u64 {
        word % (1 << self.place_bits)
    }

    /// The page and the offset.
    #[inline]
    pub(crate) fn locate(self, word: u64) -> (usize, usize) {
        let page = self.place(word) >> self.offset_bits;
        (page as usize, (word % (1 << self.offset_bits)) as usize)
    }

    #[inline]
    pub(super) fn digit_bits(self) -> u32 {
        u64::BITS - 1 - self.place_bits
    }

    #[inline]
    pub(super) fn digit(self, word: u64) -> u64 {
        word >> (self.place_bits + 1)
    }

    /// Keeps the place of `word`, whatever `digit` is.
    #[inline]
    pub(super) fn set_digit(self, word: &mut u64, (digit, goes_on): (u64, bool)) {
        let above = (digit << 1) | u64::from(goes_on);
        *word = (above << self.place_bits) | self.place(*word);
    }

    #[inline]
    fn are_tied(self, a: u64, b: u64) -> bool {
        (a ^ b) >> self.place_bits == 0
    }

    /// The ties in sorted `words` that need another round, because their keys go on.
    #[inline]
    pub(super) fn open_ties(self, words: &mut [u64]) -> impl Iterator<Item = &mut [u64]> {
        let ties = words.chunk_by_mut(move |&a, &b| self.are_tied(a, b));
        ties.filter(move |tie| tie.len() > 1 && (tie[0] >> self.place_bits) % 2 == 1)
    }

    /// Cuts sorted `words` between ties, and runs `task` on each batch, in parallel if they are many.
    /// A batch has `CACHED_KEYS` words, and the rest of its last tie.
    pub(super) fn in_batches(self, mut words: &mut [u64], task: &(dyn Fn(&mut [u64]) + Sync)) {
        let threads = parallel::threads_for(words.len(), TASK_LEN);
        let mut batches = Vec::new();
        while let Some(&last) = words.get(CACHED_KEYS - 1) {
            let len = words.partition_point(|&word| word < last || self.are_tied(word, last));
            let batch;
            (batch, words) = words.split_at_mut(len);
            match len {
                ..=LONG_TIE => batches.push(batch),
                _ => task(batch),
            }
        }
        parallel::map(threads, batches, task);
        task(words);
    }
}

/// Runs `task` on each part of `words`, in parallel if they are many.
pub(super) fn in_parts<R: Send>(
    words: &mut [u64],
    task: &(dyn Fn(&mut [u64]) -> R + Sync),
) -> Vec<R> {
    let threads = parallel::threads_for(words.len(), TASK_LEN);
    parallel::map(threads, words.chunks_mut(PASS_LEN).collect(), task)
}
