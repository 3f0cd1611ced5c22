//! One node of the counted tree.

use crate::sync::Arc;
use crate::tuning::FANOUT;
use arrayvec::ArrayVec;

/// Whatever a node holds: a leaf, or a link to another node. Never empty.
pub(crate) trait Child: Clone {
    const IS_LEAF: bool = true;

    /// The elements in or under it.
    fn len(&self) -> usize;

    /// Whether it is, or leads to, a leaf of fewer than `cap` elements.
    #[inline]
    fn has_room(&self, cap: usize) -> bool {
        self.len() < cap
    }

    /// How many bits of a [`Path`] lead from it down to a leaf.
    #[inline]
    fn path_bits(&self) -> u32 {
        0
    }

    /// Hints that the elements will be read after `distance - 1` other leaves' are.
    #[inline]
    fn prefetch(&self, _distance: usize) {}
}

const _: () = assert!(FANOUT <= u32::BITS as usize && FANOUT.is_power_of_two());

/// The slots from a tree's root down to a leaf, as digits. It holds until a leaf is added or
/// removed, and saves searching the counts again.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Path(u64);

impl Path {
    const DIGIT_BITS: u32 = FANOUT.ilog2();

    #[inline(always)]
    pub(super) fn in_packed_tree(leaf: usize) -> Self {
        Self(leaf as u64)
    }

    #[inline(always)]
    pub(super) fn then(self, slot: usize) -> Self {
        Self(self.0 << Self::DIGIT_BITS | slot as u64)
    }
}

/// A mask for each slot: all ones from `first` on, and zero before it.
#[inline(always)]
fn slots_from(first: usize) -> &'static [usize] {
    const MASKS: &[usize] = [[0; FANOUT], [usize::MAX; FANOUT]].as_flattened();
    &MASKS[FANOUT - first..][..FANOUT]
}

#[derive(Clone)]
#[repr(C)]
pub(crate) struct Node<K> {
    len: usize,
    /// Bit `i` says that child `i` has room.
    roomy: u32,
    /// Where this node's digit lies in a [`Path`].
    shift: u32,
    pub(crate) children: ArrayVec<K, FANOUT>,
    /// How many elements come before each child. Unused entries are `usize::MAX`.
    starts: [usize; FANOUT],
}

/// Every leaf is equally far from the root.
#[derive(Clone)]
pub(crate) enum Link<L> {
    Inner(Arc<Node<Link<L>>>),
    Bottom(Arc<Node<L>>),
}

impl<L: Child> Child for Link<L> {
    const IS_LEAF: bool = false;

    fn path_bits(&self) -> u32 {
        let below = match self {
            Self::Inner(node) => node.shift,
            Self::Bottom(_) => 0,
        };
        below + Path::DIGIT_BITS
    }

    #[inline]
    fn len(&self) -> usize {
        match self {
            Self::Inner(node) => node.len,
            Self::Bottom(node) => node.len,
        }
    }

    #[inline]
    fn has_room(&self, _: usize) -> bool {
        match self {
            Self::Inner(node) => node.roomy != 0,
            Self::Bottom(node) => node.roomy != 0,
        }
    }
}

impl<K: Child> Node<K> {
    pub(crate) fn new(children: impl IntoIterator<Item = K>, cap: usize) -> Arc<Self> {
        let children: ArrayVec<K, FANOUT> = children.into_iter().collect();
        let shift = children.first().map_or(0, K::path_bits);
        // Out of reach: nodes split in half, so that many levels take trillions of leaves.
        assert!(shift + Path::DIGIT_BITS <= u64::BITS, "capacity overflow");
        let mut node = Self {
            starts: [0; FANOUT],
            len: 0,
            roomy: 0,
            shift,
            children,
        };
        node.recount(cap);
        Arc::new(node)
    }

    /// The slot of the child that holds `index`, and where that child starts. An index past the
    /// end belongs to the last child.
    #[inline(always)]
    pub(crate) fn find(&self, index: usize) -> (usize, usize) {
        // Two rounds of independent comparisons: no branch, and a short chain of dependent loads.
        const GROUP: usize = 1 << (FANOUT.ilog2() / 2);
        let reached = |slot: usize| usize::from(self.starts[slot % FANOUT] <= index);
        let group = GROUP
            * (1..FANOUT / GROUP)
                .map(|group| reached(group * GROUP))
                .sum::<usize>();
        let slot = group + (1..GROUP).map(|step| reached(group + step)).sum::<usize>();
        (slot, self.starts[slot % FANOUT])
    }

