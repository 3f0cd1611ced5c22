//! The ways to pick a path from the root of a tree down to a leaf.

use super::node::{Child, Node, Path};

pub(super) trait Route {
    /// The child to take in the next node down.
    fn slot<K: Child>(&mut self, node: &Node<K>) -> usize;

    /// How many elements come before the leaf that was reached.
    fn start(&self) -> usize;
}

/// To the leaf that holds an index, in any tree.
pub(super) struct ByCounts {
    index: usize,
    offset: usize,
}

impl ByCounts {
    #[inline(always)]
    pub(super) fn to(index: usize) -> Self {
        Self {
            index,
            offset: index,
        }
    }
}

impl Route for ByCounts {
    #[inline(always)]
    fn slot<K: Child>(&mut self, node: &Node<K>) -> usize {
        let (slot, start) = node.find(self.offset);
        self.offset -= start;
        slot
    }

    #[inline(always)]
    fn start(&self) -> usize {
        self.index - self.offset
    }
}

/// The paper's `index / chunk_size`, which is right for a packed tree: a leaf's number is then
/// its path.
pub(super) struct ByDivision {
    path: Path,
    start: usize,
}

impl ByDivision {
    #[inline(always)]
    pub(super) fn to(index: usize, cap: usize, leaf_count: usize) -> Self {
        let leaf = (index / cap).min(leaf_count.wrapping_sub(1));
        Self {
            path: Path::in_packed_tree(leaf),
            start: leaf * cap,
        }
    }
}

impl Route for ByDivision {
    #[inline(always)]
    fn slot<K: Child>(&mut self, node: &Node<K>) -> usize {
        node.slot_on(self.path)
    }

    #[inline(always)]
    fn start(&self) -> usize {
        self.start
    }
}

/// To the first leaf with room, which there must be.
#[derive(Default)]
pub(super) struct FirstRoomy {
    start: usize,
}

impl Route for FirstRoomy {
    fn slot<K: Child>(&mut self, node: &Node<K>) -> usize {
        let slot = node.first_roomy().expect("a roomy node has a roomy child");
        self.start += node.start(slot);
        slot
    }

    fn start(&self) -> usize {
        self.start
    }
}
