//! A Bloom filter over the elements under one link.
//!
//! A hash sets four bits in each of two words, so a probe mostly ends at its first load. Bits are
//! only ever set, so the versions of one list can share a filter while it gains more. A filter that a
//! snapshot or another list may hold is copied first, or their searches would pay for those bits.
//!
//! Every access is Relaxed: an element's bits are set before the element is published, and
//! whatever makes it visible to a reader does the same for them.

use super::Generation;
use crate::block::{Block, Header};
use crate::sync::{Arc, AtomicUsize, Ordering};

/// Gives about 0.05% false positives, and 0.5% by the time that the filter is stale.
const BITS_PER_ELEMENT: usize = 18;

struct Load {
    built_for: usize,
    /// Elements added since. Racing writers may miss a few.
    added: AtomicUsize,
    generation: Option<Arc<Generation>>,
}

impl Header<AtomicUsize> for Load {}

#[derive(Clone)]
pub(crate) struct Filter(Block<Load, AtomicUsize>);

/// Where a hash lies in any filter: for each word, its place as a fraction of 2^32, and its bits.
#[derive(Clone, Copy)]
pub(crate) struct Probe([(u32, usize); 2]);

impl Probe {
    #[inline]
    pub(crate) fn new(hash: u64) -> Self {
        let word = |hash: u64| {
            let bit = |nth: u32| 1_usize.wrapping_shl((hash >> (6 * nth)) as u32);
            ((hash >> 32) as u32, bit(0) | bit(1) | bit(2) | bit(3))
        };
        // The golden ratio spreads every bit of the hash over the high half of the product.
        let second = hash.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self([word(hash), word(second ^ (second >> 24))])
    }

    #[inline]
    fn places(self, words: usize) -> [(usize, usize); 2] {
        let place =
            |(fraction, bits)| (((u64::from(fraction) * words as u64) >> 32) as usize, bits);
        [place(self.0[0]), place(self.0[1])]
    }
}

impl Filter {
    pub(crate) fn new(hashes: &[u64], generation: Option<Arc<Generation>>) -> Self {
        let mut words = vec![0; (hashes.len() * BITS_PER_ELEMENT).div_ceil(usize::BITS as usize)];
        for &hash in hashes {
            for (word, bits) in Probe::new(hash).places(words.len()) {
                words[word] |= bits;
            }
        }
        let (built_for, added) = (hashes.len(), AtomicUsize::new(0));
        let mut block = Block::new(
            Load {
                built_for,
                added,
                generation,
            },
            words.len(),
        );
        (block.edit()).extend_with(words.len(), |word| AtomicUsize::new(words[word]));
        Self(block)
    }

    #[inline]
    pub(crate) fn may_hold(&self, probe: Probe) -> bool {
        let words = self.0.as_slice();
        let is_set =
            |(word, bits): (usize, usize)| words[word].load(Ordering::Relaxed) & bits == bits;
        let [first, second] = probe.places(words.len());
        is_set(first) && is_set(second)
    }

    /// A filter of its own with the same bits.
    pub(crate) fn copy(&self, generation: Option<Arc<Generation>>) -> Self {
        let copy = |word: &AtomicUsize| AtomicUsize::new(word.load(Ordering::Relaxed));
        let (words, load) = (self.0.as_slice(), self.0.header());
        let (built_for, added) = (load.built_for, copy(&load.added));
        let mut block = Block::new(
            Load {
                built_for,
                added,
                generation,
            },
            words.len(),
        );
        (block.edit()).extend_with(words.len(), |word| copy(&words[word]));
        Self(block)
    }

    #[inline]
    pub(crate) fn is_unique(&self) -> bool {
        self.0.is_unique()
    }

    #[inline]
    pub(crate) fn is_in(&self, generation: &Arc<Generation>) -> bool {
        (self.0.header().generation.as_ref()).is_some_and(|ours| Arc::ptr_eq(ours, generation))
    }

    /// `is_alone` says that no other thread can write to the filter.
    #[inline]
    pub(crate) fn add(&self, probe: Probe, is_alone: bool) {
        let (words, added) = (self.0.as_slice(), &self.0.header().added);
        for (word, bits) in probe.places(words.len()) {
            let word = &words[word];
            // Unlike `fetch_or`, a store lets the two cache misses overlap.
            match is_alone {
                true => word.store(word.load(Ordering::Relaxed) | bits, Ordering::Relaxed),
                false => _ = word.fetch_or(bits, Ordering::Relaxed),
            }
        }
        added.store(
            added.load(Ordering::Relaxed).saturating_add(1),
            Ordering::Relaxed,
        );
    }

    /// Whether it has grown too full to rule much out, or too large for the `len` elements left.
    #[inline]
    pub(crate) fn is_stale(&self, len: usize) -> bool {
        let Load {
            built_for, added, ..
        } = self.0.header();
        added.load(Ordering::Relaxed) > built_for / 2 || len < built_for - built_for / 5
    }
}
