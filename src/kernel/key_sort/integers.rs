//! Integers as keys. A digit is the top bits of a key's distance above the least one.

use super::words::{Layout, in_parts};
use crate::kernel::bucket_sort::Integer;
use crate::kernel::integer_sort;

/// Up to this many keys are quickest to sort by comparison.
const MAX_COMPARED_LEN: usize = 32;

/// Sorts `words`, whose places ascend, by the `keys` at those places. Each round narrows the range
/// of a tie's keys by a digit's bits, so the rounds are few.
pub(crate) fn sort_integers<K: Integer>(words: &mut [u64], layout: Layout, keys: &[&[K]]) {
    let key = |&word: &u64| {
        let (page, offset) = layout.locate(word);
        keys[page][offset]
    };
    if words.len() <= MAX_COMPARED_LEN {
        return words.sort_by_key(key);
    }
    let first = (key(&words[0]), key(&words[0]));
    let widen = |a: (K, K), b: (K, K)| (a.0.min(b.0), a.1.max(b.1));
    let bounds = in_parts(words, &|part| {
        part.iter()
            .map(key)
            .map(|key| (key, key))
            .fold(first, widen)
    });
    let (min, max) = bounds.into_iter().fold(first, widen);
    let shift = (max.bits_above(min)).saturating_sub(layout.digit_bits().min(usize::BITS));
    in_parts(words, &|part| {
        for word in part {
            layout.set_digit(word, (key(word).digits(min, shift) as u64, shift > 0));
        }
    });
    integer_sort::sort(words);
    if shift > 0 {
        layout.in_batches(words, &|batch| {
            (layout.open_ties(batch)).for_each(|tie| sort_integers(tie, layout, keys));
        });
    }
}
