//! Strings of bytes as keys. A digit stands for the first bytes after those that all have in common.

use super::alphabets::{Alphabets, MAX_WIDTH};
use super::{CACHED_KEYS, Keys, MAX_ROUNDS, Places, Sorter, in_parts};
use crate::kernel::integer_sort;
use std::cmp::Ordering;
use std::hint::black_box;

/// How many keys give a first guess at what all of them are like.
const SAMPLES: usize = 64;
/// A tie up to this long is quickest to settle by comparison.
const MAX_COMPARED_LEN: usize = 4;
/// A word of a short tie has its key's index in this many bits, below the key's bytes as they are.
const INDEX_BITS: u32 = 16;
const _: () = assert!(CACHED_KEYS <= 1 << INDEX_BITS);

/// Writes the key of each word. It takes many at once, so that their cache misses overlap.
type Fetch<'a> = &'a (dyn Fn(&[u64], &mut [&'a [u8]]) + Sync);

/// Sorts `words`, which begin as ascending places, by the `key` of each page and offset.
pub(crate) fn sort_text<'a>(
    words: &mut [u64],
    places: Places,
    key: impl Fn(usize, usize) -> &'a [u8] + Sync,
) {
    let fetch: Fetch<'_> = &|words, keys| {
        for (slot, &word) in keys.iter_mut().zip(words) {
            let (page, offset) = places.locate(word);
            *slot = key(page, offset);
        }
    };
    let keys = &Text { fetch, places };
    Sorter { keys, places }.sort(words);
}

struct Text<'a> {
    fetch: Fetch<'a>,
    places: Places,
}

impl<'a> Text<'a> {
    /// The keys of `words` from `depth` on, in the cache.
    fn keys(&self, words: &[u64], depth: usize) -> Vec<&'a [u8]> {
        let mut keys = vec![&[][..]; words.len()];
        (self.fetch)(words, &mut keys);
        keys.iter_mut().for_each(|key| *key = &key[depth..]);
        // A loop this short has many cache misses under way at once.
        black_box((keys.iter()).fold(0, |sum, key| sum ^ key.first().unwrap_or(&0)));
        keys
    }

    /// The alphabets of the `width` columns after `common`, if every key has that at `depth`.
    /// Otherwise, how much of it they all have.
    fn survey(
        &self,
        words: &mut [u64],
        depth: usize,
        common: &[u8],
        width: usize,
    ) -> Result<Alphabets, usize> {
        let parts = in_parts(words, &|part| {
            let (mut alphabets, mut common) = (Alphabets::new(width), common);
            for batch in part.chunks(CACHED_KEYS) {
                for key in self.keys(batch, depth) {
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
        if common_len == common.len() {
            Ok(all)
        } else {
            Err(common_len)
        }
    }
}

impl Keys for Text<'_> {
    fn read_digits(&self, words: &mut [u64], mut depth: usize) -> Option<usize> {
        // Neither the common start nor the columns that fit can be more than in a sample.
        let bits = self.places.digit_bits();
        let sample = words.iter().step_by(words.len().div_ceil(SAMPLES));
        let sample = self.keys(&Vec::from_iter(sample.copied()), depth);
        let mut common = sample.iter().copied().fold(sample[0], common_start);
        let mut alphabets = Alphabets::new(MAX_WIDTH);
        (sample.iter()).for_each(|key| alphabets.add(&key[common.len()..]));
        let mut width = alphabets.width(bits);
        let alphabets = loop {
            match self.survey(words, depth, common, width) {
                Ok(alphabets) => break alphabets,
                Err(common_len) => (depth, common, width) = (depth + common_len, &[], MAX_WIDTH),
            }
        };
        if alphabets.are_all_keys_empty() {
            return None;
        }

        let (code, depth) = (alphabets.code(bits), depth + common.len());
        in_parts(words, &|part| {
            for batch in part.chunks_mut(CACHED_KEYS) {
                for (key, word) in self.keys(batch, depth).into_iter().zip(batch) {
                    (self.places).set_digit(word, code.digit(key), key.len() > code.width());
                }
            }
        });
        Some(depth + code.width())
    }

    fn compare(&self, a: u64, b: u64, depth: usize) -> Ordering {
        let mut keys = [&[][..]; 2];
        (self.fetch)(&[a, b], &mut keys);
        keys[0][depth..].cmp(&keys[1][depth..])
    }

    fn sort_short_ties(&self, ties: Vec<&mut [u64]>, depth: usize) {
        let words = ties.iter().flat_map(|tie| &**tie).copied();
        let words = Vec::from_iter(words);
        let keys = self.keys(&words, depth);
        let mut indices = 0..;
        for tie in ties {
            (tie.iter_mut().zip(&mut indices)).for_each(|(word, index)| *word = index);
            sort_cached(tie, &keys, 0, MAX_ROUNDS);
            tie.iter_mut().for_each(|word| *word = words[index(*word)]);
        }
    }
}

#[inline]
fn index(word: u64) -> usize {
    (word % (1 << INDEX_BITS)) as usize
}

/// Sorts ascending indices into `keys`, which are too few to pay for alphabets.
fn sort_cached(tie: &mut [u64], keys: &[&[u8]], depth: usize, rounds_left: usize) {
    let rest = |&word: &u64| &keys[index(word)][depth..];
    if tie.len() <= MAX_COMPARED_LEN || rounds_left == 0 {
        return tie.sort_by_key(rest);
    }
    let common_len = tie.iter().map(rest).fold(rest(&tie[0]), common_start).len();
    if tie.iter().all(|word| rest(word).len() == common_len) {
        return;
    }
    let depth = depth + common_len;
    for word in tie.iter_mut() {
        let bytes = eight_bytes(keys[index(*word)], depth);
        *word = (bytes >> INDEX_BITS << INDEX_BITS) | index(*word) as u64;
    }
    integer_sort::sort(tie);
    // A key that has ended ties with one that has NULs there, so the depth stays as it is.
    let ties = tie.chunk_by_mut(|a, b| (a ^ b) >> INDEX_BITS == 0);
    for tie in ties.filter(|tie| tie.len() > 1) {
        sort_cached(tie, keys, depth, rounds_left - 1);
    }
}

/// The bytes of `key` from `depth` on as a big-endian number, cut or padded with zeros to eight.
#[inline]
fn eight_bytes(key: &[u8], depth: usize) -> u64 {
    let rest = &key[depth..];
    let bytes = match (rest.first_chunk(), key.last_chunk()) {
        (Some(&bytes), _) => return u64::from_be_bytes(bytes),
        (None, Some(&bytes)) => u64::from_be_bytes(bytes),
        (None, None) => (rest.iter()).fold(0, |bytes, &byte| (bytes << 8) | u64::from(byte)),
    };
    (bytes.checked_shl(8 * (8 - rest.len() as u32))).unwrap_or(0)
}

/// The start that `a` and `b` have in common.
#[inline]
fn common_start<'a>(a: &'a [u8], b: &[u8]) -> &'a [u8] {
    if a.is_empty() || b.starts_with(a) {
        return a;
    }
    &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]
}
