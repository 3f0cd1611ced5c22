//! A chunk: one page, or a tree of pages when it is too long for one.

use super::Element;
use super::balance::{Part, packed_lens};
use super::exchange::Exchange;
use super::node::Child;
use super::page::Page;
use super::style::Style;
use super::tree::Tree;
use crate::kernel::prefetch::prefetch;
use crate::sync::{Arc, Mutex};
use crate::tuning::PAGE_LEN;
use std::ops::{ControlFlow, Range};

/// A cheap handle: clones share the pages and the lock.
pub(crate) struct Chunk<T> {
    body: Body<T>,
    /// Common to every version of the chunk. Only an `EpochList`'s chunks have one.
    pub(crate) lock: Option<Arc<Mutex<()>>>,
}

enum Body<T> {
    One(Page<T>),
    Many(Arc<Tree<Page<T>>>),
}

impl<T> Clone for Chunk<T> {
    #[inline]
    fn clone(&self) -> Self {
        let body = match &self.body {
            Body::One(page) => Body::One(page.clone()),
            Body::Many(pages) => Body::Many(pages.clone()),
        };
        Self {
            body,
            lock: self.lock.clone(),
        }
    }
}

impl<T> Child for Chunk<T> {
    #[inline]
    fn len(&self) -> usize {
        match &self.body {
            Body::One(page) => page.len(),
            Body::Many(pages) => pages.len,
        }
    }

    #[inline]
    fn prefetch(&self, distance: usize) {
        if let Body::One(page) = &self.body {
            page.prefetch(distance);
        }
    }
}

impl<T> Body<T> {
    fn new(mut pages: Vec<Page<T>>) -> Self {
        match pages.len() {
            1 => Self::One(pages.remove(0)),
            _ => Self::Many(Arc::new(Tree::from_leaves(pages, PAGE_LEN))),
        }
    }
}

impl<T> Chunk<T> {
    pub(super) fn new(pages: Vec<Page<T>>, style: Style) -> Self {
        Self::with_body(Body::new(pages), style)
    }

    fn with_body(body: Body<T>, style: Style) -> Self {
        Self {
            body,
            lock: style.patches().then(|| Arc::new(Mutex::new(()))),
        }
    }

    /// The page that holds `offset`, or the last one, and where it starts.
    #[inline(always)]
    pub(crate) fn page_at(&self, offset: usize) -> (&Page<T>, usize) {
        #[inline(never)]
        fn among<T>(pages: &Tree<Page<T>>, offset: usize) -> (&Page<T>, usize) {
            let spot = pages.locate_inline(offset);
            (spot.leaf, spot.start)
        }
        match &self.body {
            Body::One(page) => (page, 0),
            Body::Many(pages) => among(pages, offset),
        }
    }

    /// Starts the cache misses of a patch at `offset` together, so that they overlap.
    #[inline]
    pub(crate) fn prefetch_patching(&self, offset: usize) {
        self.lock
            .iter()
            .for_each(|lock| prefetch(&raw const **lock, 1));
        let (page, start) = self.page_at(offset);
        page.prefetch_patching(offset - start);
    }

    #[inline]
    pub(super) fn first_page(&self) -> &Page<T> {
        match &self.body {
            Body::One(page) => page,
            Body::Many(pages) => pages.first(),
        }
    }

    /// As [`Tree::last_passing`], over the pages.
    #[inline]
    pub(super) fn last_passing<const WAYS: usize>(
        &self,
        test: &impl Fn(&Page<T>) -> bool,
    ) -> (&Page<T>, usize) {
        match &self.body {
            Body::One(page) => (page, 0),
            Body::Many(pages) => {
                let spot = pages.last_passing::<WAYS>(test);
                (spot.leaf, spot.start)
            }
        }
    }

