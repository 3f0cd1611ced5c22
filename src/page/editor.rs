//! What an edit carries down the tree: its mode, the sizes that it must keep to, and the list's tail.

use super::{Mode, Page, Pushes};
use crate::tree::{Context, Journal, Leaf, Limits, Link, NoJournal, Tier};

pub(crate) struct Editor<T> {
    pub(crate) mode: Mode<T>,
    pub(crate) pushes: Pushes<T>,
    pub(super) chunk_size: usize,
    /// The list's length once the edit is over.
    pub(super) len: usize,
    /// Whether the edit adds to the end of the list.
    pub(super) appends: bool,
}

impl<T> Context<Page<T>> for Editor<T> {
    #[inline]
    fn journal(&mut self) -> Option<&mut Journal<Page<T>>> {
        self.mode.journal()
    }

    #[inline]
    fn limits(&self, tier: Tier) -> Limits {
        let (most, sparse) = match tier {
            Tier::Chunks => (self.chunk_size, self.chunk_size / 2),
            // Such an edit merges only the pages that it owns, which costs no clone.
            Tier::Leaves if self.mode.clones_first() => (self.page_len(), self.page_len() / 2),
            Tier::Leaves => (self.page_len(), Page::<T>::SHORT),
        };
        Limits { most, sparse }
    }
}

impl<T> Editor<T> {
    pub(crate) fn new(mode: Mode<T>) -> Self {
        Self {
            mode,
            pushes: Pushes::None,
            chunk_size: 1,
            len: 0,
            appends: false,
        }
    }

    /// For a store that nobody else can see yet.
    pub(crate) fn on_a_copy() -> Self {
        Self::new(Mode::on_a_copy())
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
        (self.chunk_size, self.len, self.appends) = (chunk_size, len, appends);
        self.mode.set_may_clone(true);
        self.enter_root(root);
    }

    /// Readies `root` for an edit. In the middle of one, only a root that was replaced needs it.
    #[inline]
    pub(crate) fn enter_root(&mut self, root: &mut Link<Page<T>>) {
        if let Some(journal) = self.journal() {
            journal.enter_root(root);
        }
    }

    /// Call before the tree at `root` is taken apart or replaced. A draft does without its journal from
    /// then on.
    pub(crate) fn begin_rewrite(&mut self, root: &Link<Page<T>>) -> NoJournal {
        self.pushes.end();
        self.mode.begin_rewrite(root);
        NoJournal::check(self).expect("the journal holds the whole draft")
    }
}
