//! When leaves split and merge. The same rules govern a list's chunks and a chunk's pages.
//!
//! A leaf holds from 1 to `cap` elements, and an edit merges neighbours that it leaves with no
//! more than `cap / 2` between them. So edits never take the leaves past about `4 * len / cap`.

use super::Element;
use super::exchange::Exchange;
use super::node::Child;
use super::style::Style;
use super::tree::{Spot, Tree};
use crate::tuning::PAGE_LEN;
use std::ops::{Range, RangeInclusive};

/// A leaf that holds elements: a chunk or a page.
pub(crate) trait Part: Child {
    type Item: Element;

    /// A part of the next `count` incoming elements.
    fn build(count: usize, exchange: &mut Exchange<Self::Item>, style: Style) -> Self;

    /// Replaces `range` with the next `count` incoming elements. The result must not be empty.
    fn splice(
        &mut self,
        range: Range<usize>,
        count: usize,
        exchange: &mut Exchange<Self::Item>,
        style: Style,
    );

    /// Hints that an edit at `offset` is coming.
    fn prefetch_edit(&self, offset: usize);

    /// Hands every element to `exchange`.
    fn surrender(self, exchange: &mut Exchange<Self::Item>);

    /// Splits into two parts, neither empty, and returns the second.
    fn split_off(&mut self, at: usize, style: Style) -> Self;

    /// False if `absorb` would have to clone, and `style` forbids that in mid-edit.
    fn can_absorb(&self, next: &Self, style: Style) -> bool;

    fn absorb(&mut self, next: Self, style: Style);

    /// Copies the shared pages that overlap `range`, so that editing them clones nothing.
    fn own(&mut self, range: Range<usize>, style: Style);
}

/// The index whose leaf takes an edit of `range`. An insertion between leaves goes to the left.
#[inline]
pub(crate) fn anchor(range: &Range<usize>) -> usize {
    if range.is_empty() {
        range.start.saturating_sub(1)
    } else {
        range.start
    }
}

/// `range`, counted from `start`.
#[inline]
pub(crate) fn within(range: &Range<usize>, start: usize) -> Range<usize> {
    range.start - start..range.end - start
}

impl<P: Part> Tree<P> {
    /// Whether the leaf at `spot`, of `len` elements, takes this edit with no split or merge.
    #[inline]
    pub(super) fn takes_alone(
        &self,
        spot: &Spot<'_, P>,
        len: usize,
        range: &Range<usize>,
        count: usize,
    ) -> bool {
        if range.end > spot.start + len {
            return false;
        }
        let new_len = len - range.len() + count;
        let stays_apart = |other: &P| new_len + other.len() > self.cap / 2;
        (1..=self.cap).contains(&new_len)
            && (new_len >= len.min(self.cap / 2)
                || self.neighbours(spot).into_iter().flatten().all(stays_apart))
    }

    /// Replaces `range` with the next `count` incoming elements.
    #[inline]
    pub(super) fn splice(
        &mut self,
        range: Range<usize>,
        count: usize,
        exchange: &mut Exchange<P::Item>,
        style: Style,
    ) {
        if self.len > 0 {
            let spot = self.locate(anchor(&range));
            spot.leaf.prefetch_edit(anchor(&range) - spot.start);
            if self.takes_alone(&spot, spot.leaf.len(), &range, count) {
                let range = within(&range, spot.start);
                return self.edit_at(spot.path, |leaf| leaf.splice(range, count, exchange, style));
            }
        }
        self.restructure(range, count, exchange, style);
    }

    #[inline]
    fn splice_leaf(
        &mut self,
        anchor: usize,
        range: Range<usize>,
        count: usize,
        exchange: &mut Exchange<P::Item>,
        style: Style,
    ) {
        self.edit(anchor, |leaf, start| {
            leaf.splice(within(&range, start), count, exchange, style)
        });
    }

    #[inline(never)]
    fn restructure(
        &mut self,
        range: Range<usize>,
        count: usize,
        exchange: &mut Exchange<P::Item>,
        mut style: Style,
    ) {
        let at = range.start;
        if !style.patches() && !style.under_way {
            self.own_for_edit(&range, exchange.wants_removed(), style);
            style.under_way = true;
        }
        self.remove_range(range, exchange, style);
        // Only the leaves on either side of `at`, and what goes in between, can have become sparse.
        let seams = match self.len {
            0 => 0..=count,
            _ => self.locate(at.saturating_sub(1)).start..=self.locate(at).end() + count,
        };
        if count > 0 {
            self.insert_at(at, count, exchange, style);
        }
        self.merge_sparse(seams, style);
    }

