//! Strings of bytes as keys. A digit holds either the first bytes after those that all the keys share,
//! which suits ids and timestamps, or where its key first differs from a pivot, which suits paths.

use super::alphabets::{Alphabets, MAX_WIDTH};
use super::pivot::{Pivot, common_len};
use super::words::{CACHED_KEYS, Layout, in_parts};
use crate::kernel::{integer_sort, merge_sort};
use std::collections::BTreeSet;
use std::hint::black_box;

/// How many keys give a first guess at what all of them are like.
const SAMPLES: usize = 64;
/// A tie up to this long is quickest to sort by comparison.
const MAX_COMPARED_LEN: usize = 4;
/// A tie that outlasts this many rounds is sorted by comparison, which bounds the worst case.
const MAX_ROUNDS: usize = 12;

/// Gives the key of a word.
type KeyOf<'a> = &'a (dyn Fn(u64) -> &'a [u8] + Sync);

/// Sorts `words`, whose places ascend, by their keys.
pub(crate) fn sort_text(words: &mut [u64], layout: Layout, key: KeyOf<'_>) {
    Text { layout, key }.sort(words, 0, MAX_ROUNDS);
}

/// In its methods, the keys of `words` agree on their first `depth` bytes, which are skipped.
struct Text<'a> {
    layout: Layout,
    key: KeyOf<'a>,
}

impl<'a> Text<'a> {
    fn sort(&self, words: &mut [u64], depth: usize, rounds_left: usize) {
        let (layout, rest) = (self.layout, |&word: &u64| &(self.key)(word)[depth..]);
        if words.len() <= MAX_COMPARED_LEN {
            return words.sort_by_key(rest);
        } else if rounds_left == 0 {
            return merge_sort::sort_by(words, &|a, b| rest(a).cmp(rest(b)));
        }
        let sample = words.iter().step_by(words.len().div_ceil(SAMPLES));
        let pivot = Pivot::among(sample.clone().map(rest), layout.digit_bits());
        let depth_by_pivot = |word| depth + pivot.shared_len(layout.digit(word));
        if words.len() <= CACHED_KEYS {
            // So few keys would not pay for their alphabets, and are in the cache already.
            for word in words.iter_mut() {
                layout.set_digit(word, pivot.digit(rest(word)));
            }
            integer_sort::sort(words);
            for tie in layout.open_ties(words) {
                self.sort(tie, depth_by_pivot(tie[0]), rounds_left - 1);
            }
            return;
        }

        // The sample bounds how much all the keys share, and how many of their columns fit a digit.
        let sample = self.load_keys(sample, depth);
        let common = sample.iter().copied().fold(sample[0], common_start);
        let mut alphabets = Alphabets::new(MAX_WIDTH);
        (sample.iter()).for_each(|key| alphabets.add(&key[common.len()..]));
        let width = alphabets.width(layout.digit_bits());

        let by_pivot = sample.iter().map(|key| pivot.digit(key));
        let by_columns =
            (sample.iter()).map(|key| &key[common.len()..key.len().min(common.len() + width)]);
        if count_distinct(by_pivot) > count_distinct(by_columns) {
            self.set_digits(words, depth, |key| pivot.digit(key));
            self.sort_by_digits(words, &depth_by_pivot, rounds_left);
        } else {
            let (alphabets, depth) = self.survey(words, depth, common, width);
            let code = alphabets.code(layout.digit_bits());
            self.set_digits(words, depth, |key| {
                (code.digit(key), key.len() > code.width())
            });
            self.sort_by_digits(words, &|_| depth + code.width(), rounds_left);
        }
    }

    /// Sorts `words` as they are, and then each tie from the depth that one of its words gives.
    fn sort_by_digits(
        &self,
        words: &mut [u64],
        depth_of: &(dyn Fn(u64) -> usize + Sync),
        rounds_left: usize,
    ) {
        integer_sort::sort(words);
        self.layout.in_batches(words, &|batch| {
            let ties = self.layout.open_ties(batch);
            let short_ties = ties.filter(|tie| tie.len() <= CACHED_KEYS);
            self.load_keys(short_ties.flat_map(|tie| &*tie), 0);
            for tie in self.layout.open_ties(batch) {
                self.sort(tie, depth_of(tie[0]), rounds_left - 1);
            }
        });
    }

    /// Returns the keys of `words`, and brings them into the cache.
    fn load_keys<'w>(&self, words: impl Iterator<Item = &'w u64>, depth: usize) -> Vec<&'a [u8]> {
        let keys = Vec::from_iter(words.map(|&word| &(self.key)(word)[depth..]));
        // A loop this short has many cache misses under way at once.
        black_box((keys.iter()).fold(0, |sum, key| sum ^ key.first().unwrap_or(&0)));
        keys
    }

    /// The alphabets of the `width` columns that follow `common`, and the depth of the first column.
    /// If some key lacks `common`, the columns follow the part of it that all the keys have.
    fn survey(
        &self,
        words: &mut [u64],
        depth: usize,
        common: &[u8],
        width: usize,
    ) -> (Alphabets, usize) {
        let parts = in_parts(words, &|part| {
            let (mut alphabets, mut common) = (Alphabets::new(width), common);
            for batch in part.chunks(CACHED_KEYS) {
                for key in self.load_keys(batch.iter(), depth) {
                    common = common_start(common, key);
                    alphabets.add(&key[common.len()..]);
                }
            }
            (alphabets, common.len())
        });
        let (mut all, mut common_len) = (Alphabets::new(width), common.len());
        for (alphabets, len) in parts {
            all.merge(&alphabets);
            common_len = common_len.min(len);
        }
        if common_len < common.len() {
            return self.survey(words, depth + common_len, &[], MAX_WIDTH);
        }
        (all, depth + common_len)
    }

    /// Gives each word the `digit` of its key, which also says whether the key goes on.
    fn set_digits(
        &self,
        words: &mut [u64],
        depth: usize,
        digit: impl Fn(&[u8]) -> (u64, bool) + Sync,
    ) {
        in_parts(words, &|part| {
            for batch in part.chunks_mut(CACHED_KEYS) {
                for (key, word) in self.load_keys(batch.iter(), depth).into_iter().zip(batch) {
                    self.layout.set_digit(word, digit(key));
                }
            }
        });
    }
}

fn count_distinct<V: Ord>(values: impl Iterator<Item = V>) -> usize {
    values.collect::<BTreeSet<_>>().len()
}

/// The start that `a` and `b` have in common.
#[inline]
fn common_start<'a>(a: &'a [u8], b: &[u8]) -> &'a [u8] {
    &a[..common_len(a, b)]
}
