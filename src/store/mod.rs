//! The chunks themselves, which both backends keep in a [`Store`] and lock in their own way.
//!
//! A store is a counted [`tree`] of [`chunk`]s. A chunk is one or more [`page`]s, and a page
//! shows the slots of a [`run`], in place or through a [`patch`]. Every level is copy-on-write,
//! so a clone of the store is a snapshot.

pub(crate) mod balance;
pub(crate) mod chunk;
mod exchange;
mod filter;
pub(crate) mod node;
pub(crate) mod page;
mod patch;
mod reflow;
mod route;
mod run;
mod search;
mod style;
mod tail;
pub(crate) mod tree;
mod view;

pub(crate) use exchange::Exchange;
pub(crate) use style::{Mode, Style};
pub(crate) use tail::Tail;
pub(crate) use view::{Held, View};

use crate::sizing::Sizing;
use chunk::Chunk;
use node::Child;
use page::Page;
use std::cmp::Ordering;
use std::mem;
use std::ops::Range;
use tree::Tree;

/// Shorthand for the bounds on every element type.
pub(crate) trait Element: Clone + Send + Sync + 'static {}
impl<T: Clone + Send + Sync + 'static> Element for T {}

/// The element type's `Ord::cmp`, kept for the methods that have no `Ord` bound.
pub(crate) type Order<T> = fn(&T, &T) -> Ordering;

pub(crate) struct Store<T> {
    pub(crate) chunks: Tree<Chunk<T>>,
    /// `Some` only while the elements are known to be in this order.
    pub(crate) order: Option<Order<T>>,
    pub(crate) sizing: Sizing,
    pub(crate) mode: Mode,
}

impl<T> Clone for Store<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            chunks: self.chunks.clone(),
            ..*self
        }
    }
}

impl<T> Store<T> {
    #[track_caller]
    pub(crate) fn new(sizing: Sizing, mode: Mode) -> Self {
        sizing.validate();
        let chunks = Tree::from_leaves(Vec::new(), sizing.chunk_size(0));
        Self {
            chunks,
            order: None,
            sizing,
            mode,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.chunks.len
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_, T> {
        View::new(self, 0)
    }

    /// For an edit that leaves `len` elements.
    #[inline]
    pub(crate) fn style(&self, len: usize) -> Style {
        Style::new(self.mode, self.chunks.cap, len)
    }

    /// Whether the chunk size can stay as it is at a length of `len`.
    #[inline]
    pub(crate) fn size_suits(&self, len: usize) -> bool {
        self.sizing.allows(self.chunks.cap, len)
    }

    /// Counts `pushed` more slots of the last page's run as the list's own.
    pub(crate) fn settle(&mut self, pushed: usize) {
        if pushed > 0 {
            self.chunks
                .edit(self.len(), |chunk, _| chunk.settle(pushed));
        }
    }

    pub(crate) fn clear(&mut self) {
        self.chunks = Tree::from_leaves(Vec::new(), self.sizing.chunk_size(0));
    }
}

impl<T: Element> Store<T> {
    /// Replaces `range`, which must be in bounds, with the incoming elements.
    #[inline]
    pub(crate) fn splice(&mut self, range: Range<usize>, exchange: &mut Exchange<T>) {
        let order = self.view().order_after(&range, exchange.incoming());
        self.splice_unordered(range, exchange);
        self.order = order;
    }

    #[inline]
    fn splice_unordered(&mut self, range: Range<usize>, exchange: &mut Exchange<T>) {
        let count = exchange.incoming().len();
        let len = self.view().len_after(&range, count);
        if range.is_empty() && count == 0 {
            return;
        }
        let shrinks = !self.size_suits(len) && self.prepare_resize(&range, len);
        self.chunks.splice(range, count, exchange, self.style(len));
        if shrinks {
            self.repack(self.sizing.chunk_size(len));
        }
    }

    /// Follows the sizing rule ahead of an edit of `range` that leaves `len` elements. Returns
    /// whether the chunk size has yet to shrink, which is cheaper after the edit.
    #[cold]
    fn prepare_resize(&mut self, range: &Range<usize>, len: usize) -> bool {
        let (chunk_size, style) = (self.sizing.chunk_size(len), self.style(len));
        let shrinks = chunk_size < self.chunks.cap;
        if !shrinks {
            self.regroup(chunk_size);
        } else if !style.patches() {
            self.chunks.own(0..range.start, style);
            self.chunks.own(range.end..self.len(), style);
        }
        shrinks
    }

    /// The element at `index`, if replacing it takes no comparison or copy.
    #[inline(always)]
    pub(crate) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        if self.order.is_some() || index >= self.len() {
            return None;
        }
        let (page, position) = self.page_mut(index)?;
        page.get_mut(position)
    }

    /// As [`View::page_at`], or `None` if a node above the page is shared.
    #[inline(always)]
    fn page_mut(&mut self, index: usize) -> Option<(&mut Page<T>, usize)> {
        let (chunk, start) = self.chunks.leaf_mut(index)?;
        let (page, offset) = chunk.page_mut(index - start)?;
        Some((page, index - start - offset))
    }

    /// The indices must differ and be in bounds.
    pub(crate) fn swap(&mut self, a: usize, b: usize) {
        let view = self.view();
        let order = self
            .order
            .filter(|order| order(view.at(a), view.at(b)).is_eq());
        let style = self.style(self.len());
        if style.patches() {
            let mut into_a = Exchange::overwrite(vec![view.at(b).clone()]);
            let mut into_b = Exchange::overwrite(vec![view.at(a).clone()]);
            self.splice_unordered(a..a + 1, &mut into_a);
            self.splice_unordered(b..b + 1, &mut into_b);
        } else {
            self.chunks.own(a..a + 1, style);
            self.chunks.own(b..b + 1, style);
            self.swap_owned(a.min(b), a.max(b))
                .expect("both pages are owned");
        }
        self.order = order;
    }

    fn swap_owned(&mut self, low: usize, high: usize) -> Option<()> {
        let (page, at) = self.page_mut(low)?;
        if at + (high - low) < page.len() {
            page.edit(|elements| elements.swap(at, at + (high - low)));
            return Some(());
        }
        // The tree lends one page at a time, so the first one's elements come out for a moment.
        let mut first = page.edit(mem::take);
        let (page, other) = self.page_mut(high)?;
        page.edit(|elements| mem::swap(&mut first[at], &mut elements[other]));
        self.page_mut(low)?.0.edit(|elements| *elements = first);
        Some(())
    }
}
