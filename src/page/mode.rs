//! How an edit treats what others share, and how it survives a failure. Nothing else knows whether
//! a backend edits in place or in a draft.
//!
//! | | in place (`CoarseList`) | in a draft (`EpochList`) |
//! |---|---|---|
//! | a shared page | is cloned, once | is patched |
//! | a page of elements with a destructor | is short | is as long as any |
//! | a shared node | is copied and counted | goes through the journal |
//! | a clone, which may panic | comes before the first change | comes at any time |
//! | an emptied run | is kept for reuse | is freed once its readers have gone |

use super::{Generation, Page, Run};
use crate::sync::Arc;
use crate::tree::{Journal, Leaf, Link};
use crate::tuning::SHORT_PAGE_LEN;
use std::mem::needs_drop;

pub(crate) struct Mode<T>(Kind<T>);

enum Kind<T> {
    InPlace {
        clones: Clones,
        /// The last page that was emptied, so that a list that hovers at the edge of one does not
        /// allocate it again and again.
        spare: Option<Run<T>>,
    },
    Draft(Drafting<T>),
    /// Treats pages as a draft does, on a copy of the tree that no reader is in.
    PatchingCopy,
}

#[derive(PartialEq)]
enum Clones {
    /// The tree is a copy, which a panic throws away.
    AtAnyTime,
    BeforeTheFirstChange,
    /// The edit has begun to change the list, so a clone that panicked would lose elements.
    NoMore,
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
        let (clones, spare) = (Clones::BeforeTheFirstChange, None);
        Self(Kind::InPlace { clones, spare })
    }

    /// In place, on a tree that nobody will see if the edit panics.
    pub(crate) fn on_a_copy() -> Self {
        let (clones, spare) = (Clones::AtAnyTime, None);
        Self(Kind::InPlace { clones, spare })
    }

    /// For a copy of a tree of which `page` is typical. An `EpochList`'s pages are cheaper to patch
    /// than to clone.
    pub(crate) fn on_a_copy_of(page: Option<&Page<T>>) -> Self {
        let is_long = |page: &Page<T>| needs_drop::<T>() && page.len() > SHORT_PAGE_LEN;
        match page.is_some_and(|page| page.table().is_some() || is_long(page)) {
            true => Self(Kind::PatchingCopy),
            false => Self::on_a_copy(),
        }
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
        match &mut self.0 {
            Kind::InPlace { spare, .. } => *spare = None,
            Kind::Draft(drafting) if !drafting.holds_all => {
                drafting.journal.keep(root.clone());
                drafting.holds_all = true;
            }
            _ => {}
        }
    }

    // Shared pages

    /// Whether an edit of `page` leaves its elements where they are.
    #[inline]
    pub(super) fn patches(&self, page: &Page<T>) -> bool {
        !matches!(self.0, Kind::InPlace { .. }) && !page.is_owned()
    }

    /// Call before a snapshot is taken in mid-edit, whose tables must never change.
    pub(crate) fn end_overwrites(&self) {
        (self.draft().and_then(|draft| draft.generation.as_ref())).inspect(|open| open.close());
    }

    /// The most elements in a page, if `longest` fit in one.
    #[inline]
    pub(super) fn page_len(&self, longest: usize) -> usize {
        match self.0 {
            Kind::InPlace { .. } if needs_drop::<T>() => longest.min(SHORT_PAGE_LEN),
            _ => longest,
        }
    }

    /// The free slots that a growing page of `len` elements should get, where a full page has `most`.
    /// A draft's page in mid-list is patched from its next edit on, and needs none.
    pub(super) fn slack(&self, len: usize, most: usize, appends: bool) -> usize {
        match (&self.0, appends) {
            (Kind::Draft(_), true) if len <= 4 => 4 - len,
            (_, true) => most,
            (Kind::InPlace { .. }, false) => (len / 8).max(16),
            (_, false) => 0,
        }
    }

    /// Whether a copy of `page` would take its place in memory. What only a draft's older versions
    /// share goes with them, but what a snapshot shares stays.
    pub(crate) fn copy_frees(&self, page: &Page<T>) -> bool {
        self.draft().is_some() || page.is_owned()
    }

    /// Whether a tail pays even for a lone push. It makes the next edit slower, but spares a draft.
    #[inline]
    pub(crate) fn favours_tails(&self) -> bool {
        self.draft().is_some()
    }

    // Clones

    /// Whether the clones that the edit needs must be made before its first change.
    #[inline]
    pub(crate) fn clones_first(&self) -> bool {
        matches!(&self.0, Kind::InPlace { clones, .. } if *clones != Clones::AtAnyTime)
    }

    /// Whether the edit may go on in a page that is not owned.
    #[inline]
    pub(crate) fn may_clone(&self) -> bool {
        !matches!(&self.0, Kind::InPlace { clones, .. } if *clones == Clones::NoMore)
    }

    /// Says whether the edit has begun to change the list.
    #[inline]
    pub(crate) fn set_under_way(&mut self, is_under_way: bool) {
        match &mut self.0 {
            Kind::InPlace { clones, .. } if *clones != Clones::AtAnyTime => {
                *clones = match is_under_way {
                    true => Clones::NoMore,
                    false => Clones::BeforeTheFirstChange,
                };
            }
            _ => {}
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

    pub(super) fn recycle(&mut self, emptied: Run<T>) {
        if let Kind::InPlace { spare, .. } = &mut self.0 {
            *spare = Some(emptied);
        }
    }

    pub(super) fn take_spare(&mut self, capacity: usize) -> Option<Run<T>> {
        match &mut self.0 {
            Kind::InPlace { spare, .. } => spare.take_if(|spare| spare.capacity() == capacity),
            _ => None,
        }
    }
}
