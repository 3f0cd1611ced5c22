//! Finds the nodes and pages that two trees share, for diffs and summaries.

use super::Snapshot;
use crate::page::Page;
use crate::store::Tree;
use crate::tree::{Leaf, Node, Target};
use foldhash::fast::FixedState;
use std::cmp::Ordering;
use std::collections::{BinaryHeap, HashMap};
use std::ops::{Range, RangeBounds};
use std::{ptr, slice};

/// Two parts have equal identities exactly if they show the same elements of the same node, run or
/// table. It holds an address, so it means nothing once the part is dropped. A node's identity is
/// greater than those of all its descendants.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Identity {
    is_node: bool,
    len: usize,
    address: usize,
    first_slot: u16,
}

/// A node or a page, and how many elements it shows.
pub(crate) struct Part<'a, T> {
    link: &'a Tree<T>,
    pub(crate) len: usize,
}

impl<T> Clone for Part<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for Part<'_, T> {}

impl<'a, T> Part<'a, T> {
    /// The root of `snapshot`, including the pushes that its tree does not count yet.
    pub(crate) fn whole(snapshot: &'a Snapshot<T>) -> Self {
        let (link, len) = (&snapshot.view().store.root, snapshot.len());
        Self { link, len }
    }

    /// The elements that the tree counts under `link`, which leaves out the latest pushes.
    fn counted(link: &'a Tree<T>) -> Self {
        let len = link.len();
        Self { link, len }
    }

    #[inline]
    pub(crate) fn identity(self) -> Identity {
        let (address, first_slot) = match &self.link.target() {
            Target::Empty => (0, 0),
            Target::Node(node) => (node.children().as_ptr().addr(), 0),
            Target::Leaf(Page::Flat { run, start, .. }) => {
                (ptr::from_ref(run.header()).addr(), *start)
            }
            Target::Leaf(Page::Patched { table, .. }) => (ptr::from_ref(table.header()).addr(), 0),
        };
        Identity {
            is_node: self.node().is_some(),
            len: self.len,
            address,
            first_slot,
        }
    }

    #[inline]
    fn node(self) -> Option<&'a Node<Page<T>>> {
        match &self.link.target() {
            Target::Node(node) => Some(node),
            _ => None,
        }
    }

    #[inline]
    fn page(self) -> Option<&'a Page<T>> {
        match &self.link.target() {
            Target::Leaf(page) => Some(page),
            _ => None,
        }
    }

    /// A node's children, or none for a page. Uncounted pushes belong to the last child.
    #[inline]
    pub(crate) fn children(self) -> impl ExactSizeIterator<Item = Self> {
        let links = self.node().map_or(&[][..], Node::children);
        let mut start = 0;
        links.iter().enumerate().map(move |(slot, link)| {
            let node = self.node().filter(|_| slot + 1 < links.len());
            let end = node.map_or(self.len, |node| node.start(slot + 1));
            let len = end - std::mem::replace(&mut start, end);
            Self { link, len }
        })
    }

    /// Calls `visit` on each element at `positions`, which must be in bounds.
    #[inline]
    pub(crate) fn for_each_in(self, mut positions: Range<usize>, mut visit: impl FnMut(&T)) {
        while !positions.is_empty() {
            let (page, start) = self.link.leaf_at(positions.start);
            let end = match start + page.len() {
                end if end < self.link.len() => end.min(positions.end),
                _ => positions.end,
            };
            let in_page = positions.start - start..end - start;
            match page.as_flat() {
                Some(slice) => slice[in_page].iter().for_each(&mut visit),
                None => page.picks(in_page).for_each(&mut visit),
            }
            positions.start = end;
        }
    }

    /// If both parts are versions of one page, calls `visit` for each stretch of slots that both show,
    /// in order: with its start in this part, its start in `other`, and its length.
    pub(crate) fn for_each_shared_stretch(
        self,
        other: Self,
        visit: impl FnMut(usize, usize, usize),
    ) {
        let pages = self.page().zip(other.page());
        if let Some((ours, theirs)) = pages.filter(|(ours, theirs)| ours.is_version_of(theirs)) {
            ours.for_each_shared_stretch(0..self.len, theirs, 0..other.len, visit);
        }
    }
}

impl<T> Snapshot<T> {
    /// The indices in `range` that are in bounds. A reversed range has none.
    pub(crate) fn indices_in(&self, range: impl RangeBounds<usize>) -> Range<usize> {
        self.view().clamp(range)
    }
}

/// How many elements two trees share at their starts, and how many more at their ends. Uncounted
/// pushes are left out. O(log n).
pub(crate) fn at_ends<T>(trees: [&Tree<T>; 2]) -> (usize, usize) {
    let front = len_from_an_end(trees, Iterator::next);
    let back = len_from_an_end(trees, DoubleEndedIterator::next_back);
    (front, back.min(trees[0].len().min(trees[1].len()) - front))
}

