//! The search index: one Bloom filter for each largest subtree of at most `FILTER_LEN` elements.
//!
//! Filters are caches. An edit removes the cells on its path, [`Store::give_cells`] then puts empty
//! ones there, and a search fills those that it needs. So an edit never hashes, and a missing cell or
//! filter costs only a scan.
//!
//! The links above the filtered ones have cells too, which stay empty. They show that nothing under
//! them has been edited.

use super::{Store, Tree, View};
use crate::page::{Editor, Page};
use crate::sync::Arc;
use crate::tree::{Filter, FilterCell, Node, Probe, Target};
use crate::tuning::{FILTER_LEN, MIN_FILTER_LEN, PAGE_LEN, SCANS_BEFORE_HASHING};
use std::hash::{BuildHasher, Hash};
use std::ops::{ControlFlow, Range};
use std::sync::LazyLock;
use std::{iter, slice};

/// [`hash_each`] for the element type, kept for the methods that have no `Hash` bound.
pub(crate) type Hasher<T> = fn(&[T], &mut [u64]);

/// One seed serves the whole process, so that a filter stays right in whichever list it ends up.
static SEED: LazyLock<foldhash::quality::RandomState> = LazyLock::new(Default::default);

/// The hash that the filters hold for an element, or for what it borrows as.
#[inline]
pub(crate) fn hash_of<Q: Hash + ?Sized>(value: &Q) -> u64 {
    SEED.hash_one(value)
}

/// It takes a slice so that the hash is inlined into the loop.
pub(crate) fn hash_each<T: Hash>(elements: &[T], hashes: &mut [u64]) {
    let seed = &*SEED;
    iter::zip(elements, hashes).for_each(|(element, hash)| *hash = seed.hash_one(element));
}

pub(super) fn hash_with<T>(hasher: Hasher<T>, element: &T) -> u64 {
    let mut hash = [0];
    hasher(slice::from_ref(element), &mut hash);
    hash[0]
}

impl<T> Tree<T> {
    /// The node, if it has too many elements for one filter.
    fn above_filters(&self) -> Option<&Node<Page<T>>> {
        match self.target() {
            Target::Node(node) if node.len() > FILTER_LEN => Some(node),
            _ => None,
        }
    }

    fn give_cells(&mut self, editor: &mut Editor<T>) {
        match self.above_filters() {
            Some(_) => self.edit_children(|child| child.cell.is_none(), editor, Self::give_cells),
            None => self.take_cells(editor),
        }
        self.cell = Some(Arc::new(FilterCell::default()));
    }

    fn take_cells(&mut self, editor: &mut Editor<T>) {
        self.edit_children(|child| child.cell.is_some(), editor, Self::take_cells);
    }
}

impl<T> Store<T> {
    /// Gives an empty cell to each link that an edit has left without one. Runs none of the user's code.
    #[inline]
    pub(super) fn give_cells(&mut self, editor: &mut Editor<T>) {
        if self.hasher.is_some() && self.root.cell.is_none() && self.len > 0 {
            editor.enter_root(&mut self.root);
            self.root.give_cells(editor);
        }
    }

    /// Turns the index on or off, and leaves the filters to searches.
    pub(super) fn set_hasher(&mut self, hasher: Option<Hasher<T>>, editor: &mut Editor<T>) {
        if self.hasher.is_some() && hasher.is_none() {
            editor.enter_root(&mut self.root);
            self.root.take_cells(editor);
        }
        self.hasher = hasher;
        self.give_cells(editor);
    }

    /// Turns the index on or off, and builds its filters. A panic in `Hash` changes nothing.
    pub(crate) fn set_indexed(&mut self, hasher: Option<Hasher<T>>, editor: &mut Editor<T>) {
        let mut changed = self.clone();
        changed.set_hasher(hasher, editor);
        if let (None, Some(hasher)) = (self.hasher, hasher) {
            let mut search = Search::new(changed.view(), hasher, 0, 0);
            let _ = search.visit(&changed.root, 0, &mut |_| ControlFlow::<()>::Continue(()));
        }
        *self = changed;
    }
}

type Visitor<'v, B> = &'v mut dyn FnMut(Range<usize>) -> ControlFlow<B>;

impl<T> View<'_, T> {
    /// Shows `visit` the stretches that may hold an element with `hash`, in order.
    pub(super) fn visit_candidates<B>(
        self,
        hasher: Hasher<T>,
        hash: u64,
        visit: Visitor<'_, B>,
    ) -> ControlFlow<B> {
        let root = &self.store.root;
        Search::new(self, hasher, hash, SCANS_BEFORE_HASHING).visit(root, 0, visit)?;
        // No filter has the pushes that the tree does not count.
        visit(root.len()..self.len())
    }
}

struct Search<'a, T> {
    view: View<'a, T>,
    hasher: Hasher<T>,
    probe: Probe,
    /// How often the list's last page is scanned before it is hashed. It is edited again and again
    /// while the list grows, and a scan costs less.
    patience: usize,
    hashes: Vec<u64>,
}

impl<'a, T> Search<'a, T> {
    fn new(view: View<'a, T>, hasher: Hasher<T>, hash: u64, patience: usize) -> Self {
        Self {
            view,
            hasher,
            probe: Probe::new(hash),
            patience,
            hashes: Vec::new(),
        }
    }

    #[inline]
    fn rules_out(&self, link: &Tree<T>) -> bool {
        let filter = link.cell.as_ref().and_then(|cell| cell.filter.get());
        filter.is_some_and(|filter| !filter.may_hold(self.probe))
    }

    fn visit<B>(&mut self, link: &Tree<T>, start: usize, visit: Visitor<'_, B>) -> ControlFlow<B> {
        let Some(node) = link.above_filters() else {
            let span = start..start + link.len();
            (link.cell.as_ref()).inspect(|cell| self.fill(cell, span.clone()));
            return match self.rules_out(link) {
                true => ControlFlow::Continue(()),
                false => visit(span),
            };
        };
        for (slot, child) in node.children().iter().enumerate() {
            if !self.rules_out(child) {
                self.visit(child, start + node.start(slot), visit)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn fill(&mut self, cell: &FilterCell, span: Range<usize>) {
        let store = self.view.store;
        let is_last_page =
            span.end == store.root.len() && span.len() <= store.chunk_size.min(PAGE_LEN);
        if cell.filter.get().is_some()
            || span.len() < MIN_FILTER_LEN
            || (is_last_page && cell.count_scan() < self.patience)
        {
            return;
        }
        self.hashes.resize(span.len(), 0);
        let mut hashed = 0;
        for (page, positions, _) in self.view.pages(span) {
            // An overwrite in place would change an element without dropping this filter.
            page.table().inspect(|table| table.end_overwrites());
            for slice in page.slices(positions) {
                (self.hasher)(slice, &mut self.hashes[hashed..]);
                hashed += slice.len();
            }
        }
        // A search that got there first has made the same filter.
        let _ = cell.filter.set(Box::new(Filter::new(&self.hashes)));
    }
}
