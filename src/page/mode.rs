//! The ways in which a store is edited. They differ in how they treat what others share, and in how
//! they survive a panic.
//!
//! | | in place (`CoarseList`) | in a draft (`EpochList`) |
//! |---|---|---|
//! | a shared page | is cloned, once | is patched |
//! | a page of elements with a destructor | is short | is as long as any |
//! | a shared node | is copied and counted | goes through the journal |
//! | a clone, which may panic | comes before the first change | comes at any time |
//! | an emptied run | is kept for reuse | is freed once its readers have gone |
//!
//! New snapshots are made on a copy of the tree, which a panic throws away. That needs no journal, and
//! may clone at any time.

use super::{Generation, Page, Run};
use crate::sync::Arc;
use crate::tree::{Journal, Leaf, Link};
use crate::tuning::SHORT_PAGE_LEN;
use std::mem::needs_drop;

pub(crate) struct Mode<T>(Kind<T>);

enum Kind<T> {
    InPlace {
        /// False once an edit has begun to change the list, because a clone that panicked then would
        /// lose elements.
        may_clone: bool,
        /// The last run that was emptied, so that pushes and pops at the edge of a page do not allocate.
        spare: Option<Run<T>>,
    },
    /// With `patches`, it treats shared pages as a draft does.
    OnACopy {
        patches: bool,
    },
    Draft(Drafting<T>),
}

pub(crate) struct Drafting<T> {
    pub(crate) journal: Journal<Page<T>>,
    /// New tables get these two: the list's serial number, and the generation.
    pub(super) owner: usize,
    pub(crate) generation: Option<Arc<Generation>>,
    /// Whether the journal holds the whole draft, which may then be edited without it.
    holds_all: bool,
    /// Whether the draft has let go of many pages, or of elements that have a destructor.
    frees_elements: bool,
}

impl<T> Drafting<T> {
    /// Begins a draft, and returns where its entries in the journal will start.
    #[inline]
    pub(crate) fn begin(&mut self, generation: Option<Arc<Generation>>) -> usize {
        (self.generation, self.holds_all, self.frees_elements) = (generation, false, false);
        self.journal.len()
    }

    /// Whether the version that the draft replaces should be freed at once.
    #[inline]
    pub(crate) fn frees_much(&self) -> bool {
        self.holds_all || self.frees_elements
    }
}

impl<T> Mode<T> {
    pub(crate) fn in_place() -> Self {
        let (may_clone, spare) = (true, None);
        Self(Kind::InPlace { may_clone, spare })
    }

    /// For a tree that nobody will see if the edit panics.
    pub(crate) fn on_a_copy() -> Self {
        Self(Kind::OnACopy { patches: false })
    }

    /// For a copy of a tree of which `page` is typical. An `EpochList`'s pages are cheaper to patch
    /// than to clone.
    pub(crate) fn on_a_copy_of(page: Option<&Page<T>>) -> Self {
        let is_long = |page: &Page<T>| needs_drop::<T>() && page.len() > SHORT_PAGE_LEN;
        let patches = page.is_some_and(|page| page.table().is_some() || is_long(page));
        Self(Kind::OnACopy { patches })
    }

    pub(crate) fn in_drafts(journal: Journal<Page<T>>, owner: usize) -> Self {
        Self(Kind::Draft(Drafting {
            journal,
            owner,
            generation: None,
            holds_all: false,
            frees_elements: false,
        }))
    }

    /// For the backend that made this mode [in drafts](Self::in_drafts).
    #[inline]
    pub(crate) fn drafting(&mut self) -> &mut Drafting<T> {
        self.draft_mut().expect("the mode is that of drafts")
    }

    #[inline]
    pub(super) fn draft(&self) -> Option<&Drafting<T>> {
        match &self.0 {
            Kind::Draft(drafting) => Some(drafting),
            _ => None,
        }
    }

    #[inline]
    fn draft_mut(&mut self) -> Option<&mut Drafting<T>> {
        match &mut self.0 {
            Kind::Draft(drafting) => Some(drafting),
            _ => None,
        }
    }

