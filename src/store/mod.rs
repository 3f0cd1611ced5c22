//! The list itself, which both backends keep in a [`Store`] and lock in their own way.
//!
//! A store is a tree of pages, and the rules that shape it. Every level is copy-on-write, so a
//! clone of the store is a snapshot.

mod balance;
mod batch;
mod index;
mod ranges;
mod search;
mod sorted;
mod splice;
mod steps;
mod tail;
mod undo;
mod view;
mod whole;

pub(crate) use index::{Hasher, hash_each};
pub(crate) use undo::Rollback;
pub(crate) use view::{Pages, View};

use crate::page::{Editor, Page};
use crate::sizing::{Leeway, Sizing};
use crate::tree::{Link, Target, Tier};
use std::cmp::Ordering;
use steps::Outline;

pub(crate) type Tree<T> = Link<Page<T>>;

/// The element type's `Ord::cmp`, kept for the methods that have no `Ord` bound.
pub(crate) type Order<T> = fn(&T, &T) -> Ordering;

type PageEdit<'a, T> = &'a mut dyn FnMut(&mut Page<T>, usize, &mut Editor<T>);

pub(crate) struct Store<T> {
    pub(crate) root: Tree<T>,
    /// At least the tree's length. The rest was pushed onto the last page through the [`tail`].
    pub(crate) len: usize,
    pub(crate) chunk_size: usize,
    /// `Some` only while the elements are known to be in this order.
    pub(crate) order: Option<Order<T>>,
    /// `Some` while the search index is on. Otherwise the tree has no cells for filters.
    pub(crate) hasher: Option<Hasher<T>>,
    pub(crate) sizing: Sizing,
    /// How far `chunk_size` may stray from what `sizing` gives.
    leeway: Leeway,
}

impl<T> Clone for Store<T> {
    #[inline]
    fn clone(&self) -> Self {
        let root = self.root.clone();
        Self { root, ..*self }
    }
}

impl<T> Store<T> {
    #[track_caller]
    pub(crate) fn new(sizing: Sizing) -> Self {
        sizing.validate();
        Self {
            root: Tree::default(),
            len: 0,
            chunk_size: sizing.chunk_size(0),
            order: None,
            hasher: None,
            sizing,
            leeway: Leeway::USUAL,
        }
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_, T> {
        View::new(self, self.len)
    }

    #[inline]
    pub(crate) fn chunk_count(&self) -> usize {
        self.root.unit_count(Tier::Chunks)
    }

    /// Whether the chunk size can stay as it is at a length of `len`.
    #[inline]
    pub(crate) fn size_suits(&self, len: usize) -> bool {
        self.sizing.allows_with(self.leeway, self.chunk_size, len)
    }

    /// Readies the tree and `editor` for an edit that leaves `len` elements.
    #[inline]
    fn begin(&mut self, editor: &mut Editor<T>, len: usize, appends: bool) {
        editor.begin(&mut self.root, self.chunk_size, len, appends);
        self.end_pushes(editor);
    }

    /// A clone, if something such as a snapshot may hold the very same tree. It then costs an edit
    /// nothing more.
    #[inline]
    fn clone_if_shared(&self, editor: &mut Editor<T>) -> Option<Self> {
        let is_shared = match self.root.target() {
            Target::Node(node) => node.is_shared(),
            Target::Leaf(page) => {
                // A tail holds the page too, and any edit would end it.
                editor.pushes.end();
                page.is_shared()
            }
            Target::Empty => true,
        };
        is_shared.then(|| self.clone())
    }

    /// Edits the page that holds `index`, or the last one, which `edit` gets with its start.
    fn edit_page(&mut self, index: usize, editor: &mut Editor<T>, edit: PageEdit<'_, T>) {
        (self.root).edit_unit(Tier::Chunks, index, editor, &mut |chunk, start, editor| {
            chunk.edit_unit(
                Tier::Leaves,
                index - start,
                editor,
                &mut |page, offset, editor| {
                    edit(page.page_mut(), start + offset, editor);
                },
            );
        });
    }

    pub(crate) fn clear(&mut self) {
        (self.root, self.len) = (Tree::default(), 0);
        self.chunk_size = self.sizing.chunk_size(0);
    }
}
