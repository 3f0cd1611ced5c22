//! Edits of the tree. Each copies the nodes on its path that something else shares.

use super::{Journal, Leaf, Link, Node, Target, Tier};
use crate::tuning::FANOUT;
use std::mem;
use std::ops::Range;

/// What an edit needs to know of the list that it serves.
pub(crate) trait Context<L> {
    /// `Some` while the tree is a draft.
    fn journal(&mut self) -> Option<&mut Journal<L>>;

    fn limits(&self, tier: Tier) -> Limits;

    #[inline]
    fn chunk_size(&self) -> usize {
        self.limits(Tier::Chunks).most
    }
}

/// Proof that an edit is not using a journal. Whatever lends out links without entering them in the
/// journal asks for one, since in a draft that would release counts which the draft does not hold.
#[derive(Clone, Copy)]
pub(crate) struct NoJournal(());

impl NoJournal {
    #[inline]
    pub(crate) fn check<L>(context: &mut impl Context<L>) -> Option<Self> {
        context.journal().is_none().then_some(Self(()))
    }
}

/// How long the units of a tier may be.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) most: usize,
    /// Two neighbours should merge if together they hold no more than this.
    pub(crate) sparse: usize,
}

/// An edit that puts `added` elements in place of `range`.
#[derive(Clone)]
pub(crate) struct Splice {
    pub(crate) range: Range<usize>,
    pub(crate) added: usize,
}

impl Splice {
    #[inline]
    pub(crate) fn removal(range: Range<usize>) -> Self {
        Self { range, added: 0 }
    }

    /// An index in the unit that takes the edit. An insertion between two units goes to the left one.
    #[inline]
    pub(crate) fn anchor(&self) -> usize {
        match self.range.is_empty() {
            true => self.range.start.saturating_sub(1),
            false => self.range.start,
        }
    }

    /// The same edit, seen from a unit that begins at `start`.
    #[inline]
    pub(crate) fn within(&self, start: usize) -> Self {
        let range = self.range.start - start..self.range.end - start;
        Self { range, ..*self }
    }

    /// Whether the unit that holds `span` takes it with no split or merge. `least_neighbour`
    /// gives the length of the shorter unit beside it.
    #[inline]
    pub(crate) fn suits(
        &self,
        span: Range<usize>,
        limits: Limits,
        least_neighbour: impl FnOnce() -> usize,
    ) -> bool {
        self.range.end <= span.end && {
            let len = span.len() - self.range.len() + self.added;
            (1..=limits.most).contains(&len)
                && (len >= span.len().min(limits.sparse)
                    || len.saturating_add(least_neighbour()) > limits.sparse)
        }
    }
}

impl<L: Leaf> Link<L> {
    /// Lets `edit` make `change` and returns true, if it falls in one leaf and nothing has to split or
    /// merge. That is the usual case, and it goes down the tree only once.
    #[inline]
    pub(crate) fn try_edit_leaf<C: Context<L>>(
        &mut self,
        change: &Splice,
        context: &mut C,
        edit: impl FnOnce(&mut L, Splice, &mut C),
    ) -> bool {
        let len = self.len();
        let in_one_chunk = || change.suits(0..len, context.limits(Tier::Chunks), || usize::MAX);
        (self.branch(Tier::Chunks).is_some() || in_one_chunk())
            && self.try_edit_under(0, len, change, context, edit)
    }

    /// This link begins at `start`, in a tree of `total` elements.
    #[inline]
    fn try_edit_under<C: Context<L>>(
        &mut self,
        start: usize,
        total: usize,
        change: &Splice,
        context: &mut C,
        edit: impl FnOnce(&mut L, Splice, &mut C),
    ) -> bool {
        match self.target_mut() {
            Target::Node(node) => node.try_edit(start, total, change, context, edit),
            Target::Leaf(leaf) => {
                let (span, limits) = (start..start + leaf.len(), context.limits(Tier::Leaves));
                let suits = leaf.len() <= limits.most && change.suits(span, limits, || usize::MAX);
                if suits {
                    edit(leaf, change.within(start), context);
                }
                suits
            }
            Target::Empty => false,
        }
    }

    /// The leaf that holds `index`, and where it starts, if no node above it is shared. The caller
    /// must keep its length.
    #[inline]
    pub(crate) fn leaf_mut(&mut self, index: usize, proof: NoJournal) -> Option<(&mut L, usize)> {
        let (mut link, mut offset) = (self, index);
        loop {
            match link.same_shape_mut() {
                Target::Node(node) => {
                    let (slot, start) = node.find(offset);
                    link = &mut node.get_mut()?.into_children(proof)[slot];
                    offset -= start;
                }
                Target::Leaf(leaf) => return Some((leaf, index - offset)),
                Target::Empty => return None,
            }
        }
    }