    /// As [`Tree::visit`], over the pages.
    #[inline(always)]
    pub(super) fn visit<'a, B>(
        &'a self,
        from: usize,
        mut visit: impl FnMut(&'a Page<T>, usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        match &self.body {
            Body::One(page) => visit(page, 0),
            Body::Many(pages) => pages.visit(from, visit),
        }
    }

    /// As [`Tree::leaf_mut`], over the pages.
    #[inline(always)]
    pub(super) fn page_mut(&mut self, offset: usize) -> Option<(&mut Page<T>, usize)> {
        #[inline(never)]
        fn among<T>(
            pages: &mut Arc<Tree<Page<T>>>,
            offset: usize,
        ) -> Option<(&mut Page<T>, usize)> {
            Arc::get_mut(pages)?.leaf_mut(offset)
        }
        match &mut self.body {
            Body::One(page) => Some((page, 0)),
            Body::Many(pages) => among(pages, offset),
        }
    }

    /// As [`Tree::edit`], over the pages.
    pub(crate) fn edit_page(&mut self, offset: usize, edit: impl FnOnce(&mut Page<T>)) {
        match &mut self.body {
            Body::One(page) => edit(page),
            Body::Many(pages) => Arc::make_mut(pages).edit(offset, |page, _| edit(page)),
        }
    }

    /// Counts `pushed` more slots of the last page's run as the chunk's own.
    pub(crate) fn settle(&mut self, pushed: usize) {
        self.edit_page(self.len(), |page| page.settle(pushed));
    }

    /// Adds every page to `all`. After changing a length, call `recount`.
    pub(super) fn collect_pages<'a>(&'a mut self, all: &mut Vec<&'a mut Page<T>>) {
        match &mut self.body {
            Body::One(page) => all.push(page),
            Body::Many(pages) => all.extend(Arc::make_mut(pages).leaves_mut()),
        }
    }

    fn into_pages(self) -> Vec<Page<T>> {
        match self.body {
            Body::One(page) => vec![page],
            Body::Many(mut pages) => Arc::make_mut(&mut pages).take_leaves(),
        }
    }

    /// Edits the pages as a tree, however many there are.
    #[inline(never)]
    fn edit_pages<R>(&mut self, edit: impl FnOnce(&mut Tree<Page<T>>) -> R) -> R {
        if let Body::One(page) = &self.body {
            self.body = Body::Many(Arc::new(Tree::from_leaves(vec![page.clone()], PAGE_LEN)));
        }
        let Body::Many(pages) = &mut self.body else {
            unreachable!("set just above")
        };
        let pages = Arc::make_mut(pages);
        let result = edit(pages);
        if pages.leaf_count == 1 {
            self.body = Body::new(pages.take_leaves());
        }
        result
    }
}

impl<T: Element> Chunk<T> {
    /// Catches up with pages that got shorter. The chunk may end up empty.
    pub(super) fn recount(&mut self, style: Style) {
        if let Body::Many(_) = self.body {
            self.edit_pages(|pages| {
                let leaves = pages.take_leaves();
                pages.refill(leaves, style);
            });
        }
    }
}

impl<T: Element> Part for Chunk<T> {
    type Item = T;

    fn build(count: usize, exchange: &mut Exchange<T>, style: Style) -> Self {
        if count <= PAGE_LEN {
            return Self::with_body(Body::One(Page::build(count, exchange, style)), style);
        }
        let page = |len| Page::build(len, exchange, style.without_growth());
        Self::new(packed_lens(count, PAGE_LEN).map(page).collect(), style)
    }

    #[inline]
    fn splice(
        &mut self,
        range: Range<usize>,
        count: usize,
        exchange: &mut Exchange<T>,
        style: Style,
    ) {
        match &mut self.body {
            Body::One(page) if page.len() - range.len() + count <= PAGE_LEN => {
                page.splice(range, count, exchange, style);
            }
            _ => self.edit_pages(|pages| pages.splice(range, count, exchange, style)),
        }
    }

    #[inline]
    fn prefetch_edit(&self, offset: usize) {
        if let Body::One(page) = &self.body {
            page.prefetch_edit(offset);
        }
    }

    fn surrender(self, exchange: &mut Exchange<T>) {
        self.into_pages()
            .into_iter()
            .for_each(|page| page.surrender(exchange));
    }

    fn split_off(&mut self, at: usize, style: Style) -> Self {
        if let Body::One(page) = &mut self.body {
            return Self::with_body(Body::One(page.split_off(at, style)), style);
        }
        let back = self.edit_pages(|pages| {
            pages.cut(at, style);
            let mut back = Vec::new();
            while pages.len > at {
                back.push(pages.remove_leaf(at));
            }
            back
        });
        Self::new(back, style)
    }

    fn can_absorb(&self, _: &Self, _: Style) -> bool {
        true
    }

    fn absorb(&mut self, next: Self, style: Style) {
        self.edit_pages(|pages| {
            let seam = pages.len;
            next.into_pages()
                .into_iter()
                .for_each(|page| pages.insert_leaf(pages.len, page));
            pages.merge_sparse(seam..=seam, style);
        });
    }

    fn own(&mut self, range: Range<usize>, style: Style) {
        match &mut self.body {
            Body::One(page) => page.make_owned(style),
            Body::Many(pages) => Arc::make_mut(pages).own(range, style),
        }
    }
}
