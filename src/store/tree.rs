//! A copy-on-write B-tree that finds leaves by the elements before them.

use super::node::{Child, Link, Node, Path};
use super::route::{ByCounts, ByDivision, FirstRoomy, Route};
use crate::kernel::halving::count_passing;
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
    /// True only if every leaf but the last is full, and so is every node but the last at its level.
    pub(crate) packed: bool,
}

/// A leaf, with the index of its first element and the leaves around it in its node.
pub(crate) struct Spot<'a, L> {
    pub(crate) leaf: &'a L,
    pub(crate) start: usize,
    pub(crate) path: Path,
    siblings: &'a [L],
    slot: usize,
}

impl<'a, L: Child> Spot<'a, L> {
    #[inline(always)]
    fn new(node: &'a Node<L>, above: Path, slot: usize, start: usize) -> Self {
        Self {
            leaf: &node.children[slot],
            start,
            path: above.then(slot),
            siblings: &node.children,
            slot,
        }
    }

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
        let packed = leaves.iter().rev().skip(1).all(|leaf| leaf.len() == cap);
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
            packed,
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
    fn descend(&self, mut route: impl Route) -> Spot<'_, L> {
        let mut link = self.root.as_ref().expect("the tree has a leaf");
        let mut path = Path::default();
        loop {
            match link {
                Link::Inner(node) => {
                    let slot = route.slot(node);
                    (link, path) = (&node.children[slot], path.then(slot));
                }
                Link::Bottom(node) => {
                    return Spot::new(node, path, route.slot(node), route.start());
                }
            }
        }
    }

    #[inline(always)]
    fn by_division(&self, index: usize) -> Option<ByDivision> {
        self.packed
            .then(|| ByDivision::to(index, self.cap, self.leaf_count))
    }

    /// The leaf that holds `index`, or the last one if `index` is past the end. Panics if empty.
    #[inline(always)]
    pub(crate) fn locate_inline(&self, index: usize) -> Spot<'_, L> {
        match self.by_division(index) {
            Some(route) => self.descend(route),
            None => self.descend(ByCounts::to(index)),
        }
    }

    /// As `locate_inline`, for all but the hottest callers.
    pub(crate) fn locate(&self, index: usize) -> Spot<'_, L> {
        self.locate_inline(index)
    }

    pub(super) fn first_with_room(&self) -> Option<Spot<'_, L>> {
        self.root.as_ref().filter(|root| root.has_room(self.cap))?;
        Some(self.descend(FirstRoomy::default()))
    }

    /// The last leaf that passes `test`, or the first if none does. The passing leaves must
    /// come first. Panics if empty.
    #[inline]
    pub(super) fn last_passing<const WAYS: usize>(
        &self,
        test: &impl Fn(&L) -> bool,
    ) -> Spot<'_, L> {
        let mut link = self.root.as_ref().expect("the tree has a leaf");
        let (mut path, mut start) = (Path::default(), 0);
        loop {
            match link {
                Link::Inner(node) => {
                    let later = &node.children[1..];
                    let slot =
                        count_passing::<WAYS>(later.len(), |at| test(first_leaf(&later[at])));
                    (link, start) = (&node.children[slot], start + node.start(slot));
                    path = path.then(slot);
                }
                Link::Bottom(node) => {
                    let later = &node.children[1..];
                    let slot = count_passing::<WAYS>(later.len(), |at| test(&later[at]));
                    return Spot::new(node, path, slot, start + node.start(slot));
                }
            }
        }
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
            let leaves = &spot.siblings[spot.slot..];
            for (at, leaf) in leaves.iter().enumerate() {
                for distance in [1, 2] {
                    leaves
                        .get(at + distance)
                        .inspect(|later| later.prefetch(distance));
                }
                if let [_, second, third] = &leaves[at..] {
                    self.prefetch_from(next + leaf.len() + second.len() + third.len());
                }
                visit(leaf, next)?;
                next += leaf.len();
            }
            if next == self.len {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    /// Warms the first leaves of the next node, which `visit` cannot see from this one.
    #[inline(never)]
    fn prefetch_from(&self, index: usize) {
        if index < self.len {
            self.locate(index)
                .siblings
                .iter()
                .take(2)
                .for_each(|leaf| leaf.prefetch(2));
        }
    }

    /// Edits the leaf that `locate(index)` gives, which `edit` gets with its start. It must not
    /// empty the leaf, nor panic once it has changed the leaf's length.
    #[inline]
    pub(super) fn edit<R>(&mut self, index: usize, edit: impl FnOnce(&mut L, usize) -> R) -> R {
        let Spot { path, start, .. } = self.locate(index);
        self.edit_at(path, |leaf| edit(leaf, start))
    }

    /// As `edit`, for a leaf that has been located.
    #[inline]
    pub(super) fn edit_at<R>(&mut self, path: Path, edit: impl FnOnce(&mut L) -> R) -> R {
        let root = self.root.as_mut().expect("the tree has a leaf");
        let result = edit_under(root, path, self.cap, edit);
        let len = root.len();
        self.packed = self.stays_packed(path, len);
        self.len = len;
        result
    }

    /// Whether the tree is packed once an edit of the leaf at `path` leaves `len` elements.
    #[inline]
    pub(crate) fn stays_packed(&self, path: Path, len: usize) -> bool {
        self.packed && (len == self.len || path == Path::in_packed_tree(self.leaf_count - 1))
    }

    /// As `locate`, for an edit that keeps the leaf's length. `None` if a node above it is shared.
    #[inline(always)]
    pub(super) fn leaf_mut(&mut self, index: usize) -> Option<(&mut L, usize)> {
        #[inline(always)]
        fn descend<L: Child>(
            mut link: &mut Link<L>,
            mut route: impl Route,
        ) -> Option<(&mut L, usize)> {
            loop {
                match link {
                    Link::Inner(node) => {
                        let slot = route.slot(node);
                        link = Arc::get_mut(node)?.children.get_mut(slot)?;
                    }
                    Link::Bottom(node) => {
                        let slot = route.slot(node);
                        return Some((Arc::get_mut(node)?.children.get_mut(slot)?, route.start()));
                    }
                }
            }
        }
        match self.by_division(index) {
            Some(route) => descend(self.root.as_mut()?, route),
            None => descend(self.root.as_mut()?, ByCounts::to(index)),
        }
    }

    /// Whether a clone of the whole tree, as it is now, exists.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        match &self.root {
            Some(Link::Inner(node)) => !node.is_unique(),
            Some(Link::Bottom(node)) => !node.is_unique(),
            None => false,
        }
    }

    /// Inserts `leaf` at `index`, which must lie between two leaves or at an end.
    pub(super) fn insert_leaf(&mut self, index: usize, leaf: L) {
        let appends = index == self.len;
        self.packed &= appends && self.leaf_count.checked_mul(self.cap) == Some(self.len);
        self.len += leaf.len();
        self.leaf_count += 1;
        self.root = Some(match self.root.take() {
            None => Link::Bottom(Node::new([leaf], self.cap)),
            Some(mut root) => match insert_under(&mut root, index, leaf, self.cap, appends) {
                Some(neighbour) => Link::Inner(Node::new([root, neighbour], self.cap)),
                None => root,
            },
        });
    }

    /// Removes the leaf that holds `index`.
    pub(super) fn remove_leaf(&mut self, index: usize) -> L {
        let mut root = self.root.take().expect("the tree has a leaf");
        let leaf = remove_under(&mut root, index, self.cap);
        self.packed &= index >= (self.leaf_count - 1).saturating_mul(self.cap);
        self.len -= leaf.len();
        self.leaf_count -= 1;
        while let Link::Inner(node) = &root
            && let [only] = &node.children[..]
        {
            root = only.clone();
        }
        self.root = (self.leaf_count > 0).then_some(root);
        self.packed |= self.leaf_count <= 1;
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
    path: Path,
    cap: usize,
    edit: impl FnOnce(&mut L) -> R,
) -> R {
    #[inline(always)]
    fn edit_child<K: Child, R>(
        node: &mut Arc<Node<K>>,
        path: Path,
        cap: usize,
        edit: impl FnOnce(&mut K) -> R,
    ) -> R {
        let node = Node::make_mut(node);
        let slot = node.slot_on(path);
        let old_len = node.children[slot].len();
        let result = edit(&mut node.children[slot]);
        node.recount_child(slot, old_len, cap);
        result
    }
    match link {
        Link::Inner(node) => {
            edit_child(node, path, cap, |child| edit_under(child, path, cap, edit))
        }
        Link::Bottom(node) => edit_child(node, path, cap, edit),
    }
}

/// Returns the node's new right neighbour, if it split.
fn insert_under<L: Child>(
    link: &mut Link<L>,
    index: usize,
    leaf: L,
    cap: usize,
    appends: bool,
) -> Option<Link<L>> {
    match link {
        Link::Inner(node) => {
            let node = Arc::make_mut(node);
            let (slot, start) = node.find(index);
            let old_len = node.children[slot].len();
            match insert_under(&mut node.children[slot], index - start, leaf, cap, appends) {
                Some(neighbour) => node
                    .insert(slot + 1, neighbour, cap, appends)
                    .map(Link::Inner),
                None => {
                    node.recount_child(slot, old_len, cap);
                    None
                }
            }
        }
        Link::Bottom(node) => {
            let node = Arc::make_mut(node);
            let (slot, start) = node.find(index);
            node.insert(slot + usize::from(index > start), leaf, cap, appends)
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