    /// Makes every clone that an in-place edit of `range` needs, before it changes anything.
    fn own_for_edit(&mut self, range: &Range<usize>, moves_out: bool, style: Style) {
        if range.start == self.len
            && !(self.len > 0 && self.locate(self.len).leaf.has_room(self.cap))
        {
            // Only new leaves will be added.
            return;
        }
        // A removal may merge pages that lie a little way off.
        let reach = if range.is_empty() {
            1
        } else {
            (self.cap.min(PAGE_LEN) / 2).max(1)
        };
        self.own(range.start.saturating_sub(reach)..range.start + 1, style);
        self.own(range.end.saturating_sub(1)..range.end + reach, style);
        if moves_out {
            self.own(range.clone(), style);
        }
    }

    pub(super) fn own(&mut self, range: Range<usize>, style: Style) {
        let mut next = range.start;
        while next < range.end.min(self.len) {
            next = self.edit(next, |leaf, start| {
                leaf.own(next - start..range.end - start, style);
                start + leaf.len()
            });
        }
    }

    fn remove_range(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<P::Item>,
        style: Style,
    ) {
        let (at, mut left) = (range.start, range.len());
        while left > 0 {
            let spot = self.locate(at);
            let taken = left.min(spot.end() - at);
            if taken < spot.leaf.len() {
                self.splice_leaf(at, at..at + taken, 0, exchange, style);
            } else {
                let leaf = self.remove_leaf(at);
                if exchange.wants_removed() {
                    leaf.surrender(exchange);
                }
            }
            left -= taken;
        }
    }

    fn insert_at(
        &mut self,
        mut at: usize,
        mut count: usize,
        exchange: &mut Exchange<P::Item>,
        style: Style,
    ) {
        if self.len > 0 {
            let before = at.saturating_sub(1);
            for anchor in [before, at] {
                if count <= self.cap - self.locate(anchor).leaf.len() {
                    return self.splice_leaf(anchor, at..at, count, exchange, style);
                }
            }
            let spot = self.locate(before);
            let (start, len) = (spot.start, spot.leaf.len());
            if at == self.len {
                // Appending fills the last leaf before it begins another.
                let room = self.cap - len;
                if room > 0 {
                    self.splice_leaf(before, at..at, room, exchange, style);
                }
                (at, count) = (at + room, count - room);
            } else if count <= self.cap / 2 {
                self.cut(start + len / 2, style);
                return self.splice_leaf(before, at..at, count, exchange, style);
            } else {
                self.cut(at, style);
            }
        }
        while count > 0 {
            let len = count.min(self.cap);
            self.insert_leaf(at, P::build(len, exchange, style));
            (at, count) = (at + len, count - len);
        }
    }

    /// Splits a leaf if need be, so that one begins at `at`.
    pub(super) fn cut(&mut self, at: usize, style: Style) {
        if self.locate(at).start < at {
            let back = self.edit(at, |leaf, start| leaf.split_off(at - start, style));
            self.insert_leaf(at, back);
        }
    }

    /// Merges the sparse neighbours that meet at an index in `seams`.
    pub(super) fn merge_sparse(&mut self, seams: RangeInclusive<usize>, style: Style) {
        if self.leaf_count < 2 {
            return;
        }
        let mut seam = self.locate(seams.start().saturating_sub(1)).end();
        while seam <= *seams.end() && seam < self.len {
            let step = self.locate(seam).leaf.len();
            if self.should_merge_at(seam, style) {
                let right = self.remove_leaf(seam);
                self.edit(seam - 1, |left, _| left.absorb(right, style));
            }
            seam += step;
        }
    }

    fn should_merge_at(&mut self, seam: usize, style: Style) -> bool {
        let test = |tree: &Self| {
            tree.should_merge(tree.locate(seam - 1).leaf, tree.locate(seam).leaf, style)
        };
        test(self) && {
            // A leaf under a shared node looks unshared until that node has been copied.
            self.edit(seam - 1, |_, _| ());
            self.edit(seam, |_, _| ());
            test(self)
        }
    }

    fn should_merge(&self, left: &P, right: &P, style: Style) -> bool {
        left.len() + right.len() <= self.cap / 2 && left.can_absorb(right, style)
    }

    /// Refills an emptied tree with `parts`, skipping the empty ones and merging the sparse.
    pub(super) fn refill(&mut self, parts: impl IntoIterator<Item = P>, style: Style) {
        let mut leaves: Vec<P> = Vec::new();
        for part in parts.into_iter().filter(|part| part.len() > 0) {
            match leaves.last_mut() {
                Some(last) if self.should_merge(last, &part, style) => last.absorb(part, style),
                _ => leaves.push(part),
            }
        }
        *self = Self::from_leaves(leaves, self.cap);
    }
}

/// The lengths of the full parts, and the last partial one, that `len` elements make.
pub(super) fn packed_lens(len: usize, cap: usize) -> impl Iterator<Item = usize> {
    (0..len).step_by(cap).map(move |start| cap.min(len - start))
}
