//! How a backend edits its pages: in place, or in a draft. What an edit in place does to survive a
//! failure is in `store::undo`.
//!
//! | | in place (`CoarseList`) | drafting (`EpochList`) |
//! |---|---|---|
//! | a shared page | is cloned, once | is patched |
//! | a page of elements with a destructor | is short | is as long as any |
//! | a shared node | is copied and counted | goes through the journal |
//! | a panic | comes before the first change | throws the draft away |

use super::{Element, Generation, Page, Run, Tail};
use crate::sync::Arc;
use crate::tree::{Context, Journal, Leaf, Limits, Link, Tier};
use crate::tuning::{CHEAP_MERGE_LEN, PAGE_BYTES, PAGE_LEN, SHORT_PAGE_LEN};
use std::mem::needs_drop;

/// The least that a page reserves when it grows.
const MIN_CAPACITY: usize = 4;

pub(crate) struct Editor<T> {
    pub(crate) drafting: Option<Drafting<T>>,
    chunk_size: usize,
    /// The list's length once the edit is over.
    len: usize,
    /// Whether the edit adds to the end of the list.
    pub(super) appends: bool,
    /// An edit in place has begun to change the list, so a clone that panicked would lose elements.
    under_way: bool,
    /// The last page that an edit in place emptied, so that a list that hovers at the edge of one
    /// does not allocate it again and again.
    spare: Option<Run<T>>,
    pub(crate) pushes: Pushes<T>,
}

/// What has happened to the last chunk since its last other edit.
pub(crate) enum Pushes<T> {
    None,
    /// One push, which left the last page on a run that no earlier snapshot holds.
    One,
    Series(Tail<T>),
}

pub(crate) struct Drafting<T> {
    pub(crate) journal: Journal<Page<T>>,
    /// Tells this list's tables from those that came with another's snapshot.
    pub(crate) list: usize,
    /// New tables belong to it.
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

impl<T> Context<Page<T>> for Editor<T> {
    #[inline]
    fn journal(&mut self) -> Option<&mut Journal<Page<T>>> {
        let drafting = self.drafting.as_mut()?;
        (!drafting.holds_all).then_some(&mut drafting.journal)
    }

    #[inline]
    fn limits(&self, tier: Tier) -> Limits {
        let most = match tier {
            Tier::Chunks => self.chunk_size,
            Tier::Leaves => self.page_len(),
        };
        let clones_to_merge = tier == Tier::Leaves && self.is_drafting() && needs_drop::<T>();
        let sparse = if clones_to_merge {
            CHEAP_MERGE_LEN.min(most / 2)
        } else {
            most / 2
        };
        Limits { most, sparse }
    }
}

impl<T> Editor<T> {
    pub(crate) fn in_place() -> Self {
        Self {
            drafting: None,
            chunk_size: 1,
            len: 0,
            appends: false,
            under_way: false,
            spare: None,
            pushes: Pushes::None,
        }
    }

    pub(crate) fn drafting(journal: Journal<Page<T>>, list: usize) -> Self {
        let drafting = Drafting {
            journal,
            list,
            generation: None,
            holds_all: false,
            frees_elements: false,
        };
        Self {
            drafting: Some(drafting),
            ..Self::in_place()
        }
    }

    #[inline]
    pub(crate) fn is_drafting(&self) -> bool {
        self.drafting.is_some()
    }

    /// The generation that new tables and filters belong to.
    #[inline]
    pub(crate) fn generation(&self) -> Option<&Arc<Generation>> {
        self.drafting.as_ref()?.generation.as_ref()
    }

    /// The most elements in a page that this editor makes.
    #[inline]
    pub(crate) fn page_len(&self) -> usize {
        let long = (PAGE_BYTES / size_of::<T>().max(1)).clamp(1, PAGE_LEN);
        if needs_drop::<T>() && !self.is_drafting() {
            long.min(SHORT_PAGE_LEN)
        } else {
            long
        }
    }

