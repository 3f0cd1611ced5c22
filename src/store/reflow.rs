//! Edits that lay the whole list out again: sorts and changes of chunk size.

use super::balance::{Part, packed_lens};
use super::chunk::Chunk;
use super::node::Child;
use super::page::Page;
use super::tree::Tree;
use super::{Element, Exchange, Mode, Store, Style, View};
use crate::kernel::integer_sort::Sorter;
use crate::kernel::primitive::sorter;
use crate::kernel::{merge_sort, parallel};
use crate::scope::Loose;
use crate::sizing::Sizing;
use crate::tuning::{PAGE_LEN, TASK_LEN};
use std::cmp::Ordering;
use std::mem;

impl<T: Element> Store<T> {
    /// A store with clones of the elements, the same sizing rule and no run in common.
    pub(crate) fn deep_copy(view: View<'_, T>, mode: Mode) -> Self {
        let mut copy = Self::new(view.store.sizing, mode);
        copy.pack(view.to_vec(), view.store.chunks.cap);
        copy.order = view.store.order;
        copy
    }

    /// Fills an empty store with full chunks.
    pub(crate) fn pack(&mut self, elements: Vec<T>, chunk_size: usize) {
        let (len, style) = (elements.len(), Style::new(self.mode, chunk_size, 0));
        let mut exchange = Exchange::overwrite(elements);
        let chunks =
            packed_lens(len, chunk_size).map(|len| Chunk::build(len, &mut exchange, style));
        self.chunks = Tree::from_leaves(chunks.collect(), chunk_size);
    }

    /// Every page, in order. After changing a length, call `regroup`.
    pub(super) fn pages_mut(&mut self) -> Vec<&mut Page<T>> {
        let mut pages = Vec::with_capacity(self.chunks.leaf_count);
        self.chunks
            .leaves_mut()
            .into_iter()
            .for_each(|chunk| chunk.collect_pages(&mut pages));
        pages
    }

    /// Replaces the pages that `wanted` picks with compact copies, in parallel.
    fn compact_where(&mut self, wanted: impl Fn(&Page<T>) -> bool) {
        let style = self.style(0);
        let mut pages = self.pages_mut();
        pages.retain(|page| wanted(page));
        let threads = parallel::threads_for(pages.iter().map(|page| page.len()).sum(), TASK_LEN);
        parallel::map(
            threads,
            parallel::batches(pages, TASK_LEN, |page| page.len()),
            |batch| {
                batch
                    .into_iter()
                    .for_each(|page| *page = page.compacted(style));
            },
        );
    }

    /// Lets go of every element that the list no longer shows.
    pub(crate) fn compact(&mut self) {
        self.compact_where(|page| !page.is_compact());
    }

    pub(super) fn own_all(&mut self) {
        self.compact_where(|page| !page.is_owned());
    }

    /// Moves every element out, cloning only the shared ones. A panic there changes nothing.
    pub(crate) fn take_all(&mut self) -> Vec<T> {
        self.own_all();
        let mut elements = Vec::with_capacity(self.len());
        self.pages_mut()
            .into_iter()
            .for_each(|page| page.edit(|part| elements.append(part)));
        self.clear();
        elements
    }

    pub(super) fn repack(&mut self, chunk_size: usize) {
        let elements = self.take_all();
        self.pack(elements, chunk_size);
    }

    /// Recounts the chunks for a `chunk_size` that none exceeds, and merges the sparse ones.
    pub(super) fn regroup(&mut self, chunk_size: usize) {
        let style = self.style(0);
        let mut chunks = self.chunks.take_leaves();
        chunks.iter_mut().for_each(|chunk| chunk.recount(style));
        self.chunks.cap = chunk_size;
        self.chunks.refill(chunks, style);
    }

    pub(crate) fn set_sizing(&mut self, sizing: Sizing) {
        let chunk_size = sizing.chunk_size(self.len());
        match chunk_size.cmp(&self.chunks.cap) {
            Ordering::Less => self.repack(chunk_size),
            Ordering::Equal => {}
            Ordering::Greater => {
                self.chunks = Tree::from_leaves(self.chunks.take_leaves(), chunk_size)
            }
        }
        self.sizing = sizing;
    }

    pub(crate) fn sort(&mut self)
    where
        T: Ord,
    {
        match sorter::<T>() {
            Some(sorter) if !self.view().is_sorted_by(T::cmp) => self.sort_integers(sorter),
            _ => self.sort_by(&T::cmp),
        }
        self.order = Some(T::cmp);
    }

    pub(crate) fn sort_by(&mut self, compare: &(impl Fn(&T, &T) -> Ordering + Sync)) {
        /// Puts the elements back, after a panic in `compare` too.
        struct Unpacked<'a, T: Element> {
            store: &'a mut Store<T>,
            elements: Loose<T>,
            chunk_size: usize,
        }
        impl<T: Element> Drop for Unpacked<'_, T> {
            fn drop(&mut self) {
                self.store
                    .pack(mem::take(&mut self.elements), self.chunk_size);
            }
        }

        if self.view().is_sorted_by(compare) {
            return;
        }
        let chunk_size = self.chunks.cap;
        let elements = Loose(self.take_all());
        self.order = None;
        let mut unpacked = Unpacked {
            store: self,
            elements,
            chunk_size,
        };
        merge_sort::sort_by(&mut unpacked.elements, compare);
    }

    fn sort_integers(&mut self, sorter: Sorter<T>) {
        let (len, chunk_size, style) = (self.len(), self.chunks.cap, self.style(0));
        let mut input = Vec::with_capacity(self.chunks.leaf_count);
        self.view()
            .for_each_slice(0..len, |slice| input.push(slice));
        let filler = input[0][0].clone();
        let write_sorted = sorter(&input);

        // Fresh memory costs more to touch than to sort into, so owned buffers are used again.
        let owned = if style.patches() {
            Vec::new()
        } else {
            self.pages_mut()
        };
        let mut spare = owned
            .into_iter()
            .filter(|page| page.is_owned())
            .map(|page| page.edit(mem::take));
        let page_lens = packed_lens(len, chunk_size).flat_map(|len| packed_lens(len, PAGE_LEN));
        let mut buffers: Vec<_> = page_lens
            .map(|len| (spare.next().unwrap_or_default(), len))
            .collect();
        drop(spare);
        self.clear();
        let unready = buffers
            .iter_mut()
            .filter(|(buffer, len)| buffer.len() != *len);
        let batches = parallel::batches(unready, 8 * TASK_LEN, |(_, len)| *len);
        parallel::map(parallel::threads_for(len, 2 * TASK_LEN), batches, |batch| {
            for (buffer, len) in batch {
                buffer.clear();
                buffer.reserve_exact(style.capacity(*len));
                buffer.resize(*len, filler.clone());
            }
        });
        write_sorted(
            buffers
                .iter_mut()
                .map(|(buffer, _)| buffer.as_mut_slice())
                .collect(),
        );

        let mut pages = buffers.into_iter().map(|(buffer, _)| Page::new(buffer));
        let chunk =
            |len: usize| Chunk::new(pages.by_ref().take(len.div_ceil(PAGE_LEN)).collect(), style);
        self.chunks = Tree::from_leaves(
            packed_lens(len, chunk_size).map(chunk).collect(),
            chunk_size,
        );
    }
}
