//! The search index: a filter on each highest link of up to about `FILTER_LEN` elements.
//!
//! A filter may be missing, and its elements are then scanned. So an edit that moves elements
//! between links only removes filters, and [`Store::refresh_index`] makes them again. Pushes through a
//! tail go round the index, so the links that end the list leave their filters to their children.

use super::{Store, Tree, View};
use crate::page::{Editor, Page};
use crate::sync::Arc;
use crate::tree::{Filter, Generation, Leaf, Probe, Target};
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

/// Which filters a writer may add to without copying them.
#[derive(Clone, Copy)]
pub(crate) struct Access<'a> {
    /// Whether the writer has the store to itself, and so every filter that nothing else holds.
    pub(crate) is_exclusive: bool,
    /// It may add to this generation's filters too, since a published element will follow.
    pub(crate) generation: Option<&'a Arc<Generation>>,
}

impl Access<'_> {
    pub(super) const UNSHARED_ONLY: Self = Self {
        is_exclusive: true,
        generation: None,
    };
}

/// The state of the filters over one element.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Filters {
    Fresh,
    Stale,
    /// One of them lacks the element's bits, and must be copied first.
    Shared,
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

    /// Tells the index of the new elements at `added`, and mends it within `reach` of them.
    pub(super) fn keep_index(&mut self, added: Range<usize>, reach: usize, editor: &mut Editor<T>) {
        if let Some(unmended) = self.index_added(added, reach, false, editor) {
            self.refresh_index(unmended, editor);
        }
    }

    /// As `keep_index`, but returns the indices to mend. An edit that `may_be_undone` writes to no
    /// filter that another version holds.
    pub(super) fn index_added(
        &mut self,
        added: Range<usize>,
        reach: usize,
        may_be_undone: bool,
        editor: &mut Editor<T>,
    ) -> Option<Range<usize>> {
        let (hasher, mut needs_mending) = (self.hasher?, reach > 0);
        if added.len() > FILTER_LEN.div_ceil(8) {
            self.forget_filters(added.clone(), editor);
            needs_mending = true;
        } else if added.is_empty() {
            let filters = self
                .view()
                .add_to_index(added.start, None, Access::UNSHARED_ONLY);
            needs_mending |= filters == Filters::Stale;
        } else {
            for index in added.clone() {
                let hash = hasher(self.view().at(index));
                let generation = editor.generation().filter(|_| !may_be_undone);
                let access = Access {
                    generation,
                    ..Access::UNSHARED_ONLY
                };
                needs_mending |= match self.view().add_to_index(index, Some(hash), access) {
                    Filters::Fresh => false,
                    Filters::Stale => true,
                    Filters::Shared => self.add_to_copies(index, hash, editor),
                };
            }
        }
        let end = added.end.saturating_add(reach).saturating_add(1);
        needs_mending.then(|| added.start.saturating_sub(reach)..end)
    }

    /// Replaces the filters over `index` with copies that have `hash`. Returns whether one is stale.
    #[inline(never)]
    fn add_to_copies(&mut self, index: usize, hash: u64, editor: &mut Editor<T>) -> bool {
        let (mut copies, mut is_stale) = (Vec::new(), false);
        (self.root).visit_links(&(index..index + 1), 0, 0, &mut |link, span, depth| {
            if let Some(filter) = &link.filter {
                let copy = filter.copy(editor.generation().cloned());
                copy.add(Probe::new(hash), true);
                is_stale |= copy.is_stale(span.len());
                copies.push((depth, copy));
            }
            true
        });
        editor.enter_root(&mut self.root);
        for (depth, copy) in copies {
            self.root.set_filter(index, depth, Some(copy), editor);
        }
        is_stale
    }

    /// Gives `filter` to the link that holds just `span`, if there is one.
    pub(super) fn put_filter_back(
        &mut self,
        span: Range<usize>,
        filter: Filter,
        editor: &mut Editor<T>,
    ) {
        let mut found = None;
        (self.root).visit_links(
            &(span.start..span.start + 1),
            0,
            0,
            &mut |_, under, depth| {
                found = Some(depth).filter(|_| under == span);
                found.is_none()
            },
        );
        if let Some(depth) = found {
            self.install_filter(span, depth, Some(filter), editor);
        }
    }

    /// Sets the filter of the link at `span` and `depth`, which makes those under it needless.
    fn install_filter(
        &mut self,
        span: Range<usize>,
        depth: usize,
        filter: Option<Filter>,
        editor: &mut Editor<T>,
    ) {
        if filter.is_some() {
            let is_under = |under: Range<usize>| under.len() < span.len();
            self.root.remove_filters(span.clone(), &is_under, editor);
        }
        self.root.set_filter(span.start, depth, filter, editor);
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
                    built.push((
                        span,
                        depth,
                        Some(Filter::new(&hashes, editor.generation().cloned())),
                    ));
                } else if link.filter.is_some() {
                    built.push((span, depth, None));
                }
                !fits
            });
        for (span, depth, filter) in built {
            self.install_filter(span, depth, filter, editor);
        }
    }
}

impl<'a, T> View<'a, T> {
    /// The filters of the links that hold part of `range`, and the indices under each.
    pub(super) fn filters_over(self, range: Range<usize>) -> Vec<(Range<usize>, Filter)> {
        let mut filters = Vec::new();
        (self.store.root).visit_links(&range, 0, 0, &mut |link, span, _| {
            filters.extend(link.filter.clone().map(|filter| (span, filter)));
            true
        });
        filters
    }

    /// Adds `hash`, if any, to the filters over `index`, as far as `access` allows.
    #[inline]
    pub(crate) fn add_to_index(
        self,
        index: usize,
        hash: Option<u64>,
        access: Access<'_>,
    ) -> Filters {
        let mut is_alone = access.is_exclusive;
        let (mut link, mut offset, mut filters) = (&self.store.root, index, Filters::Fresh);
        loop {
            if let Some(filter) = &link.filter {
                if let Some(hash) = hash {
                    // An overwrite may be adding to it, even if a draft's counts say it is unique.
                    let is_in_generation = access.generation.is_some_and(|ours| filter.is_in(ours));
                    if !(is_in_generation || is_alone && filter.is_unique()) {
                        return Filters::Shared;
                    }
                    filter.add(Probe::new(hash), !is_in_generation);
                }
                if filter.is_stale(link.len()) {
                    filters = Filters::Stale;
                }
            }
            let Target::Node(node) = &link.target else {
                return filters;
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
