//! A new order for some elements, which is found first and then carried out by moving each once.

#![allow(unsafe_code)]

use super::bucket_sort::Integer;
use super::key_sort::{self, Layout};
use super::{merge_sort, parallel};
use crate::block::{Block, BlockMut, Header};
use crate::tuning::TASK_LEN;

/// Every constructor gives a stable order.
pub(crate) struct Permutation {
    /// Holds each place in pages with the lengths `lens` exactly once. The sorts only reorder the
    /// places, whatever a comparison answers.
    words: Vec<u64>,
    layout: Layout,
    lens: Vec<usize>,
}

impl Permutation {
    fn identity(lens: Vec<usize>) -> Self {
        let (layout, mut words) = (Layout::new(&lens), Vec::with_capacity(lens.iter().sum()));
        layout.places(&lens).for_each(|places| words.extend(places));
        Self {
            words,
            layout,
            lens,
        }
    }

    /// The order of pages with the lengths `lens`, by the `key` of each page and offset.
    pub(crate) fn by_text<'a>(
        lens: Vec<usize>,
        key: impl Fn(usize, usize) -> &'a [u8] + Sync,
    ) -> Self {
        let mut order = Self::identity(lens);
        let key_of = |word| {
            let (page, offset) = order.layout.locate(word);
            key(page, offset)
        };
        key_sort::sort_text(&mut order.words, order.layout, &key_of);
        order
    }

    pub(crate) fn by_integers<K: Integer>(pages: &[&[K]]) -> Self {
        let mut order = Self::identity(pages.iter().map(|keys| keys.len()).collect());
        key_sort::sort_integers(&mut order.words, order.layout, pages);
        order
    }

    /// The order of the keys in `pairs`, which come from pages with the lengths `lens`. Beside each
    /// key is room for its place, which this fills in.
    pub(crate) fn by_comparing<K: Ord + Send>(lens: Vec<usize>, pairs: &mut [(K, u64)]) -> Self {
        assert_eq!(pairs.len(), lens.iter().sum::<usize>());
        let layout = Layout::new(&lens);
        let places = layout.places(&lens).flatten();
        (pairs.iter_mut().zip(places)).for_each(|(pair, place)| pair.1 = place);
        merge_sort::sort_by(pairs, &|a, b| a.0.cmp(&b.0));
        let words = pairs.iter().map(|&(_, place)| place).collect();
        Self {
            words,
            layout,
            lens,
        }
    }

    /// Cuts the new order into parts with the lengths `lens`, and calls `fill` on the elements of each,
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
            let places = words.iter().map(|&word| self.layout.locate(word));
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
