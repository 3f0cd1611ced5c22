//! The search index: a filter on each highest link of up to about `FILTER_LEN` elements.
//!
//! A filter may be missing, and its elements are then scanned. So an edit that moves elements
//! between links only removes filters, and [`Store::refresh_index`] makes them again. Pushes through a
//! tail go round the index, so the links that end the list leave their filters to their children.

use super::{Store, Tree, View};
use crate::page::{Editor, Page};
use crate::tree::{Filter, Leaf, Probe, Target};
use crate::tuning::{FILTER_LEN, MIN_FILTER_LEN};
use std::hash::{BuildHasher, Hash};
use std::ops::{ControlFlow, Range};
use std::sync::LazyLock;

/// The element type's hash, kept for the methods that have no `Hash` bound.
pub(crate) type Hasher<T> = fn(&T) -> u64;

/// One seed serves the whole process, so that a filter stays right in whichever list it ends up.
static SEED: LazyLock<foldhash::quality::RandomState> = LazyLock::new(Default::default);

/// The hash that the filters hold for an element, or for what it borrows as.
#[inline]
pub(crate) fn hash_of<Q: Hash + ?Sized>(value: &Q) -> u64 {
    SEED.hash_one(value)
}

impl<T> Store<T> {
    pub(crate) fn hasher() -> Hasher<T>
    where
        T: Hash,
    {
        hash_of
    }

    /// Turns the index on or off. A panic in `hasher` changes nothing.
    pub(crate) fn set_hasher(&mut self, hasher: Option<Hasher<T>>, editor: &mut Editor<T>) {
        self.begin(editor, self.len, false);
        match (self.hasher, hasher) {
            (Some(_), None) => self.forget_filters(0..self.len, editor),
            (None, Some(hasher)) => self.build_filters(0..self.len, hasher, editor),
            _ => {}
        }
        self.hasher = hasher;
    }

    pub(super) fn forget_filters(&mut self, range: Range<usize>, editor: &mut Editor<T>) {
        if self.hasher.is_some() && !range.is_empty() {
            self.root.remove_filters(range, &|_| true, editor);
        }
    }

    /// Builds the filters that are missing or stale, in the links that hold part of `range`.
    pub(crate) fn refresh_index(&mut self, range: Range<usize>, editor: &mut Editor<T>) {
        if let Some(hasher) = self.hasher {
            self.begin(editor, self.len, false);
            self.build_filters(range, hasher, editor);
        }
    }

    fn build_filters(&mut self, range: Range<usize>, hasher: Hasher<T>, editor: &mut Editor<T>) {
        let (view, mut built, mut hashes) = (self.view(), Vec::new(), Vec::new());
        self.root
            .visit_links(&range, 0, 0, &mut |link, span, depth| {
                let (is_leaf, len) = (matches!(link.target, Target::Leaf(_)), span.len());
                let is_fresh =
                    |filter: &Filter| (is_leaf || len <= 2 * FILTER_LEN) && !filter.is_stale(len);
                if link.filter.as_ref().is_some_and(is_fresh) {
                    return false;
                }
                let fits = is_leaf || (len <= FILTER_LEN && span.end < view.len());
                if fits && len >= MIN_FILTER_LEN {
                    hashes.clear();
                    let mut pages = view.pages(span.clone());
                    while let Some((slice, picks)) = pages.next_piece() {
                        hashes.extend(slice.iter().map(hasher));
                        hashes.extend(picks.map(hasher));
                    }
                    built.push((span, depth, Some(Filter::new(&hashes))));
                } else if link.filter.is_some() {
                    built.push((span, depth, None));
                }
                !fits
            });
        for (span, depth, filter) in built {
            if filter.is_some() {
                let is_under = |under: Range<usize>| under.len() < span.len();
                self.root.remove_filters(span.clone(), &is_under, editor);
            }
            self.root.set_filter(span.start, depth, filter, editor);
        }
    }
}

impl<'a, T> View<'a, T> {
    /// Tells the filters over `index` of an element there. Returns whether one of them is stale.
    /// `is_in_place` says that no other thread can reach the store.
    #[inline]
    pub(crate) fn add_to_index(self, index: usize, hash: Option<u64>, is_in_place: bool) -> bool {
        let mut is_alone = is_in_place;
        let (mut link, mut offset, mut is_stale) = (&self.store.root, index, false);
        loop {
            if let Some(filter) = &link.filter {
                hash.into_iter()
                    .for_each(|hash| filter.add(Probe::new(hash), is_alone));
                is_stale |= filter.is_stale(link.len());
            }
            let Target::Node(node) = &link.target else {
                return is_stale;
            };
            is_alone = is_alone && !node.is_shared();
            let (slot, start) = node.find(offset);
            (link, offset) = (&node.children()[slot], offset - start);
        }
    }

    /// Shows `visit` the pages that may hold an element with `hash`, with their lengths and starts.
    pub(super) fn visit_candidates<B>(
        self,
        hash: u64,
        visit: &mut dyn FnMut(&'a Page<T>, usize, usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (root, probe) = (&self.store.root, Probe::new(hash));
        let has_pushes = self.len() > root.len();
        match has_pushes || root.may_hold(probe) {
            true => self.candidates_under(root, 0, has_pushes, probe, visit),
            false => ControlFlow::Continue(()),
        }
    }

    fn candidates_under<B>(
        self,
        link: &'a Tree<T>,
        start: usize,
        has_pushes: bool,
        probe: Probe,
        visit: &mut dyn FnMut(&'a Page<T>, usize, usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        match &link.target {
            Target::Empty => ControlFlow::Continue(()),
            Target::Leaf(page) => visit(
                page,
                if has_pushes {
                    self.len() - start
                } else {
                    page.len()
                },
                start,
            ),
            Target::Node(node) => {
                let children = node.children();
                for (slot, child) in children.iter().enumerate() {
                    let has_pushes = has_pushes && slot + 1 == children.len();
                    if has_pushes || child.may_hold(probe) {
                        self.candidates_under(
                            child,
                            start + node.start(slot),
                            has_pushes,
                            probe,
                            visit,
                        )?;
                    }
                }
                ControlFlow::Continue(())
            }
        }
    }
}
