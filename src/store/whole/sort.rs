//! Sorts, which leave every chunk but the last full.

use crate::kernel::integer_sort::Sorter;
use crate::kernel::primitive::{may_be_text, sorter};
use crate::kernel::{merge_sort, parallel};
use crate::page::{Editor, Element, Page, Run};
use crate::scope::Loose;
use crate::store::balance::packed_lens;
use crate::store::{Store, Tree};
use crate::tree::Tier;
use crate::tuning::TASK_LEN;
use std::cmp::Ordering;
use std::mem;

impl<T: Element> Store<T> {
    pub(crate) fn sort(&mut self, editor: &mut Editor<T>)
    where
        T: Ord,
    {
        match sorter::<T>() {
            Some(sorter) => self.sort_integers(sorter, editor),
            None if const { may_be_text::<T>() } && self.suits_the_text_sort() => {
                self.sort_text(editor)
            }
            None => self.sort_by(&T::cmp, editor),
        }
        self.order = Some(T::cmp);
    }

    pub(crate) fn sort_by(
        &mut self,
        compare: &(impl Fn(&T, &T) -> Ordering + Sync),
        editor: &mut Editor<T>,
    ) {
        /// Puts the elements back, after a panic in `compare` too.
        struct Unpacked<'a, T: Element> {
            store: &'a mut Store<T>,
            editor: &'a mut Editor<T>,
            elements: Loose<T>,
            chunk_size: usize,
        }
        impl<T: Element> Drop for Unpacked<'_, T> {
            fn drop(&mut self) {
                (self.store).pack(mem::take(&mut self.elements), self.chunk_size, self.editor);
            }
        }

        if self.view().is_sorted_by(compare) {
            return;
        }
        let chunk_size = self.chunk_size;
        let elements = Loose(self.take_all(editor));
        self.order = None;
        let mut unpacked = Unpacked {
            store: self,
            editor,
            elements,
            chunk_size,
        };
        merge_sort::sort_by(&mut unpacked.elements, compare);
    }

    fn sort_integers(&mut self, sorter: Sorter<T>, editor: &mut Editor<T>) {
        let len = self.len;
        let input: Vec<_> = self.view().slices(0..len).collect();
        let Some(write_sorted) = sorter(&input) else {
            return;
        };
        let filler = input[0][0].clone();

        // The page faults of new memory cost more than writing the result, so unshared runs are reused.
        let mut spare: Vec<_> = (self.pages_mut(editor).into_iter())
            .filter_map(|page| page.whole_run().filter(|run| run.is_unique()).cloned())
            .collect();
        self.root = Tree::default();
        spare.reverse();
        let mut runs: Vec<_> = (self.packed_page_lens(editor).into_iter())
            .map(|len| (spare.pop().filter(|run| run.len() == len), len))
            .collect();
        drop(spare);
        let unready = runs.iter_mut().filter(|(run, _)| run.is_none());
        let batches = parallel::batches(unready, 8 * TASK_LEN, |(_, len)| *len);
        parallel::map(parallel::threads_for(len, 2 * TASK_LEN), batches, |batch| {
            for (run, len) in batch {
                (run.insert(Run::with_capacity(*len)).edit()).extend_with(*len, |_| filler.clone());
            }
        });
        let mut runs: Vec<_> = runs.into_iter().filter_map(|(run, _)| run).collect();
        write_sorted(runs.iter_mut().map(|run| run.edit().into_slice()).collect());
        self.set_packed_runs(runs, editor);
    }

    /// The lengths of the pages once every chunk but the last is full.
    pub(super) fn packed_page_lens(&self, editor: &Editor<T>) -> Vec<usize> {
        let chunks = packed_lens(self.len, self.chunk_size);
        (chunks.flat_map(|len| packed_lens(len, editor.page_len()))).collect()
    }

    /// Replaces the tree with one of `runs`, which have the lengths of `packed_page_lens`.
    pub(super) fn set_packed_runs(&mut self, runs: Vec<Run<T>>, editor: &Editor<T>) {
        let (chunk_size, page_len) = (self.chunk_size, editor.page_len());
        let mut pages = runs.into_iter().map(|run| Page::from(run).into());
        let chunk = |len: usize| {
            let pages = pages.by_ref().take(len.div_ceil(page_len));
            Tree::build(pages.collect(), Tier::Leaves, chunk_size)
        };
        let chunks = packed_lens(self.len, chunk_size).map(chunk).collect();
        self.root = Tree::build(chunks, Tier::Chunks, chunk_size);
    }
}
