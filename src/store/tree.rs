//! A copy-on-write B-tree that finds leaves by the elements before them.

use super::node::{Child, Link, Node};
use crate::sync::Arc;
use crate::tuning::FANOUT;
use std::ops::ControlFlow;

/// Cloning is O(1). An edit copies the nodes on its path that a clone shares.
#[derive(Clone)]
pub(crate) struct Tree<L> {
    pub(crate) root: Option<Link<L>>,
    pub(crate) len: usize,
    pub(crate) leaf_count: usize,
    /// The most elements in one leaf.
    pub(crate) cap: usize,
}

/// A leaf, with the index of its first element and the leaves around it in its node.
pub(crate) struct Spot<'a, L> {
    pub(crate) leaf: &'a L,
    pub(crate) start: usize,
    siblings: &'a [L],
    slot: usize,
}

impl<L: Child> Spot<'_, L> {
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.start + self.leaf.len()
    }
}

impl<L: Child> Tree<L> {
    pub(super) fn from_leaves(leaves: Vec<L>, cap: usize) -> Self {
        fn level<K: Child, L>(
            children: Vec<K>,
            cap: usize,
            link: fn(Arc<Node<K>>) -> Link<L>,
        ) -> Vec<Link<L>> {
            let nodes = children.len().div_ceil(FANOUT);
            let mut children = children.into_iter();
            (0..nodes)
                .map(|_| link(Node::new(children.by_ref().take(FANOUT), cap)))
                .collect()
        }
        let leaf_count = leaves.len();
        let mut links = level(leaves, cap, Link::Bottom);
        while links.len() > 1 {
            links = level(links, cap, Link::Inner);
        }
        let root = links.pop();
        Self {
            len: root.as_ref().map_or(0, Child::len),
            root,
            leaf_count,
            cap,
        }
    }

    /// Empties the tree.
    pub(super) fn take_leaves(&mut self) -> Vec<L> {
        let mut leaves = Vec::with_capacity(self.leaf_count);
        let mut pending: Vec<_> = self.root.take().into_iter().collect();
        while let Some(link) = pending.pop() {
            match link {
                Link::Inner(mut node) => {
                    pending.extend(Arc::make_mut(&mut node).children.drain(..).rev())
                }
                Link::Bottom(mut node) => {
                    leaves.extend(Arc::make_mut(&mut node).children.drain(..))
                }
            }
        }
        (self.len, self.leaf_count) = (0, 0);
        leaves
    }

    /// Every leaf, in order. After changing a length, rebuild the tree from `take_leaves`.
    pub(super) fn leaves_mut(&mut self) -> Vec<&mut L> {
        let mut leaves = Vec::with_capacity(self.leaf_count);
        let mut pending: Vec<_> = self.root.iter_mut().collect();
        while let Some(link) = pending.pop() {
            match link {
                Link::Inner(node) => pending.extend(Arc::make_mut(node).children.iter_mut().rev()),
                Link::Bottom(node) => leaves.extend(&mut Arc::make_mut(node).children),
            }
        }
        leaves
    }

