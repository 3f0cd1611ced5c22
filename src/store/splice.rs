//! The edits of single elements and of ranges, which are built on `splice`.

use super::undo::Boundaries;
use super::{Outline, Store};
use crate::page::{Editor, Element, Exchange, Incoming, Page, Removed};
use crate::scope;
use crate::tree::{Leaf, NoJournal, Splice, Tier};
use std::mem;
use std::ops::Range;

impl<T: Element> Store<T> {
    /// Replaces `range`, which must be in bounds, with the incoming elements. A panic leaves the elements
    /// as they were. The caller must set `order`.
    #[inline]
    pub(crate) fn replace(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let outline = self.outline_of(&range, exchange);
        self.edit(outline, editor, |store, editor| {
            store.splice(range, exchange, None, editor)
        });
    }

    #[inline]
    pub(super) fn outline_of(
        &self,
        range: &Range<usize>,
        exchange: &Exchange<'_, T>,
    ) -> Outline<'static> {
        Outline {
            len: (self.view()).len_after(range, exchange.incoming.as_slice().len()),
            resizes: true,
            touched: &[],
            spliced: Some(range.clone()),
        }
    }

    /// Runs an edit that leaves the length as it is, and needs the pages at `indices`.
    fn edit_at(
        &mut self,
        indices: [usize; 2],
        editor: &mut Editor<T>,
        edit: impl FnOnce(&mut Self, &mut Editor<T>),
    ) {
        let outline = Outline {
            touched: &indices.map(|index| index..index + 1),
            ..Outline::leaving(self.len)
        };
        self.edit(outline, editor, edit);
    }

    /// Lets `edit` replace the page that holds `index` with one that shows the same elements.
    pub(crate) fn replace_page(
        &mut self,
        index: usize,
        editor: &mut Editor<T>,
        mut edit: impl FnMut(&mut Page<T>, &mut Editor<T>),
    ) {
        self.edit_at([index; 2], editor, |store, editor| {
            store.edit_page(index, editor, &mut |page, _, editor| edit(page, editor))
        });
    }

    /// As `replace`, for use inside [`Self::edit`]. Fills in `boundaries`, for [`Self::undo`].
    pub(super) fn splice(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        mut boundaries: Option<&mut Boundaries>,
        editor: &mut Editor<T>,
    ) {
        let added = exchange.incoming.as_slice().len();
        let (len, appends) = (
            self.view().len_after(&range, added),
            range.start == self.len,
        );
        editor.begin(&mut self.root, self.chunk_size, len, appends);
        let change = Splice { range, added };
        self.end_pushes_for(&change, editor);
        let is_done = self
            .root
            .try_edit_leaf(&change, editor, |page, in_page, editor| {
                if let Some(boundaries) = &mut boundaries {
                    boundaries.start = change.range.start - in_page.range.start;
                }
                page.splice(in_page, exchange, editor);
            });
        if !is_done {
            self.restructure(change, exchange, boundaries, editor);
        }
        self.len = len;
    }

    #[inline(never)]
    fn restructure(
        &mut self,
        change: Splice,
        exchange: &mut Exchange<'_, T>,
        boundaries: Option<&mut Boundaries>,
        editor: &mut Editor<T>,
    ) {
        self.end_pushes(editor);
        if let Some(boundaries) = boundaries {
            *boundaries = self.boundaries_around(&change, editor);
        }
        self.own_for(&change, exchange.removed.is_wanted(), editor);
        self.root.splice(Tier::Chunks, change, exchange, editor);
    }

    /// Moves an element between two indices that differ and are in bounds.
    pub(crate) fn move_index(&mut self, from: usize, to: usize, editor: &mut Editor<T>) {
        self.edit_at([from, to], editor, |store, editor| {
            scope::lend(None, |element| {
                let taking = &mut Exchange::new(Incoming::Nothing, Removed::One(element));
                store.splice(from..from + 1, taking, None, editor);
                // Not `splice`, which might clone a page beside the two that are owned.
                store.begin(editor, store.len + 1, to == store.len);
                editor.mode.set_may_clone(false);
                let putting = &mut Exchange::new(Incoming::One(element), Removed::Unwanted);
                let (range, added) = (to..to, 1);
                (store.root).splice(Tier::Chunks, Splice { range, added }, putting, editor);
                store.len += 1;
            });
        });
    }

    /// Exchanges the elements at two indices that differ and are in bounds.
    pub(crate) fn swap(&mut self, a: usize, b: usize, editor: &mut Editor<T>) {
        self.edit_at([a, b], editor, |store, editor| {
            if let Some(proof) = NoJournal::check(editor).filter(|_| editor.mode.clones_first()) {
                return store.swap_owned(a, b, proof);
            }
            scope::lend(
                (Some(store.view().at(a).clone()), None),
                |(first, second)| {
                    let at_b = &mut Exchange::new(Incoming::One(first), Removed::One(second));
                    store.splice(b..b + 1, at_b, None, editor);
                    let at_a = &mut Exchange::new(Incoming::One(second), Removed::Unwanted);
                    store.splice(a..a + 1, at_a, None, editor);
                },
            );
        });
    }

    /// Exchanges two elements of owned pages by moving them.
    fn swap_owned(&mut self, a: usize, b: usize, proof: NoJournal) {
        let owned = "both pages are owned";
        let (page, start) = self.root.leaf_mut(a, proof).expect(owned);
        let (len, mut run) = (page.len(), page.trim());
        if (start..start + len).contains(&b) {
            return run.parts().1.swap(a - start, b - start);
        }
        // The tree lends one page at a time, so the first element leaves its own for a moment.
        let mut element = run.remove(a - start);
        let (other, offset) = self.root.leaf_mut(b, proof).expect(owned);
        mem::swap(&mut element, &mut other.trim().parts().1[b - offset]);
        let (page, _) = self.root.leaf_mut(a, proof).expect(owned);
        page.set_len(len - 1);
        page.trim().insert(a - start, &mut Some(element));
        page.set_len(len);
    }

    /// Moves `new` to `index` and the element there to `old`, if that takes no comparison or copy.
    #[inline]
    pub(crate) fn try_set(
        &mut self,
        index: usize,
        new: &mut Option<T>,
        old: &mut Option<T>,
        editor: &mut Editor<T>,
    ) -> Option<()> {
        if self.order.is_some() || index >= self.len {
            return None;
        }
        let (page, start) = self.root.leaf_mut(index, NoJournal::check(editor)?)?;
        page.prefetch(index - start);
        let element = page.get_mut()?.into_slice().get_mut(index - start)?;
        mem::swap(element, new.as_mut()?);
        mem::swap(new, old);
        Some(())
    }
}