/// Walks both trees from the end that `step` takes links from, up to the first pages that differ.
fn len_from_an_end<'a, T>(
    trees: [&'a Tree<T>; 2],
    step: impl Fn(&mut slice::Iter<'a, Tree<T>>) -> Option<&'a Tree<T>>,
) -> usize {
    let next = |path: &mut Vec<_>| loop {
        match step(path.last_mut()?) {
            None => drop(path.pop()),
            link => return link,
        }
    };
    let mut paths = [Vec::new(), Vec::new()];
    let (mut links, mut shared) = (trees.map(Some), 0);
    while let [Some(old), Some(new)] = links {
        let (old_identity, new_identity) =
            (Part::counted(old).identity(), Part::counted(new).identity());
        let (side, greater) = match old_identity.cmp(&new_identity) {
            Ordering::Equal => {
                shared += old_identity.len;
                links = [next(&mut paths[0]), next(&mut paths[1])];
                continue;
            }
            Ordering::Greater => (0, old),
            Ordering::Less => (1, new),
        };
        let Some(node) = Part::counted(greater).node() else {
            break;
        };
        paths[side].push(node.children().iter());
        links[side] = next(&mut paths[side]);
    }
    shared
}

/// A part at one of its places in one of the trees. `P` is what the caller knows about that place.
struct Placed<'a, T, P> {
    part: Part<'a, T>,
    side: usize,
    place: P,
    /// The index of another place of the same part. These links chain all its places together.
    next: Option<usize>,
}

/// Parts of an old and a new tree that the other tree may hold too, wherever they have moved to.
///
/// The caller takes them out longest first, and adds the children of each node that only one tree
/// holds. So when a part comes out, every node that could contain it has been opened already, and
/// all its places are known. Each part comes out once, however often it appears in the trees.
pub(crate) struct Candidates<'a, T, P> {
    placed: Vec<Placed<'a, T, P>>,
    queue: Queue,
}

impl<'a, T, P: Copy> Candidates<'a, T, P> {
    pub(crate) fn new() -> Self {
        let (placed, queue) = (Vec::new(), Queue::default());
        Self { placed, queue }
    }

    /// `side` is 0 for the old tree, and 1 for the new.
    pub(crate) fn add(&mut self, side: usize, part: Part<'a, T>, place: P) {
        let index = self.placed.len();
        let only_child =
            |part: &Part<'a, T>| part.children().next().filter(|child| child.len == part.len);
        let lone_levels = std::iter::successors(only_child(&part), only_child).count();
        let first = self.queue.push(part.identity(), lone_levels, index);
        let next = (self.placed.get_mut(first)).and_then(|first| first.next.replace(index));
        self.placed.push(Placed {
            part,
            side,
            place,
            next,
        });
    }

    /// Takes out the next part, and sets `places` to its places in the old tree and in the new.
    pub(crate) fn pop(&mut self, places: &mut [Vec<P>; 2]) -> Option<Part<'a, T>> {
        let first = &self.placed[self.queue.pop()?];
        places.iter_mut().for_each(Vec::clear);
        for placed in std::iter::successors(Some(first), |at| Some(&self.placed[at.next?])) {
            places[placed.side].push(placed.place);
        }
        Some(first.part)
    }
}

/// The order in which candidates come out, each as the index of its first place. It is not generic,
/// so that a program need not compile a map and a heap for each type of element.
#[derive(Default)]
struct Queue {
    first_places: HashMap<Identity, usize, FixedState>,
    /// A node must come before its descendants, so they are ordered by length. An only child is as long
    /// as its parent, so ties go by the number of levels below that have just one child.
    nodes: BinaryHeap<(usize, usize, usize)>,
    /// They contain no other part, so they come last and in any order.
    pages: Vec<usize>,
}

impl Queue {
    /// Returns the index of the part's first place, which is `index` if the part is new.
    fn push(&mut self, identity: Identity, lone_levels: usize, index: usize) -> usize {
        *self.first_places.entry(identity).or_insert_with(|| {
            match identity.is_node {
                true => self.nodes.push((identity.len, lone_levels, index)),
                false => self.pages.push(index),
            }
            index
        })
    }

    fn pop(&mut self) -> Option<usize> {
        (self.nodes.pop().map(|(.., index)| index)).or_else(|| self.pages.pop())
    }
}

/// Calls `visit` for each largest part that both trees hold within their `ranges`, wherever it has
/// moved to, with its length and its starts in each tree. Uncounted pushes are left out.
pub(crate) fn for_each_part<T>(
    trees: [&Tree<T>; 2],
    ranges: [&Range<usize>; 2],
    mut visit: impl FnMut(usize, &mut [Vec<usize>; 2]),
) {
    let mut candidates = Candidates::new();
    for side in 0..2 {
        gather(trees[side], side, 0, ranges[side], &mut candidates);
        if candidates.placed.is_empty() {
            return;
        }
    }
    let mut starts = [Vec::new(), Vec::new()];
    while let Some(part) = candidates.pop(&mut starts) {
        let side = usize::from(starts[0].is_empty());
        if !starts[1 - side].is_empty() {
            visit(part.len, &mut starts);
            continue;
        }
        for &(mut start) in &starts[side] {
            for child in part.children() {
                candidates.add(side, child, start);
                start += child.len;
            }
        }
    }
}

/// Adds the largest parts of `link`, which begins at `start`, that lie wholly in `range`.
fn gather<'a, T>(
    link: &'a Tree<T>,
    side: usize,
    start: usize,
    range: &Range<usize>,
    candidates: &mut Candidates<'a, T, usize>,
) {
    let part = Part::counted(link);
    if range.start <= start && start + part.len <= range.end {
        candidates.add(side, part, start);
    } else if let Some(node) = part.node() {
        let slot_of = |index: usize| node.find(index.saturating_sub(start)).0;
        for slot in slot_of(range.start)..=slot_of(range.end - 1) {
            let child = &node.children()[slot];
            gather(child, side, start + node.start(slot), range, candidates);
        }
    }
}
