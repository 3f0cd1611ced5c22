//! When units split and merge. The same rules govern a list's chunks and a chunk's pages.
//!
//! A unit holds from 1 to `most` elements, and an edit merges two neighbours if it leaves them with
//! half of that or less in all. So edits never make more than about `4 * len / most` chunks.

use super::Tree;
use crate::page::{Editor, Element, Exchange, Incoming, Page, Removed};
use crate::tree::{Context, Leaf, Splice, Target, Tier};
use std::mem;
use std::ops::{Range, RangeInclusive};

impl<T> From<Page<T>> for Tree<T> {
    fn from(page: Page<T>) -> Self {
        Self::to(Target::Leaf(page))
    }
}

impl<T> Tree<T> {
    /// A unit of [`Tier::Leaves`], as the page that it is.
    pub(super) fn page_mut(&mut self) -> &mut Page<T> {
        match self.target_mut() {
            Target::Leaf(page) => page,
            _ => unreachable!("the units of the lower tier are pages"),
        }
    }

    pub(super) fn into_page(self) -> Page<T> {
        match self.into_target() {
            Target::Leaf(page) => page,
            _ => unreachable!("the units of the lower tier are pages"),
        }
    }

    pub(super) fn span_at(&self, tier: Tier, index: usize) -> Range<usize> {
        self.unit_at(tier, index).1
    }

    /// Whether one unit takes `change` with no split or merge.
    pub(super) fn one_unit_takes(&self, tier: Tier, change: &Splice, editor: &Editor<T>) -> bool {
        let span = self.span_at(tier, change.anchor());
        let least_neighbour = || {
            let beside = [
                span.start.checked_sub(1),
                Some(span.end).filter(|&end| end < self.len()),
            ];
            let lens = beside
                .into_iter()
                .flatten()
                .map(|index| self.span_at(tier, index).len());
            lens.min().unwrap_or(usize::MAX)
        };
        !span.is_empty() && change.suits(span.clone(), editor.limits(tier), least_neighbour)
    }
}

impl<T: Element> Tree<T> {
    /// Makes `change` in a tree of `tier`.
    pub(super) fn splice(
        &mut self,
        tier: Tier,
        change: Splice,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let anchor = change.anchor();
        if self.one_unit_takes(tier, &change, editor) && self.can_edit_at(tier, anchor, editor) {
            return self.splice_unit(tier, anchor, change, exchange, editor);
        }
        let Splice { range, added } = change;
        let (at, is_removal) = (range.start, !range.is_empty());
        self.remove_range(tier, range, &mut exchange.removed, editor);
        // Only the units on either side of `at`, and what goes in between, can have become sparse.
        let seams =
            self.span_at(tier, at.saturating_sub(1)).start..=self.span_at(tier, at).end + added;
        let has_split = added > 0 && self.insert_at(tier, at, added, exchange, editor);
        // A chunk that is filling up at its end has nothing to merge.
        if tier == Tier::Chunks || is_removal || has_split {
            self.merge_sparse(tier, seams, editor);
        }
    }

    fn can_edit_at(&self, tier: Tier, index: usize, editor: &Editor<T>) -> bool {
        tier == Tier::Chunks || editor.mode.may_clone() || self.owns_page_at(index)
    }

    pub(super) fn owns_page_at(&self, index: usize) -> bool {
        self.unshared_leaf_at(index).is_some_and(Page::is_owned)
    }

    /// Makes `change` in the unit that holds `anchor`.
    fn splice_unit(
        &mut self,
        tier: Tier,
        anchor: usize,
        change: Splice,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        self.edit_unit(
            tier,
            anchor,
            editor,
            &mut |unit, start, editor| match tier {
                Tier::Chunks => unit.splice(Tier::Leaves, change.within(start), exchange, editor),
                Tier::Leaves => unit
                    .page_mut()
                    .splice(change.within(start), exchange, editor),
            },
        );
    }

