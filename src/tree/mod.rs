//! A copy-on-write B-tree that finds its leaves by the elements before them.
//!
//! The tree has two tiers. The upper one, the directory, is a B-tree of *chunks*. A chunk is a
//! single leaf, or a B-tree of leaves. Both tiers are made of the same [`Node`], so a lookup runs
//! through them without telling them apart, and an edit names the [`Tier`] whose *units* it means.
//!
//! Nothing here knows what a leaf holds.

mod edit;
mod filter;
mod join;
#[allow(unsafe_code)]
mod journal;
mod node;
mod slice;

pub(crate) use edit::{Context, Limits, NoJournal, Splice};
pub(crate) use filter::{Filter, FilterCell, Probe};
pub(crate) use journal::Journal;
pub(crate) use node::Node;

use crate::sync::Arc;
use crate::tuning::FANOUT;
use std::ops::Range;

/// A cheap handle on some elements.
pub(crate) trait Leaf: Clone {
    /// Two neighbours are cheap to merge if together they hold no more than this. At least 1.
    const SHORT: usize;

    /// Never 0 while the leaf is in a tree.
    fn len(&self) -> usize;
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Tier {
    Chunks,
    Leaves,
}

/// A tree, or any part of one. Cloning is O(1).
#[derive(Clone)]
pub(crate) struct Link<L> {
    target: Target<L>,
    /// Caches a filter of the elements that the tree counts under this link. An edit of `target` drops
    /// the filter, so that no search finds one that is out of date.
    pub(crate) cell: Option<Arc<FilterCell>>,
}

#[derive(Clone)]
pub(crate) enum Target<L> {
    /// Only a root is empty.
    Empty,
    Leaf(L),
    Node(Node<L>),
}

impl<L> Default for Link<L> {
    fn default() -> Self {
        Self::to(Target::Empty)
    }
}

impl<L> Link<L> {
    #[inline]
    pub(crate) fn to(target: Target<L>) -> Self {
        Self { target, cell: None }
    }

    #[inline]
    pub(crate) fn target(&self) -> &Target<L> {
        &self.target
    }

    #[inline]
    pub(crate) fn target_mut(&mut self) -> &mut Target<L> {
        self.cell = None;
        &mut self.target
    }

    /// As `target_mut`, for an edit that keeps the tree's shape. It empties the cell instead of
    /// removing it, so that the caller need not give the link a new one.
    #[inline]
    fn same_shape_mut(&mut self) -> &mut Target<L> {
        if let Some(cell) = &mut self.cell {
            match Arc::get_mut(cell) {
                Some(own) => *own = FilterCell::default(),
                None => *cell = Arc::new(FilterCell::default()),
            }
        }
        &mut self.target
    }

    pub(crate) fn into_target(self) -> Target<L> {
        self.target
    }
}

impl<L: Leaf> Link<L> {
    /// A tree of `tier` over `units`, none of which is empty.
    pub(crate) fn build(mut units: Vec<Self>, tier: Tier, chunk_size: usize) -> Self {
        while units.len() > 1 {
            let nodes = units.len().div_ceil(FANOUT);
            let mut children = units.into_iter();
            let node = |_| Node::new(&mut children, tier, chunk_size).into();
            units = (0..nodes).map(node).collect();
        }
        units.pop().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match &self.target {
            Target::Empty => 0,
            Target::Leaf(leaf) => leaf.len(),
            Target::Node(node) => node.len(),
        }
    }

    /// Whether this is, or leads to, a node with so many leaves that two neighbours must be
    /// [short](Leaf::SHORT) together.
    #[inline]
    pub(crate) fn is_fragmented(&self) -> bool {
        matches!(&self.target, Target::Node(node) if node.is_fragmented())
    }

