//! Finds the nodes and pages that two trees share.
//!
//! Only what a tree counts is matched here. Later pushes onto its last page are left in a change.

use super::{Change, Match};
use crate::page::Page;
use crate::store::Tree;
use crate::tree::{Node, Target};
use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;
use std::{iter, ptr, slice};

/// Equal for two links exactly if they lead to one node, or to the same part of one run or table.
/// A node is greater than everything below it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Identity {
    is_node: bool,
    len: usize,
    address: usize,
    first_slot: u16,
}

impl Identity {
    fn of<T>(link: &Tree<T>) -> Self {
        let (address, first_slot) = match &link.target {
            Target::Empty => (0, 0),
            Target::Node(node) => (node.children().as_ptr().addr(), 0),
            Target::Leaf(Page::Flat { run, start, .. }) => {
                (ptr::from_ref(run.header()).addr(), *start)
            }
            Target::Leaf(Page::Patched { table, .. }) => (ptr::from_ref(table.header()).addr(), 0),
        };
        Self {
            is_node: node_of(link).is_some(),
            len: link.len(),
            address,
            first_slot,
        }
    }
}

fn node_of<T>(link: &Tree<T>) -> Option<&Node<Page<T>>> {
    match &link.target {
        Target::Node(node) => Some(node),
        _ => None,
    }
}

/// What the old tree and the new one share at their starts and at their ends. O(log n).
pub(super) fn at_ends<T>(trees: [&Tree<T>; 2]) -> Vec<Match> {
    let [old_len, new_len] = trees.map(Tree::len);
    let front = len_from_an_end(trees, Iterator::next);
    let back = len_from_an_end(trees, DoubleEndedIterator::next_back);
    let back = back.min(old_len.min(new_len) - front);
    [(0, 0, front), (old_len - back, new_len - back, back)]
        .into_iter()
        .filter_map(|(old, new, len)| (len > 0).then_some(Match { old, new, len }))
        .collect()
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
        let (old_identity, new_identity) = (Identity::of(old), Identity::of(new));
        let (side, greater) = match old_identity.cmp(&new_identity) {
            Ordering::Equal => {
                shared += old_identity.len;
                links = [next(&mut paths[0]), next(&mut paths[1])];
                continue;
            }
            Ordering::Greater => (0, old),
            Ordering::Less => (1, new),
        };
        let Some(node) = node_of(greater) else { break };
        paths[side].push(node.children().iter());
        links[side] = next(&mut paths[side]);
    }
    shared
}

/// A node or a page, at one of its places in one of the trees.
struct Part<'a, T> {
    identity: Identity,
    /// 0 for the old tree, and 1 for the new.
    side: usize,
    start: usize,
    link: &'a Tree<T>,
}

impl<T> Ord for Part<'_, T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity.cmp(&other.identity)
    }
}

impl<T> PartialOrd for Part<'_, T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Part<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.identity == other.identity
    }
}

impl<T> Eq for Part<'_, T> {}

/// The most that the two sides of `change` share in the same order, wherever it has moved to.
///
/// Parts come off a heap, greatest first. So when one comes off, every node that could hide it in
/// the other tree has been opened, and all its places come off together.
pub(super) fn inside<T>(change: &Change, trees: [&Tree<T>; 2]) -> Vec<Match> {
    let ranges = [&change.old, &change.new];
    let mut parts = BinaryHeap::new();
    for side in 0..2 {
        gather(trees[side], side, 0, ranges[side], &mut parts);
        if parts.is_empty() {
            return Vec::new();
        }
    }
    let (mut matches, mut starts) = (Vec::new(), [Vec::new(), Vec::new()]);
    while let Some(part) = parts.pop() {
        starts[part.side].push(part.start);
        if parts.peek() == Some(&part) {
            continue;
        }
        if starts.iter().all(|starts| !starts.is_empty()) {
            pair_places(&mut starts, part.identity.len, change, &mut matches);
        } else if let Some(node) = node_of(part.link) {
            for start in &starts[part.side] {
                for (slot, child) in node.children().iter().enumerate() {
                    let start = start + node.start(slot);
                    gather(child, part.side, start, ranges[part.side], &mut parts);
                }
            }
        }
        starts.iter_mut().for_each(Vec::clear);
    }
    heaviest_chain(matches, change)
}