    fn remove_range(
        &mut self,
        tier: Tier,
        range: Range<usize>,
        removed: &mut Removed<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let (at, mut left) = (range.start, range.len());
        while left > 0 {
            let span = self.span_at(tier, at);
            let mut taken = left.min(span.end - at);
            if taken < span.len() {
                let exchange = &mut Exchange::new(Incoming::Nothing, removed.reborrow());
                let change = Splice::removal(at..at + taken);
                self.splice_unit(tier, at, change, exchange, editor);
            } else {
                let last = self.span_at(tier, at + left - 1);
                taken = if last.end == at + left {
                    left
                } else {
                    last.start - at
                };
                editor.mode.note_freed_run();
                let units = if taken == span.len() {
                    self.remove_unit(tier, at, editor)
                } else {
                    editor.mode.note_freed_pages();
                    self.replace_units(tier, at..at + taken, Self::default(), editor)
                };
                units.surrender(removed, editor);
            }
            left -= taken;
        }
    }

    /// Hands every element to `removed`.
    pub(super) fn surrender(self, removed: &mut Removed<'_, T>, editor: &mut Editor<T>) {
        match self.into_target() {
            Target::Leaf(page) => page.surrender(removed, editor),
            Target::Node(node) if removed.is_wanted() => {
                let children = node.children().to_vec();
                drop(node);
                (children.into_iter()).for_each(|child| child.surrender(removed, editor));
            }
            _ => {}
        }
    }

    /// Returns whether a unit was cut.
    pub(super) fn insert_at(
        &mut self,
        tier: Tier,
        mut at: usize,
        mut count: usize,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) -> bool {
        let (most, before) = (editor.limits(tier).most, at.saturating_sub(1));
        let insertion = |at, added| Splice {
            range: at..at,
            added,
        };
        let mut has_split = false;
        if self.len() > 0 {
            let room_at = |anchor| match self.can_edit_at(tier, anchor, editor) {
                true => most.saturating_sub(self.span_at(tier, anchor).len()),
                false => 0,
            };
            // Asked once, since a snapshot that another thread drops can change the answer.
            let room = room_at(before);
            let roomy = (count <= room).then_some(before);
            if let Some(anchor) = roomy.or_else(|| (count <= room_at(at)).then_some(at)) {
                self.splice_unit(tier, anchor, insertion(at, count), exchange, editor);
                return false;
            }
            if at == self.len() {
                // Appending fills the last unit before it begins another.
                if room > 0 {
                    self.splice_unit(tier, before, insertion(at, room), exchange, editor);
                }
                (at, count) = (at + room, count - room);
            } else if count <= most / 2 && self.can_edit_at(Tier::Leaves, before, editor) {
                self.cut(tier, self.middle_around(tier, before, editor), editor);
                self.insert_at(tier, at, count, exchange, editor);
                return true;
            } else {
                has_split = self.cut(tier, at, editor);
            }
        }
        let mut build = |len| Self::build_unit(tier, len, &mut exchange.incoming, editor);
        if count <= most {
            let unit = build(count);
            self.insert_unit(tier, at, unit, editor);
        } else {
            let units = packed_lens(count, most).map(build).collect();
            let units = Self::build(units, tier, editor.chunk_size());
            self.replace_units(tier, at..at, units, editor);
        }
        has_split
    }

    /// Where to split the unit that holds `anchor`: in the middle, or at the nearer edge of the
    /// middle page if cutting that page would clone it.
    fn middle_around(&self, tier: Tier, anchor: usize, editor: &Editor<T>) -> usize {
        let span = self.span_at(tier, anchor);
        let middle = span.start + span.len() / 2;
        let (page, start) = self.leaf_at(middle);
        let end = start + page.len();
        let is_free_to_cut = editor.mode.patches_shared_pages() || self.owns_page_at(middle);
        match anchor {
            _ if start == middle || is_free_to_cut => middle,
            _ if anchor < start => start,
            _ if anchor >= end => end,
            _ => middle,
        }
    }