    /// The node, unless this is a single unit of `tier`.
    #[inline]
    pub(crate) fn branch(&self, tier: Tier) -> Option<&Node<L>> {
        match &self.target {
            Target::Node(node) if node.tier() == tier => Some(node),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn unit_count(&self, tier: Tier) -> usize {
        let lone = usize::from(!matches!(self.target, Target::Empty));
        self.branch(tier).map_or(lone, Node::unit_count)
    }

    /// The leaf that holds `index`, or the last one, and where it starts. Panics if empty.
    // As a call, it made `get` on an edited `CoarseList` take a quarter longer.
    #[inline(always)]
    pub(crate) fn leaf_at(&self, index: usize) -> (&L, usize) {
        let (mut link, mut offset) = (self, index);
        loop {
            match &link.target {
                Target::Node(node) => {
                    let (slot, start) = node.find(offset);
                    (link, offset) = (&node.children()[slot], offset - start);
                }
                Target::Leaf(leaf) => return (leaf, index - offset),
                Target::Empty => unreachable!("the tree has a leaf"),
            }
        }
    }

    /// The leaf that `leaf_at` gives, unless something else shares a node above it.
    pub(crate) fn unshared_leaf_at(&self, index: usize) -> Option<&L> {
        match &self.target {
            Target::Node(node) if !node.is_shared() => {
                let (slot, start) = node.find(index);
                node.children()[slot].unshared_leaf_at(index - start)
            }
            Target::Leaf(leaf) => Some(leaf),
            _ => None,
        }
    }

    /// The unit of `tier` that holds `index`, or the last one, and the indices that it holds.
    pub(crate) fn unit_at(&self, tier: Tier, index: usize) -> (&Self, Range<usize>) {
        let (unit, start) =
            self.descend(|node, start| (node.tier() == tier).then(|| node.find(index - start).0));
        (unit, start..start + unit.len())
    }

    /// Calls `visit` with each unit of `tier`, in order.
    pub(crate) fn for_each_unit<'a>(&'a self, tier: Tier, visit: &mut dyn FnMut(&'a Self)) {
        match self.branch(tier) {
            Some(node) => {
                (node.children().iter()).for_each(|child| child.for_each_unit(tier, visit))
            }
            None if self.len() > 0 => visit(self),
            None => {}
        }
    }

    /// Takes out the units of `tier`. Those that this tree alone held come out unshared. If they are
    /// too many for a `Vec`, the panic leaves the tree as it is.
    pub(crate) fn take_units(&mut self, tier: Tier) -> Vec<Self> {
        let mut units = Vec::with_capacity(self.unit_count(tier));
        std::mem::take(self).for_each_unit(tier, &mut |unit| units.push(unit.clone()));
        units
    }

    /// Goes down into the child that `pick` names at each node, until it names none or a leaf is
    /// reached. `pick` also gets the node's start. Returns the last link, and where it starts.
    #[inline]
    fn descend<'a>(
        &'a self,
        pick: impl Fn(&'a Node<L>, usize) -> Option<usize>,
    ) -> (&'a Self, usize) {
        let (mut link, mut start) = (self, 0);
        while let Target::Node(node) = &link.target {
            let Some(slot) = pick(node, start) else { break };
            (link, start) = (&node.children()[slot], start + node.start(slot));
        }
        (link, start)
    }

    /// The end of the first chunk that has room, or of the tree.
    pub(crate) fn first_gap(&self) -> usize {
        let (chunk, start) =
            self.descend(|node, _| node.first_roomy().filter(|_| node.tier() == Tier::Chunks));
        start + chunk.len()
    }

    /// The index at which two leaves meet that are short together, in the first node that
    /// [is fragmented](Self::is_fragmented).
    pub(crate) fn first_fragments(&self) -> Option<usize> {
        let (link, start) = self.descend(|node, _| node.first_fragmented());
        let node = link.branch(Tier::Leaves)?;
        let is_short = |&slot: &usize| node.child_len(slot - 1) + node.child_len(slot) <= L::SHORT;
        Some(start + node.start((1..node.children().len()).find(is_short)?))
    }

    /// Panics unless this link leads straight to a leaf.
    #[inline]
    pub(crate) fn leaf(&self) -> &L {
        match &self.target {
            Target::Leaf(leaf) => leaf,
            _ => unreachable!("the link leads to a leaf"),
        }
    }

    /// Panics if empty.
    #[inline]
    pub(crate) fn first_leaf(&self) -> &L {
        self.descend(|_, _| Some(0)).0.leaf()
    }

    /// Panics if empty.
    #[inline]
    pub(crate) fn last_leaf(&self) -> &L {
        let (last, _) = self.descend(|node, _| node.children().len().checked_sub(1));
        last.leaf()
    }

    /// The links from the leaf that holds `index`, or the last leaf, to the end of its node. Also
    /// returns where the first of them starts.
    pub(crate) fn siblings_from(&self, index: usize) -> (&[Self], usize) {
        let (mut links, mut start) = (std::slice::from_ref(self), 0);
        while let Target::Node(node) = &links[0].target {
            let (slot, offset) = node.find(index - start);
            (links, start) = (&node.children()[slot..], start + offset);
        }
        (links, start)
    }

    /// The leaf that a search ends in, and where it starts. At each node, `passed` gets all the
    /// children but the first, and says how many of them to go past. Panics if empty.
    #[inline]
    pub(crate) fn search<'a>(&'a self, passed: impl Fn(&'a [Self]) -> usize) -> (&'a L, usize) {
        let (link, start) = self.descend(|node, _| Some(passed(&node.children()[1..])));
        (link.leaf(), start)
    }
}

impl<L> From<Node<L>> for Link<L> {
    #[inline]
    fn from(node: Node<L>) -> Self {
        Self::to(Target::Node(node))
    }
}
