//! A place among the leaves, from which the next is O(1) away.

use super::{Leaf, Link, Target};

pub(crate) struct Cursor<'a, L> {
    pub(crate) leaf: &'a L,
    pub(crate) start: usize,
    /// The links after the leaf in its node.
    siblings: &'a [Link<L>],
}

impl<L> Clone for Cursor<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<L> Copy for Cursor<'_, L> {}

impl<'a, L: Leaf> Cursor<'a, L> {
    /// At the leaf that holds `index`, or the last one. Panics if the tree is empty.
    pub(crate) fn at(root: &'a Link<L>, index: usize) -> Self {
        let (mut link, mut start, mut siblings) = (root, 0, &[][..]);
        while let Target::Node(node) = &link.target {
            let (slot, offset) = node.find(index - start);
            let children = node.children();
            (link, start, siblings) = (&children[slot], start + offset, &children[slot + 1..]);
        }
        let leaf = link.first_leaf();
        Self {
            leaf,
            start,
            siblings,
        }
    }

    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.start + self.leaf.len()
    }

    /// At the next leaf, which there must be.
    #[inline]
    pub(crate) fn next(self, root: &'a Link<L>) -> Self {
        let start = self.end();
        let [
            Link {
                target: Target::Leaf(leaf),
                ..
            },
            siblings @ ..,
        ] = self.siblings
        else {
            return Self::at(root, start);
        };
        Self {
            leaf,
            start,
            siblings,
        }
    }
}