    /// A unit of the next `count` incoming elements.
    pub(super) fn build_unit(
        tier: Tier,
        count: usize,
        incoming: &mut Incoming<'_, T>,
        editor: &mut Editor<T>,
    ) -> Self {
        if tier == Tier::Leaves || count <= editor.page_len() {
            return Page::build(count, incoming, editor).into();
        }
        let lens = packed_lens(count, editor.page_len());
        let pages = lens
            .map(|len| Page::build(len, incoming, editor).into())
            .collect();
        Self::build(pages, Tier::Leaves, editor.chunk_size())
    }

    /// Splits a unit if need be, so that one begins at `at`. Returns whether it did.
    pub(super) fn cut(&mut self, tier: Tier, at: usize, editor: &mut Editor<T>) -> bool {
        let span = self.span_at(tier, at);
        if at == span.start || at == span.end {
            return false;
        }
        let mut back = Self::default();
        self.edit_unit(tier, at, editor, &mut |unit, start, editor| {
            back = match tier {
                Tier::Chunks => unit.split_chunk(at - start, editor),
                Tier::Leaves => unit.page_mut().split_off(at - start, editor).into(),
            };
        });
        self.insert_unit(tier, at, back, editor);
        true
    }

    fn split_chunk(&mut self, at: usize, editor: &mut Editor<T>) -> Self {
        self.cut(Tier::Leaves, at, editor);
        let (whole, chunk_size) = (self.detach(editor), editor.chunk_size());
        *self = whole.whole_leaves(0..at, chunk_size);
        whole.whole_leaves(at..whole.len(), chunk_size)
    }

    /// Merges the sparse neighbours that meet at an index in `seams`.
    pub(super) fn merge_sparse(
        &mut self,
        tier: Tier,
        seams: RangeInclusive<usize>,
        editor: &mut Editor<T>,
    ) {
        let mut seam = self.span_at(tier, seams.start().saturating_sub(1)).end;
        while seam <= *seams.end() && seam < self.len() {
            let next = self.span_at(tier, seam).end;
            if self.should_merge_at(tier, seam, editor) {
                self.merge(tier, seam, editor);
            }
            seam = next;
        }
    }

    fn should_merge_at(&mut self, tier: Tier, seam: usize, editor: &mut Editor<T>) -> bool {
        let test = |tree: &Self, editor: &Editor<T>| {
            let [left, right] = [seam - 1, seam].map(|index| tree.unit_at(tier, index).0);
            left.should_absorb(tier, right, editor)
        };
        test(self, editor) && {
            // A page under a shared node looks unshared until that node has been copied.
            (seam - 1..=seam)
                .for_each(|index| self.edit_unit(tier, index, editor, &mut |_, _, _| ()));
            test(self, editor)
        }
    }

    pub(super) fn should_absorb(&self, tier: Tier, next: &Self, editor: &Editor<T>) -> bool {
        match tier {
            Tier::Chunks => self.len() + next.len() <= editor.limits(tier).sparse,
            Tier::Leaves => editor.should_merge(self.leaf(), next.leaf()),
        }
    }

    /// Makes one unit of the two that meet at `seam`.
    pub(super) fn merge(&mut self, tier: Tier, seam: usize, editor: &mut Editor<T>) {
        let mut right = self.remove_unit(tier, seam, editor);
        self.edit_unit(tier, seam - 1, editor, &mut |left, _, editor| {
            left.absorb(tier, mem::take(&mut right), editor);
        });
    }

    pub(super) fn absorb(&mut self, tier: Tier, next: Self, editor: &mut Editor<T>) {
        if tier == Tier::Leaves {
            return self.page_mut().absorb(next.into_page(), editor);
        }
        let seam = self.len();
        *self = (self.detach(editor)).join(next, Tier::Leaves, editor.chunk_size());
        self.merge_sparse(Tier::Leaves, seam..=seam, editor);
    }
}

/// The lengths of the full units, and the last partial one, that `len` elements make.
pub(super) fn packed_lens(len: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..len)
        .step_by(most)
        .map(move |start| most.min(len - start))
}