/// Adds the largest parts of `link`, which begins at `start`, that lie wholly in `range`.
fn gather<'a, T>(
    link: &'a Tree<T>,
    side: usize,
    start: usize,
    range: &Range<usize>,
    parts: &mut BinaryHeap<Part<'a, T>>,
) {
    let identity = Identity::of(link);
    if range.start <= start && start + identity.len <= range.end {
        parts.push(Part {
            identity,
            side,
            start,
            link,
        });
    } else if let Some(node) = node_of(link) {
        let slot_of = |index: usize| node.find(index.saturating_sub(start)).0;
        for slot in slot_of(range.start)..=slot_of(range.end - 1) {
            let child = &node.children()[slot];
            gather(child, side, start + node.start(slot), range, parts);
        }
    }
}

/// Pairs each place of one shared part with the nearest on the other side. After a paste a part
/// can have many places. A pair that this misses is found when the rest is searched again.
fn pair_places(
    starts: &mut [Vec<usize>; 2],
    len: usize,
    change: &Change,
    matches: &mut Vec<Match>,
) {
    starts.iter_mut().for_each(|starts| starts.sort_unstable());
    let [olds, news] = &*starts;
    for &old in olds {
        let new = nearest(news, old - change.old.start + change.new.start);
        matches.push(Match { old, new, len });
    }
    if news.len() > 1 {
        for &new in news {
            let old = nearest(olds, new - change.new.start + change.old.start);
            matches.push(Match { old, new, len });
        }
    }
}

fn nearest(sorted: &[usize], target: usize) -> usize {
    let after = sorted.partition_point(|&start| start < target);
    let around = sorted[after.saturating_sub(1)..].iter().take(2);
    let nearest = around.min_by_key(|start| start.abs_diff(target));
    *nearest.expect("the part has a place")
}

/// What a chain of matches covers, and then how little they have moved. The second decides among
/// the places of a part that stands many times.
type Weight = (usize, Reverse<usize>);

/// The matches that ascend on both sides and cover the most: a heaviest increasing subsequence.
/// On each side, two matches must have the same start or not overlap.
fn heaviest_chain(mut matches: Vec<Match>, change: &Change) -> Vec<Match> {
    // The reversal keeps two matches with one old start out of the same chain.
    matches.sort_unstable_by_key(|found| (found.old, Reverse(found.new)));
    if matches.is_sorted_by(|first, second| first.new < second.new) {
        return matches;
    }
    // By its last start on the new side, the weight and the last match of each chain that no
    // earlier one outweighs.
    let mut chains = BTreeMap::<usize, (Weight, usize)>::new();
    let mut previous = Vec::with_capacity(matches.len());
    for (number, found) in matches.iter().enumerate() {
        let before = chains.range(..found.new).next_back().map(|(_, &end)| end);
        previous.push(before.map(|(_, last)| last));
        let ((covered, Reverse(moved)), _) = before.unwrap_or_default();
        let distance = (found.old - change.old.start).abs_diff(found.new - change.new.start);
        let weight = (covered + found.len, Reverse(moved.saturating_add(distance)));
        while let Some((&outweighed, _)) =
            (chains.range(found.new..).next()).filter(|(_, (other, _))| *other < weight)
        {
            chains.remove(&outweighed);
        }
        chains.entry(found.new).or_insert((weight, number));
    }
    let last = chains.last_key_value().map(|(_, &(_, last))| last);
    let mut chain: Vec<_> = iter::successors(last, |&number| previous[number])
        .map(|number| matches[number])
        .collect();
    chain.reverse();
    chain
}