    // Shared nodes

    #[inline]
    pub(super) fn journal(&mut self) -> Option<&mut Journal<Page<T>>> {
        let drafting = self.draft_mut().filter(|drafting| !drafting.holds_all)?;
        Some(&mut drafting.journal)
    }

    /// Call before the tree at `root` is taken apart or replaced.
    pub(super) fn begin_rewrite(&mut self, root: &Link<Page<T>>) {
        self.swap_spare(None);
        if let Some(journal) = self.journal() {
            journal.keep(root.clone());
            self.drafting().holds_all = true;
        }
    }

    // Shared pages

    #[inline]
    pub(crate) fn patches_shared_pages(&self) -> bool {
        matches!(self.0, Kind::Draft(_) | Kind::OnACopy { patches: true })
    }

    /// Whether an edit of `page` leaves its elements where they are.
    #[inline]
    pub(super) fn patches(&self, page: &Page<T>) -> bool {
        self.patches_shared_pages() && !page.is_owned()
    }

    /// Call before a snapshot is taken in mid-edit, whose tables must never change.
    pub(crate) fn end_overwrites(&self) {
        (self.draft().and_then(|draft| draft.generation.as_ref())).inspect(|open| open.close());
    }

    /// The most elements in a page, if `longest` fit in one.
    #[inline]
    pub(super) fn page_len(&self, longest: usize) -> usize {
        match needs_drop::<T>() && !self.patches_shared_pages() {
            true => longest.min(SHORT_PAGE_LEN),
            false => longest,
        }
    }

    /// The free slots that a growing page of `len` elements should get, where a full page has `most`.
    /// A draft's page in mid-list is patched from its next edit on, and needs none.
    pub(super) fn slack(&self, len: usize, most: usize, appends: bool) -> usize {
        match (&self.0, appends) {
            (Kind::Draft(_), true) if len <= 4 => 4 - len,
            (_, true) => most,
            _ if self.patches_shared_pages() => 0,
            _ => (len / 8).max(16),
        }
    }

    /// Whether replacing `page` with a copy would free its memory. A page that only older versions of the
    /// list share is freed with them, but one that a snapshot shares is not.
    pub(crate) fn copy_frees(&self, page: &Page<T>) -> bool {
        self.draft().is_some() || page.is_owned()
    }

    /// Whether even a single push should go through a tail. That makes the next edit slower, but it
    /// saves making a draft.
    #[inline]
    pub(crate) fn favours_tails(&self) -> bool {
        self.draft().is_some()
    }

    // Clones

    /// Whether the clones that the edit needs must be made before its first change.
    #[inline]
    pub(crate) fn clones_first(&self) -> bool {
        matches!(self.0, Kind::InPlace { .. })
    }

    /// Whether the edit may go on in a page that is not owned.
    #[inline]
    pub(crate) fn may_clone(&self) -> bool {
        !matches!(self.0, Kind::InPlace { may_clone, .. } if !may_clone)
    }

    /// Has no effect unless the mode [clones first](Self::clones_first).
    #[inline]
    pub(crate) fn set_may_clone(&mut self, allowed: bool) {
        if let Kind::InPlace { may_clone, .. } = &mut self.0 {
            *may_clone = allowed;
        }
    }

    // Memory

    /// Notes that the edit lets go of a run that readers may be in.
    #[inline]
    pub(crate) fn note_freed_run(&mut self) {
        if needs_drop::<T>() {
            self.note_freed_pages();
        }
    }

    /// Notes that the edit lets go of many pages, whatever their elements.
    #[inline]
    pub(crate) fn note_freed_pages(&mut self) {
        if let Some(drafting) = self.draft_mut() {
            drafting.frees_elements = true;
        }
    }

    /// Keeps the empty `run` for reuse, if this mode does so, and returns the one that it kept before.
    pub(super) fn swap_spare(&mut self, run: Option<Run<T>>) -> Option<Run<T>> {
        match &mut self.0 {
            Kind::InPlace { spare, .. } => std::mem::replace(spare, run),
            _ => None,
        }
    }
}
