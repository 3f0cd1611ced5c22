//! One node of the tree, and its counts.

use super::{Context, Journal, Leaf, Link, NoJournal, Tier};
use crate::block::{Block, BlockMut, Header};
use crate::tuning::FANOUT;
use std::vec;

const _: () = assert!(FANOUT <= u32::BITS as usize && FANOUT.is_power_of_two());

#[derive(Clone)]
#[repr(C)]
pub(super) struct Counts {
    len: usize,
    /// The length of every child but the last, if they all have the same, or else 0.
    stride: usize,
    /// The units of this tier under the node.
    units: usize,
    /// Bit `i` says that child `i` is, or leads to, a chunk with room.
    roomy: u32,
    /// Bit `i` says that child `i` [is fragmented](Link::is_fragmented).
    fragmented: u32,
    /// Bit `i` says that the [`Journal`] of the draft that made this node has met child `i`.
    pub(super) entered: u32,
    tier: Tier,
    /// Whether the children are units of the tier.
    is_bottom: bool,
    /// How many elements come before each child. Unused entries are `usize::MAX`.
    starts: [usize; FANOUT],
}

impl<L> Header<Link<L>> for Counts {}

/// From 1 to `FANOUT` children.
pub(crate) struct Node<L>(pub(super) Block<Counts, Link<L>>);

impl<L> Clone for Node<L> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl Counts {
    /// The slot of the child that holds `index`, and where that child starts. An index past the
    /// end belongs to the last of the `count` children.
    #[inline]
    fn find(&self, index: usize, count: usize) -> (usize, usize) {
        // The paper's `index / chunk_size`, which is right until an edit leaves a gap.
        if let Some(slot) = index.checked_div(self.stride) {
            let slot = slot.min(count.wrapping_sub(1));
            return (slot, slot * self.stride);
        }
        // Two rounds of independent comparisons: no branch, and a short chain of dependent loads.
        const GROUP: usize = 1 << (FANOUT.ilog2() / 2);
        let reached = |slot: usize| usize::from(self.starts[slot % FANOUT] <= index);
        // Plain loops, since the compiler leaves a `sum` out of line in some callers.
        let mut group = 0;
        for later in 1..FANOUT / GROUP {
            group += GROUP * reached(later * GROUP);
        }
        let mut slot = group;
        for step in 1..GROUP {
            slot += reached(group + step);
        }
        (slot, self.starts[slot % FANOUT])
    }

    /// Reads no child, which would be a cache miss.
    #[inline]
    fn child_len(&self, slot: usize) -> usize {
        let next = self.starts.get(slot + 1).copied().unwrap_or(usize::MAX);
        next.min(self.len) - self.starts[slot]
    }
}

impl<L: Leaf> Node<L> {
    /// A node of the next `FANOUT` of `children`, or as many as there are.
    pub(super) fn new(
        children: &mut vec::IntoIter<Link<L>>,
        tier: Tier,
        chunk_size: usize,
    ) -> Self {
        let count = children.len().min(FANOUT);
        let mut node = Self::empty(tier, count);
        let mut filling = NodeMut(node.0.edit());
        filling.0.insert_many(0, count, children);
        filling.recount(chunk_size);
        node
    }

    fn empty(tier: Tier, capacity: usize) -> Self {
        let counts = Counts {
            len: 0,
            stride: 0,
            units: 0,
            roomy: 0,
            fragmented: 0,
            entered: 0,
            tier,
            is_bottom: true,
            starts: [usize::MAX; FANOUT],
        };
        Self(Block::new(counts, capacity))
    }

    #[inline]
    pub(crate) fn children(&self) -> &[Link<L>] {
        self.0.as_slice()
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.header().len
    }

    #[inline]
    pub(crate) fn tier(&self) -> Tier {
        self.0.header().tier
    }

    #[inline]
    pub(super) fn unit_count(&self) -> usize {
        self.0.header().units
    }

    #[inline]
    pub(super) fn is_bottom(&self) -> bool {
        self.0.header().is_bottom
    }

    #[inline]
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.0.is(&other.0)
    }

    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        !self.0.is_unique()
    }

    /// As [`Counts::find`].
    #[inline]
    pub(crate) fn find(&self, index: usize) -> (usize, usize) {
        self.0.header().find(index, self.0.len())
    }

    #[inline]
    pub(crate) fn start(&self, slot: usize) -> usize {
        self.0.header().starts[slot]
    }

    #[inline]
    pub(crate) fn child_len(&self, slot: usize) -> usize {
        self.0.header().child_len(slot)
    }

    pub(super) fn first_roomy(&self) -> Option<usize> {
        lowest_bit(self.0.header().roomy)
    }

    pub(super) fn first_fragmented(&self) -> Option<usize> {
        lowest_bit(self.0.header().fragmented)
    }

    #[inline]
    pub(super) fn is_fragmented(&self) -> bool {
        let counts = self.0.header();
        match (counts.tier, counts.is_bottom) {
            (Tier::Leaves, true) => counts.units / 2 > counts.len / L::SHORT,
            _ => counts.fragmented != 0,
        }
    }

    #[inline]
    pub(super) fn get_mut(&mut self) -> Option<NodeMut<'_, L>> {
        self.0.get_mut().map(NodeMut)
    }

    /// As `Arc::make_mut`.
    #[inline]
    pub(super) fn make_mut(&mut self) -> NodeMut<'_, L> {
        if self.is_shared() {
            self.unshare();
        }
        NodeMut(self.0.edit())
    }

    #[inline(never)]
    fn unshare(&mut self) {
        let (mut counts, children) = (self.0.header().clone(), self.children());
        counts.entered = 0;
        let mut copy = Block::new(counts, children.len());
        (copy.edit()).extend_with(children.len(), |slot| children[slot].clone());
        self.0 = copy;
    }
}