    #[inline(always)]
    fn descend(
        &self,
        mut inner: impl FnMut(&Node<Link<L>>, usize) -> usize,
        bottom: impl FnOnce(&Node<L>, usize) -> usize,
    ) -> Spot<'_, L> {
        let mut link = self.root.as_ref().expect("the tree has a leaf");
        let mut start = 0;
        loop {
            match link {
                Link::Inner(node) => {
                    let slot = inner(node, start);
                    start += node.start(slot);
                    link = &node.children[slot];
                }
                Link::Bottom(node) => {
                    let slot = bottom(node, start);
                    let siblings = &node.children[..];
                    return Spot {
                        leaf: &siblings[slot],
                        start: start + node.start(slot),
                        siblings,
                        slot,
                    };
                }
            }
        }
    }

    /// The leaf that holds `index`, or the last one if `index` is past the end. Panics if empty.
    #[inline(always)]
    pub(crate) fn locate(&self, index: usize) -> Spot<'_, L> {
        self.descend(
            |node, start| node.find(index - start).0,
            |node, start| node.find(index - start).0,
        )
    }

    pub(super) fn first_with_room(&self) -> Option<Spot<'_, L>> {
        const KNOWN: &str = "a roomy node has a roomy child";
        self.root.as_ref().filter(|root| root.has_room(self.cap))?;
        Some(self.descend(
            |node, _| node.first_roomy().expect(KNOWN),
            |node, _| node.first_roomy().expect(KNOWN),
        ))
    }

    /// The last leaf that passes `test`, or the first if none does. The passing leaves must
    /// come first. Panics if empty.
    #[inline]
    pub(super) fn last_passing(&self, test: &impl Fn(&L) -> bool) -> Spot<'_, L> {
        self.descend(
            |node, _| node.children[1..].partition_point(|link| test(first_leaf(link))),
            |node, _| node.children[1..].partition_point(test),
        )
    }

    #[inline]
    pub(super) fn first(&self) -> &L {
        first_leaf(self.root.as_ref().expect("the tree has a leaf"))
    }

    /// The leaves on either side of `spot`.
    #[inline]
    pub(super) fn neighbours<'a>(&'a self, spot: &Spot<'a, L>) -> [Option<&'a L>; 2] {
        let before = spot.slot.checked_sub(1).map(|slot| &spot.siblings[slot]);
        let after = spot.siblings.get(spot.slot + 1);
        [
            before.or_else(|| {
                spot.start
                    .checked_sub(1)
                    .map(|index| self.locate(index).leaf)
            }),
            after.or_else(|| (spot.end() < self.len).then(|| self.locate(spot.end()).leaf)),
        ]
    }

    /// Visits leaves and their starts, from the one that `locate(from)` gives.
    #[inline]
    pub(super) fn visit<'a, B>(
        &'a self,
        from: usize,
        mut visit: impl FnMut(&'a L, usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut next = from;
        while self.root.is_some() {
            let spot = self.locate(next);
            next = spot.start;
            for leaf in &spot.siblings[spot.slot..] {
                visit(leaf, next)?;
                next += leaf.len();
            }
            if next == self.len {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    /// Edits the leaf that `locate(index)` gives, which `edit` gets with its start. It must not
    /// empty the leaf, nor panic once it has changed the leaf's length.
    #[inline]
    pub(super) fn edit<R>(&mut self, index: usize, edit: impl FnOnce(&mut L, usize) -> R) -> R {
        let root = self.root.as_mut().expect("the tree has a leaf");
        let result = edit_under(root, 0, index, self.cap, edit);
        self.len = root.len();
        result
    }

    /// Inserts `leaf` at `index`, which must lie between two leaves or at an end.
    pub(super) fn insert_leaf(&mut self, index: usize, leaf: L) {
        self.len += leaf.len();
        self.leaf_count += 1;
        self.root = Some(match self.root.take() {
            None => Link::Bottom(Node::new([leaf], self.cap)),
            Some(mut root) => match insert_under(&mut root, index, leaf, self.cap) {
                Some(neighbour) => Link::Inner(Node::new([root, neighbour], self.cap)),
                None => root,
            },
        });
    }

    /// Removes the leaf that holds `index`.
    pub(super) fn remove_leaf(&mut self, index: usize) -> L {
        let mut root = self.root.take().expect("the tree has a leaf");
        let leaf = remove_under(&mut root, index, self.cap);
        self.len -= leaf.len();
        self.leaf_count -= 1;
        while let Link::Inner(node) = &root
            && let [only] = &node.children[..]
        {
            root = only.clone();
        }
        self.root = (self.leaf_count > 0).then_some(root);
        leaf
    }
}

#[inline]
fn first_leaf<L>(mut link: &Link<L>) -> &L {
    loop {
        match link {
            Link::Inner(node) => link = &node.children[0],
            Link::Bottom(node) => return &node.children[0],
        }
    }
}

fn edit_under<L: Child, R>(
    link: &mut Link<L>,
    start: usize,
    index: usize,
    cap: usize,
    edit: impl FnOnce(&mut L, usize) -> R,
) -> R {
    #[inline(always)]
    fn edit_child<K: Child, R>(
        node: &mut Arc<Node<K>>,
        offset: usize,
        cap: usize,
        edit: impl FnOnce(&mut K, usize) -> R,
    ) -> R {
        let node = Arc::make_mut(node);
        let (slot, start) = node.find(offset);
        let old_len = node.children[slot].len();
        let result = edit(&mut node.children[slot], start);
        node.recount_child(slot, old_len, cap);
        result
    }
    match link {
        Link::Inner(node) => edit_child(node, index - start, cap, |child, before| {
            edit_under(child, start + before, index, cap, edit)
        }),
        Link::Bottom(node) => edit_child(node, index - start, cap, |leaf, before| {
            edit(leaf, start + before)
        }),
    }
}

/// Returns the node's new right neighbour, if it split.
fn insert_under<L: Child>(
    link: &mut Link<L>,
    index: usize,
    leaf: L,
    cap: usize,
) -> Option<Link<L>> {
    match link {
        Link::Inner(node) => {
            let node = Arc::make_mut(node);
            let (slot, start) = node.find(index);
            let old_len = node.children[slot].len();
            match insert_under(&mut node.children[slot], index - start, leaf, cap) {
                Some(neighbour) => node.insert(slot + 1, neighbour, cap).map(Link::Inner),
                None => {
                    node.recount_child(slot, old_len, cap);
                    None
                }
            }
        }
        Link::Bottom(node) => {
            let node = Arc::make_mut(node);
            let (slot, start) = node.find(index);
            node.insert(slot + usize::from(index > start), leaf, cap)
                .map(Link::Bottom)
        }
    }
}

fn remove_under<L: Child>(link: &mut Link<L>, index: usize, cap: usize) -> L {
    match link {
        Link::Inner(node) => {
            let node = Arc::make_mut(node);
            let (slot, start) = node.find(index);
            let leaf = remove_under(&mut node.children[slot], index - start, cap);
            let links = &mut node.children;
            if links[slot].child_count() == 0 {
                links.remove(slot);
            }
            // Merge sparse siblings, so that the height follows the number of leaves.
            for right in [slot + 1, slot] {
                if (1..links.len()).contains(&right)
                    && links[right - 1].child_count() + links[right].child_count() <= FANOUT * 3 / 4
                {
                    let next = links.remove(right);
                    links[right - 1].absorb(next, cap);
                }
            }
            node.recount(cap);
            leaf
        }
        Link::Bottom(node) => {
            let node = Arc::make_mut(node);
            let leaf = node.children.remove(node.find(index).0);
            node.recount(cap);
            leaf
        }
    }
}