    /// Begins an edit of the tree at `root` that leaves `len` elements.
    #[inline]
    pub(crate) fn begin(
        &mut self,
        root: &mut Link<Page<T>>,
        chunk_size: usize,
        len: usize,
        appends: bool,
    ) {
        (self.chunk_size, self.len, self.appends, self.under_way) =
            (chunk_size, len, appends, false);
        self.enter_root(root);
    }

    /// Readies `root` for an edit. In the middle of one, only a root that was replaced needs it.
    #[inline]
    pub(crate) fn enter_root(&mut self, root: &mut Link<Page<T>>) {
        if let Some(journal) = self.journal() {
            journal.enter_root(root);
        }
    }

    /// Call before the tree at `root` is taken apart or replaced.
    pub(crate) fn begin_rewrite(&mut self, root: &Link<Page<T>>) {
        self.spare = None;
        self.end_pushes();
        if let Some(drafting) = &mut self.drafting {
            drafting.journal.keep(root.clone());
            drafting.holds_all = true;
        }
    }

    /// Call before any edit of the last chunk. Even one that is undone may fill the tail's next slot.
    #[inline]
    pub(crate) fn end_pushes(&mut self) {
        if !matches!(self.pushes, Pushes::None) {
            self.pushes = Pushes::None;
        }
    }

    #[inline]
    pub(crate) fn tail(&mut self) -> Option<&mut Tail<T>> {
        match &mut self.pushes {
            Pushes::Series(tail) => Some(tail),
            _ => None,
        }
    }

    /// Gives back the memory that it keeps for reuse.
    pub(crate) fn shrink(&mut self) {
        self.spare = None;
        (self.drafting.iter_mut()).for_each(|drafting| drafting.journal.shrink());
    }

    /// Forbids clones for the rest of an edit in place.
    #[inline]
    pub(crate) fn mark_under_way(&mut self) {
        self.under_way = !self.is_drafting();
    }

    /// Whether the edit may go on in a page that is not owned.
    #[inline]
    pub(crate) fn may_clone(&self) -> bool {
        !self.under_way
    }

    pub(crate) fn should_merge(&self, left: &Page<T>, right: &Page<T>) -> bool {
        let (len, limits) = (left.len() + right.len(), self.limits(Tier::Leaves));
        match left.is_owned() && right.is_owned() {
            true => len <= limits.most / 2,
            false => len <= limits.sparse && self.is_drafting(),
        }
    }

    /// Notes that the edit lets go of a run that readers may be in.
    #[inline]
    pub(crate) fn note_freed_run(&mut self) {
        if let Some(drafting) = &mut self.drafting {
            drafting.frees_elements |= needs_drop::<T>();
        }
    }

    /// Notes that the edit lets go of many pages, whatever their elements.
    pub(crate) fn note_freed_pages(&mut self) {
        if let Some(drafting) = &mut self.drafting {
            drafting.frees_elements = true;
        }
    }

    /// The capacity for a growing page of `len` elements. In mid-list it gets only a little to
    /// spare, since a full page's capacity for each half of a split would double the memory.
    pub(super) fn roomy_capacity(&self, len: usize) -> usize {
        let most = self.page_len().min(self.chunk_size);
        let wanted = match (self.appends, self.is_drafting()) {
            (true, true) if len <= MIN_CAPACITY => MIN_CAPACITY,
            (true, _) => most,
            (false, true) => len,
            (false, false) => len + (len / 8).max(16),
        };
        wanted
            .min(most)
            .min(self.len.saturating_mul(2).max(MIN_CAPACITY))
            .max(len)
    }

    /// Slots for a new page of `len` elements.
    pub(super) fn first_capacity(&self, len: usize) -> usize {
        if self.appends {
            self.roomy_capacity(len)
        } else {
            len
        }
    }

    pub(super) fn recycle(&mut self, emptied: Run<T>) {
        self.spare = Some(emptied).filter(|_| !self.is_drafting());
    }
}

impl<T: Element> Editor<T> {
    pub(super) fn new_run(&mut self, capacity: usize) -> Run<T> {
        let spare = self.spare.take_if(|spare| spare.capacity() == capacity);
        spare.unwrap_or_else(|| Run::with_capacity(capacity))
    }
}