fn lowest_bit(bits: u32) -> Option<usize> {
    (bits != 0).then(|| bits.trailing_zeros() as usize)
}

pub(super) struct NodeMut<'a, L>(BlockMut<'a, Counts, Link<L>>);

impl<'a, L: Leaf> NodeMut<'a, L> {
    #[inline]
    pub(super) fn into_children(self, _: NoJournal) -> &'a mut [Link<L>] {
        self.0.into_slice()
    }

    /// Runs `edit` on a child, and counts it again. It must not change the number of units.
    #[inline]
    pub(super) fn with_child<C: Context<L>, R>(
        &mut self,
        slot: usize,
        context: &mut C,
        edit: impl FnOnce(&mut Link<L>, &mut C) -> R,
    ) -> R {
        let result = edit(self.enter(slot, context.journal()), context);
        self.recount_child(slot, 0, context.chunk_size());
        result
    }

    /// Makes a child the edit's own, to change, replace or drop. Count it again afterwards.
    #[inline]
    pub(super) fn enter(&mut self, slot: usize, journal: Option<&mut Journal<L>>) -> &mut Link<L> {
        let (counts, children) = self.0.parts();
        let child = &mut children[slot];
        if let Some(journal) = journal.filter(|_| counts.entered & (1 << slot) == 0) {
            journal.enter(child);
            counts.entered |= 1 << slot;
        }
        child
    }

    #[inline]
    fn has_room(child: &Link<L>, len: usize, chunk_size: usize) -> bool {
        (child.branch(Tier::Chunks)).map_or(len < chunk_size, |node| node.0.header().roomy != 0)
    }

    /// Updates the counts after an edit of one child, which gained or lost `units`.
    #[inline]
    pub(super) fn recount_child(&mut self, slot: usize, units: isize, chunk_size: usize) {
        let (counts, children) = self.0.parts();
        let (child, count) = (&children[slot], children.len());
        let len = child.len();
        let change = len.wrapping_sub(counts.child_len(slot));
        let roomy = Self::has_room(child, len, chunk_size);
        counts.roomy = counts.roomy & !(1 << slot) | (u32::from(roomy) << slot);
        counts.fragmented =
            counts.fragmented & !(1 << slot) | (u32::from(child.is_fragmented()) << slot);
        counts.len = counts.len.wrapping_add(change);
        counts.units = counts.units.wrapping_add_signed(units);
        if change != 0 && slot + 1 < count {
            counts.stride = 0;
            for start in &mut counts.starts[slot + 1..count] {
                *start = start.wrapping_add(change);
            }
        }
    }

    /// Updates the counts after any change to the children.
    fn recount(&mut self, chunk_size: usize) {
        let (counts, children) = self.0.parts();
        (counts.len, counts.units) = (0, 0);
        (counts.roomy, counts.fragmented, counts.entered) = (0, 0, 0);
        counts.starts = [usize::MAX; FANOUT];
        counts.stride = children.first().map_or(0, Link::len);
        for (slot, child) in children.iter().enumerate() {
            let len = child.len();
            if len != counts.stride && slot + 1 < children.len() {
                counts.stride = 0;
            }
            counts.starts[slot] = counts.len;
            counts.len += len;
            counts.units += child.unit_count(counts.tier);
            counts.roomy |= u32::from(Self::has_room(child, len, chunk_size)) << slot;
            counts.fragmented |= u32::from(child.is_fragmented()) << slot;
        }
        counts.is_bottom =
            (children.first()).is_none_or(|child| child.branch(counts.tier).is_none());
    }

    /// Returns the node's new right neighbour, if it had to split. `appends` says that the child
    /// is the last of its whole level.
    pub(super) fn insert(
        &mut self,
        slot: usize,
        child: Link<L>,
        appends: bool,
        chunk_size: usize,
    ) -> Option<Node<L>> {
        let child = &mut Some(child);
        if self.0.len() < FANOUT {
            if self.0.len() == self.0.capacity() {
                self.0.reallocate((self.0.len() + 1).next_power_of_two());
            }
            self.0.insert(slot, child);
            self.recount(chunk_size);
            return None;
        }
        // Appends leave nearly full nodes behind them, and other insertions split a node in half.
        // An append moves one child over, so that a pop does not empty the new node at once.
        let kept = if appends { FANOUT - 1 } else { FANOUT / 2 };
        let mut neighbour = Node::empty(self.0.parts().0.tier, FANOUT + 1 - kept);
        let mut back = NodeMut(neighbour.0.edit());
        back.0.take_from(&mut self.0, kept);
        match slot.checked_sub(kept) {
            Some(slot) => back.0.insert(slot, child),
            None => self.0.insert(slot, child),
        }
        back.recount(chunk_size);
        self.recount(chunk_size);
        Some(neighbour)
    }

    /// Takes out a child that [`Self::enter`] has given.
    pub(super) fn remove(&mut self, slot: usize, chunk_size: usize) -> Link<L> {
        let child = self.0.remove(slot);
        self.recount(chunk_size);
        child
    }
}
