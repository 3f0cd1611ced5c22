//! A new order for the elements of some pages, and the one move of each that brings it about.

#![allow(unsafe_code)]

use super::bucket_sort::Integer;
use super::key_sort::{self, Places};
use super::{merge_sort, parallel};
use crate::block::{Block, BlockMut, Header};
use crate::scope::Loose;
use crate::tuning::TASK_LEN;

/// Every constructor gives a stable order.
pub(crate) struct Permutation {
    /// Has the place of every element of pages with the lengths `lens`, exactly once. Sorts only
    /// reorder the places, whatever a comparison answers.
    words: Vec<u64>,
    places: Places,
    lens: Vec<usize>,
}

impl Permutation {
    fn identity(lens: Vec<usize>) -> Self {
        let places = Places::new(&lens);
        Self {
            words: places.all(&lens),
            places,
            lens,
        }
    }

    /// The order of pages with the lengths `lens`, by the `key` of each page and offset.
    pub(crate) fn by_text<'a>(
        lens: Vec<usize>,
        key: impl Fn(usize, usize) -> &'a [u8] + Sync,
    ) -> Self {
        let mut order = Self::identity(lens);
        key_sort::sort_text(&mut order.words, order.places, key);
        order
    }

    pub(crate) fn by_integers<K: Integer>(pages: &[&[K]]) -> Self {
        let mut order = Self::identity(pages.iter().map(|keys| keys.len()).collect());
        key_sort::sort_integers(&mut order.words, order.places, pages);
        order
    }

    /// Compares the keys where they are.
    pub(crate) fn by_comparing<K: Ord + Sync>(pages: &[&[K]]) -> Self {
        let mut order = Self::identity(pages.iter().map(|keys| keys.len()).collect());
        let key = |&word: &u64| order.places.get(pages, word);
        merge_sort::sort_by(&mut order.words, &|a, b| key(a).cmp(key(b)));
        order
    }

    /// Sorts the keys themselves, which misses the cache less but takes room for two of each.
    pub(crate) fn by_moving<K: Ord + Send + 'static>(pages: Vec<Loose<K>>) -> Self {
        let lens: Vec<_> = pages.iter().map(|keys| keys.len()).collect();
        let places = Places::new(&lens);
        let mut pairs = Loose(Vec::with_capacity(lens.iter().sum()));
        for (page, keys) in pages.into_iter().enumerate() {
            pairs.extend(keys.into_vec().into_iter().zip(places.of_page(page)));
        }
        merge_sort::sort_by(&mut pairs, &|a, b| a.0.cmp(&b.0));
        let words = pairs.iter().map(|&(_, place)| place).collect();
        Self {
            words,
            places,
            lens,
        }
    }

    /// Cuts the new order into parts with the lengths `lens`, and gives `fill` the elements of each,
    /// in parallel. `element` finds one by its page and offset.
    pub(crate) fn gather<'a, T: Sync + 'a, R: Send>(
        self,
        lens: &[usize],
        element: impl Fn(usize, usize) -> &'a T + Sync,
        fill: impl Fn(&[&'a T]) -> R + Sync,
    ) -> Vec<R> {
        let threads = parallel::threads_for(self.words.len(), TASK_LEN);
        let batches = parallel::batches(lens.iter().copied(), TASK_LEN, |&len| len);
        let mut rest = &self.words[..];
        let cut = |lens: Vec<usize>| {
            let words;
            (words, rest) = rest.split_at(lens.iter().sum());
            (lens, words)
        };
        // The addresses come first, so that `fill` can have many cache misses under way. Each batch
        // of them is freed as its elements arrive, which keeps the peak of memory down.
        let batches = batches.into_iter().map(cut).collect();
        let batches = parallel::map(threads, batches, |(lens, words)| {
            let places = words.iter().map(|&word| self.places.locate(word));
            let elements = places.map(|(page, offset)| element(page, offset));
            (lens, Vec::from_iter(elements))
        });
        drop(self.words);
        let filled = parallel::map(threads, batches, |(lens, elements)| {
            let mut rest = &elements[..];
            let fill_part = |len| {
                let part;
                (part, rest) = rest.split_at(len);
                fill(part)
            };
            Vec::from_iter(lens.into_iter().map(fill_part))
        });
        filled.into_iter().flatten().collect()
    }

    /// Moves the elements out of `sources`, into new blocks with the lengths `lens`. Panics unless
    /// `sources` are as long as the pages that were sorted.
    pub(crate) fn gather_moving<H: Header<T> + Send + Sync, T: Send + Sync>(
        self,
        lens: &[usize],
        new_block: fn(usize) -> Block<H, T>,
        mut sources: Vec<BlockMut<'_, H, T>>,
    ) -> Vec<Block<H, T>> {
        assert!((sources.iter().map(BlockMut::len)).eq(self.lens.iter().copied()));
        let disown = |source: &mut BlockMut<'_, H, T>| {
            let elements = std::ptr::from_mut(source.parts().1);
            source.forget_all();
            // SAFETY: the slots keep their bits, and `sources` keeps them from being used again
            // until this function returns.
            unsafe { &*elements }
        };
        let slices: Vec<&[T]> = sources.iter_mut().map(disown).collect();
        let fill = |elements: &[&T]| {
            let mut block = new_block(elements.len());
            // SAFETY: nothing owns the elements now, and `gather` gives each of them once at most.
            let take = |at: usize| unsafe { std::ptr::read(elements[at]) };
            block.edit().extend_with(elements.len(), take);
            block
        };
        self.gather(lens, |page, offset| &slices[page][offset], fill)
    }
}
