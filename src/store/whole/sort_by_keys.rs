//! Sorts that first find the order from the keys alone, and then move each element once.
//!
//! The list does not change until the user's code has run, so a panic there changes nothing.

use super::in_parallel;
use crate::kernel::permutation::Permutation;
use crate::kernel::primitive::{key_sorter, may_be_text, text_bytes};
use crate::page::{Editor, Element, Page, Run};
use crate::scope::Loose;
use crate::store::Store;
use crate::tree::Leaf;
use std::mem::needs_drop;

/// Less text than this stays in the cache, where comparing it costs little more.
const MIN_TEXT_SORT_LEN: usize = 2048;
/// The most places that are sampled to see whether text is nearly in order.
const SAMPLES: usize = 128;
/// The least distance between two of them, which keeps the sampling a small part of a pass.
const MIN_SAMPLE_GAP: usize = 64;
/// The bytes for each element that a sort may take, beside its keys and one copy of the elements.
const EXTRA_BYTES: usize = 32;
/// How many of those may go on a second copy.
const MAX_CLONE_BYTES: usize = EXTRA_BYTES - size_of::<u64>();

impl<T: Element> Store<T> {
    /// Whether the elements are text that is neither nearly in order nor in reverse, which the merge
    /// sort would finish in a few passes. A few sorted runs do suit the text sort.
    pub(super) fn suits_the_text_sort(&self) -> bool {
        let view = self.view();
        if self.len < MIN_TEXT_SORT_LEN || text_bytes(view.at(0)).is_none() {
            return false;
        }
        let text_at = |at| as_text(view.at(at));
        let descends = |at| text_at(at) > text_at(at + 1);
        let samples = (0..self.len - 1).step_by(MIN_SAMPLE_GAP.max(self.len / SAMPLES));
        let looks_sorted =
            samples.clone().map(text_at).is_sorted() && !samples.clone().any(descends);
        !looks_sorted && !samples.clone().all(descends)
    }

    /// Finds an element by its page's number and its offset there.
    fn lookup<'a>(&'a self) -> impl Fn(usize, usize) -> &'a T + Sync {
        // The slice is a short cut, which a patched page does not have.
        let with_slice =
            |(page, ..): (&'a Page<T>, _, _)| (page, page.as_flat().unwrap_or_default());
        let pages = Vec::from_iter(self.view().pages(0..self.len).map(with_slice));
        move |number, offset| {
            let (page, slice) = pages[number];
            slice.get(offset).unwrap_or_else(|| page.get(offset))
        }
    }

    pub(super) fn sort_text(&mut self, editor: &mut Editor<T>) {
        let (pages, element) = (self.view().pages(0..self.len), self.lookup());
        let lens = pages.map(|(_, positions, _)| positions.len()).collect();
        let order = Permutation::by_text(lens, move |page, offset| as_text(element(page, offset)));
        self.permute(order, editor);
    }

    /// Calls `key` once for each element. The keys are dropped as elements are, after unlocking.
    pub(crate) fn sort_by_cached_key<K: Ord + Send + Sync + 'static>(
        &mut self,
        key: &(impl Fn(&T) -> K + Sync),
        editor: &mut Editor<T>,
    ) {
        let pages = Vec::from_iter(self.view().pages(0..self.len));
        let keys = in_parallel(
            pages,
            |(_, positions, _)| positions.len(),
            |(page, positions, _)| {
                let mut keys = Loose(Vec::with_capacity(positions.len()));
                (page.slices(positions)).for_each(|slice| keys.extend(slice.iter().map(key)));
                keys
            },
        );
        if !keys.iter().flat_map(|page| page.iter()).is_sorted() {
            self.permute(order_of::<T, K>(keys), editor);
        }
    }

    /// Lays the elements out again in `order`. A panic in `Clone` changes nothing.
    fn permute(&mut self, order: Permutation, editor: &mut Editor<T>) {
        let pages = self.pages_mut(editor).into_iter();
        let shared: usize = (pages.filter(|page| !page.is_owned()).map(|page| page.len())).sum();
        let lens = self.packed_page_lens(editor);
        // Elements that own heap memory are quicker to clone in the old order and then move, but that
        // takes room for a second copy.
        let clones_first = (needs_drop::<T>() || shared < self.len)
            && shared.saturating_mul(size_of::<T>()) <= self.len.saturating_mul(MAX_CLONE_BYTES);
        let runs = if clones_first {
            self.own_all(editor);
            let sources = self.pages_mut(editor).into_iter().map(Page::trim).collect();
            order.gather_moving(&lens, Run::with_capacity, sources)
        } else {
            order.gather(&lens, self.lookup(), cloned)
        };
        self.order = None;
        self.set_packed_runs(runs, editor);
    }
}

fn cloned<T: Element>(elements: &[&T]) -> Run<T> {
    let mut run = Run::with_capacity(elements.len());
    (run.edit()).extend_with(elements.len(), |at| elements[at].clone());
    run
}

#[inline]
fn as_text<T: 'static>(text: &T) -> &[u8] {
    text_bytes(text).expect("the type is text")
}

/// The order of the pages of `T` that have these `keys`. There must be a key.
fn order_of<T, K: Ord + Send + Sync>(keys: Vec<Loose<K>>) -> Permutation {
    let pages = Vec::from_iter(keys.iter().map(|page| &page[..]));
    let lens = Vec::from_iter(pages.iter().map(|page| page.len()));
    if let Some(sorter) = key_sorter::<K>() {
        sorter(&pages)
    } else if const { may_be_text::<K>() } && text_bytes(&pages[0][0]).is_some() {
        Permutation::by_text(lens, |page, offset| as_text(&pages[page][offset]))
    } else if const { 2 * size_of::<(K, u64)>() < size_of::<K>() + size_of::<T>() + EXTRA_BYTES } {
        // Moving the keys themselves misses the cache less, but takes room for two of each.
        let mut pairs = Loose(Vec::with_capacity(lens.iter().sum()));
        for page in keys {
            pairs.extend(page.into_vec().into_iter().map(|key| (key, 0)));
        }
        Permutation::by_comparing(lens, &mut pairs)
    } else {
        let mut pairs = Vec::with_capacity(lens.iter().sum());
        pairs.extend(pages.into_iter().flatten().map(|key| (key, 0)));
        Permutation::by_comparing(lens, &mut pairs)
    }
}
