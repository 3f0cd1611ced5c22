//! Joining two trees, in O(log n). Only the nodes along the seam are made again.

use super::{Leaf, Link, Node, Tier};
use crate::tuning::FANOUT;

/// A tree, and how many levels of nodes lie above its units.
struct Subtree<L> {
    link: Link<L>,
    height: usize,
}

struct Joiner {
    tier: Tier,
    chunk_size: usize,
}

impl<L: Leaf> Link<L> {
    /// A tree of `tier` with the units of this one and then those of `back`. In a draft, both must
    /// have been [detached](Self::detach).
    pub(crate) fn join(self, back: Self, tier: Tier, chunk_size: usize) -> Self {
        match (self.len(), back.len()) {
            (_, 0) => self,
            (0, _) => back,
            _ => {
                let joiner = Joiner { tier, chunk_size };
                let top = joiner.zip(joiner.measure(self), joiner.measure(back));
                Self::build(top, tier, chunk_size)
            }
        }
    }
}

impl Joiner {
    fn measure<L: Leaf>(&self, link: Link<L>) -> Subtree<L> {
        let spine = std::iter::successors(link.branch(self.tier), |node| {
            node.children()[0].branch(self.tier)
        });
        let height = spine.count();
        Subtree { link, height }
    }

    /// One or two trees as high as the higher of `front` and `back`, with the units of both.
    fn zip<L: Leaf>(&self, front: Subtree<L>, back: Subtree<L>) -> Vec<Link<L>> {
        let Some(below) = front.height.max(back.height).checked_sub(1) else {
            return vec![front.link, back.link];
        };
        let ((mut before, front_height), (mut after, back_height)) =
            (self.open(front, below), self.open(back, below));
        let at = |height, link| Subtree { link, height };
        let last = before.pop().expect("no node is empty");
        let mut seam = self.zip(at(front_height, last), at(back_height, after.remove(0)));
        // A sparse node takes in a neighbour, so that the height follows the number of units.
        let is_sparse = |node: &Node<L>| node.children().len() < FANOUT / 2;
        if seam[0].branch(self.tier).is_some_and(is_sparse) {
            let sparse = seam.remove(0);
            seam = match before.pop() {
                Some(neighbour) => self.zip(at(below, neighbour), at(below, sparse)),
                None if after.is_empty() => vec![sparse],
                None => self.zip(at(below, sparse), at(below, after.remove(0))),
            };
        }
        before.extend(seam.into_iter().chain(after));
        self.parents(before)
    }

    /// The children of `tree` if they have the height `below`, and else `tree` alone. Also returns
    /// their height.
    fn open<L: Leaf>(&self, tree: Subtree<L>, below: usize) -> (Vec<Link<L>>, usize) {
        match tree.link.branch(self.tier) {
            Some(node) if tree.height > below => (node.children().to_vec(), below),
            _ => (vec![tree.link], tree.height),
        }
    }

    /// One node over `children`, or two of equal size.
    fn parents<L: Leaf>(&self, mut children: Vec<Link<L>>) -> Vec<Link<L>> {
        let second =
            (children.len() > FANOUT).then(|| children.split_off(children.len().div_ceil(2)));
        let node = |children: Vec<_>| {
            Node::new(&mut children.into_iter(), self.tier, self.chunk_size).into()
        };
        std::iter::once(children).chain(second).map(node).collect()
    }
}