    #[inline(always)]
    pub(crate) fn slot_on(&self, path: Path) -> usize {
        let shift = if K::IS_LEAF { 0 } else { self.shift };
        (path.0 >> shift) as usize % FANOUT
    }

    /// As `Arc::make_mut`, with the copy out of line.
    #[inline(always)]
    pub(super) fn make_mut(this: &mut Arc<Self>) -> &mut Self {
        #[cold]
        fn unshare<K: Child>(node: &mut Arc<Node<K>>) {
            Arc::make_mut(node);
        }
        if !this.is_unique() {
            unshare(this);
        }
        Arc::get_mut(this).expect("the node is not shared")
    }

    #[inline]
    pub(super) fn start(&self, slot: usize) -> usize {
        self.starts[slot]
    }

    pub(super) fn first_roomy(&self) -> Option<usize> {
        (self.roomy != 0).then(|| self.roomy.trailing_zeros() as usize)
    }

    /// Copies all but the children.
    #[inline]
    pub(crate) fn copy_counts(&mut self, from: &Self) {
        (self.len, self.roomy, self.shift) = (from.len, from.roomy, from.shift);
        self.starts = from.starts;
    }

    /// Catches up with a change to one child, which held `old_len` elements.
    #[inline(always)]
    pub(crate) fn recount_child(&mut self, slot: usize, old_len: usize, cap: usize) {
        let child = &self.children[slot];
        let change = child.len().wrapping_sub(old_len);
        self.roomy = self.roomy & !(1 << slot) | u32::from(child.has_room(cap)) << slot;
        self.len = self.len.wrapping_add(change);
        if change != 0 {
            // Masked, since a loop from `slot` would end on a mispredicted branch.
            let masks = slots_from(slot + 1)
                .iter()
                .zip(slots_from(self.children.len()));
            for (start, (later, unused)) in self.starts.iter_mut().zip(masks) {
                *start = start.wrapping_add(change & later & !unused);
            }
        }
    }

    /// Catches up with any change to the children.
    pub(super) fn recount(&mut self, cap: usize) {
        (self.len, self.roomy, self.starts) = (0, 0, [usize::MAX; FANOUT]);
        for (slot, child) in self.children.iter().enumerate() {
            self.starts[slot] = self.len;
            self.len += child.len();
            self.roomy |= u32::from(child.has_room(cap)) << slot;
        }
    }

    /// Returns the node's new right neighbour, if it had to split. `appends` says that the child
    /// is the last of its whole level.
    pub(super) fn insert(
        &mut self,
        slot: usize,
        child: K,
        cap: usize,
        appends: bool,
    ) -> Option<Arc<Self>> {
        let mut neighbour = None;
        if !self.children.is_full() {
            self.children.insert(slot, child);
        } else if appends {
            // Leaves full nodes behind it. Anywhere else, such a node could split again at once,
            // and the tree would grow tall.
            neighbour = Some(Self::new([child], cap));
        } else {
            let mut back: ArrayVec<K, FANOUT> = self.children.drain(FANOUT / 2..).collect();
            match slot.checked_sub(FANOUT / 2) {
                Some(slot) => back.insert(slot, child),
                None => self.children.insert(slot, child),
            }
            neighbour = Some(Self::new(back, cap));
        }
        self.recount(cap);
        neighbour
    }

    fn absorb(this: &mut Arc<Self>, mut next: Arc<Self>, cap: usize) {
        let node = Arc::make_mut(this);
        node.children
            .extend(Arc::make_mut(&mut next).children.drain(..));
        node.recount(cap);
    }
}

impl<L: Child> Link<L> {
    pub(super) fn child_count(&self) -> usize {
        match self {
            Self::Inner(node) => node.children.len(),
            Self::Bottom(node) => node.children.len(),
        }
    }

    /// Takes over the children of `next`, a sibling.
    pub(super) fn absorb(&mut self, next: Self, cap: usize) {
        match (self, next) {
            (Self::Inner(node), Self::Inner(next)) => Node::absorb(node, next, cap),
            (Self::Bottom(node), Self::Bottom(next)) => Node::absorb(node, next, cap),
            _ => unreachable!("siblings have the same height"),
        }
    }
}