    /// Adds every leaf to `all`. After changing a length, build the tree again. With `keeps_filters`, a
    /// caller that changes any element must drop the filters itself.
    pub(crate) fn leaves_mut<'a>(
        &'a mut self,
        all: &mut Vec<&'a mut L>,
        keeps_filters: bool,
        proof: NoJournal,
    ) {
        self.cell.take_if(|_| !keeps_filters);
        match &mut self.target {
            Target::Node(node) => (node.make_mut().into_children(proof).iter_mut())
                .for_each(|child| child.leaves_mut(all, keeps_filters, proof)),
            Target::Leaf(leaf) => all.push(leaf),
            Target::Empty => {}
        }
    }

    fn branch_mut(&mut self, tier: Tier) -> Option<&mut Node<L>> {
        match self.target_mut() {
            Target::Node(node) if node.tier() == tier => Some(node),
            _ => None,
        }
    }

    /// Edits the unit that `unit_at` gives, which `edit` gets with its start. It must not leave
    /// the unit empty, nor panic once it has changed its length.
    pub(crate) fn edit_unit<C: Context<L>>(
        &mut self,
        tier: Tier,
        index: usize,
        context: &mut C,
        edit: &mut dyn FnMut(&mut Self, usize, &mut C),
    ) {
        let Some(node) = self.branch_mut(tier) else {
            return edit(self, 0, context);
        };
        let (slot, start) = node.find(index);
        let edit =
            &mut |unit: &mut Self, offset, context: &mut C| edit(unit, start + offset, context);
        (node.make_mut()).with_child(slot, context, |child, context| {
            child.edit_unit(tier, index - start, context, edit);
        });
    }

    /// Runs `edit` on the children that `picks` picks, which must keep their elements.
    pub(crate) fn edit_children<C: Context<L>>(
        &mut self,
        picks: impl Fn(&Self) -> bool,
        context: &mut C,
        edit: fn(&mut Self, &mut C),
    ) {
        let Target::Node(node) = self.target_mut() else {
            return;
        };
        for slot in 0..node.children().len() {
            if picks(&node.children()[slot]) {
                edit(node.make_mut().enter(slot, context.journal()), context);
            }
        }
    }

    /// Inserts `unit` at `index`, which must lie between two units or at an end. It goes under
    /// the same links as the unit before it, unless they split.
    pub(crate) fn insert_unit(
        &mut self,
        tier: Tier,
        index: usize,
        unit: Self,
        context: &mut impl Context<L>,
    ) {
        let appends = index == self.len();
        let pair = match self.branch(tier) {
            Some(_) => match self.insert_under(tier, index, unit, appends, context) {
                Some(neighbour) => [mem::take(self), neighbour],
                None => return,
            },
            None if self.len() == 0 => return *self = unit,
            None if appends => [mem::take(self), unit],
            None => [unit, mem::take(self)],
        };
        *self = Self::build(pair.into(), tier, context.chunk_size());
    }

    /// Returns the node's new right neighbour, if it split.
    fn insert_under(
        &mut self,
        tier: Tier,
        index: usize,
        unit: Self,
        appends: bool,
        context: &mut impl Context<L>,
    ) -> Option<Self> {
        let node = self
            .branch_mut(tier)
            .expect("units lie under a bottom node");
        let ((slot, start), is_bottom) = (node.find(index.saturating_sub(1)), node.is_bottom());
        let (mut node, chunk_size) = (node.make_mut(), context.chunk_size());
        let (slot, child) = if is_bottom {
            (slot + usize::from(index > 0), unit)
        } else {
            let child = node.enter(slot, context.journal());
            let Some(neighbour) = child.insert_under(tier, index - start, unit, appends, context)
            else {
                node.recount_child(slot, 1, chunk_size);
                return None;
            };
            (slot + 1, neighbour)
        };
        let neighbour = node.insert(slot, child, appends, chunk_size)?;
        Some(neighbour.into())
    }

    /// Removes the unit that holds `index`. In a draft, the result may be read but not edited.
    pub(crate) fn remove_unit(
        &mut self,
        tier: Tier,
        index: usize,
        context: &mut impl Context<L>,
    ) -> Self {
        let span = self.unit_at(tier, index).1;
        // A node at either end of the tree may run low, so that a queue or a stack seldom needs a join.
        let is_at_an_end = span.start == 0 || span.end == self.len();
        let least = if is_at_an_end { 1 } else { FANOUT / 4 };
        // The join in `replace_units` merges the sparse nodes, and lowers the tree.
        (self.try_remove_under(tier, index, least, context))
            .unwrap_or_else(|| self.replace_units(tier, span, Self::default(), context))
    }

    /// Removes the unit only if that leaves its node with `least` children or more.
    fn try_remove_under(
        &mut self,
        tier: Tier,
        index: usize,
        least: usize,
        context: &mut impl Context<L>,
    ) -> Option<Self> {
        let node = (self.branch_mut(tier))
            .filter(|node| !node.is_bottom() || node.children().len() > least)?;
        let ((slot, start), is_bottom) = (node.find(index), node.is_bottom());
        let mut node = node.make_mut();
        let child = node.enter(slot, context.journal());
        if is_bottom {
            return Some(node.remove(slot, context.chunk_size()).detach(context));
        }
        let unit = child.try_remove_under(tier, index - start, least, context)?;
        node.recount_child(slot, -1, context.chunk_size());
        Some(unit)
    }
}

impl<L: Leaf> Node<L> {
    fn try_edit<C: Context<L>>(
        &mut self,
        start: usize,
        total: usize,
        change: &Splice,
        context: &mut C,
        edit: impl FnOnce(&mut L, Splice, &mut C),
    ) -> bool {
        let (slot, offset) = self.find(change.anchor() - start);
        let span = start + offset..start + offset + self.child_len(slot);
        // A chunk's neighbour may lie under another node, and is then taken to be short.
        let neighbour = |slot: usize, exists: bool| match slot < self.children().len() {
            true => self.child_len(slot),
            false if exists && self.tier() == Tier::Chunks => 0,
            false => usize::MAX,
        };
        let least_neighbour = || {
            neighbour(slot.wrapping_sub(1), span.start > 0)
                .min(neighbour(slot + 1, span.end < total))
        };
        if self.is_bottom()
            && !change.suits(span.clone(), context.limits(self.tier()), least_neighbour)
        {
            return false;
        }
        (self.make_mut()).with_child(slot, context, |child, context| {
            child.try_edit_under(span.start, total, change, context, edit)
        })
    }
}
