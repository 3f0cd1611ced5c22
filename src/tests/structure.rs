//! Random edits at tiny sizes, where a few hundred elements make deep trees, chunks of many pages
//! and full logs. Snapshots come and go, and clones panic at random.

use crate::page::Page;
use crate::prelude::*;
use crate::store::Tree;
use crate::tree::{Leaf, Target, Tier};
use crate::tuning::{FANOUT, PAGE_LEN};
use fastrand::Rng;
use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// The clone that takes the shared fuse to zero panics.
#[derive(Debug)]
struct Fragile(u32, Arc<AtomicIsize>);

struct BlownFuse;

impl Clone for Fragile {
    fn clone(&self) -> Self {
        if self.1.fetch_sub(1, Relaxed) == 1 {
            resume_unwind(Box::new(BlownFuse));
        }
        Self(self.0, self.1.clone())
    }
}

impl PartialEq for Fragile {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Fragile {}

impl std::hash::Hash for Fragile {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

fn values<'a>(elements: impl IntoIterator<Item = &'a Fragile>) -> Vec<u32> {
    elements.into_iter().map(|element| element.0).collect()
}

/// Checks the counts under `link`, and returns the depth of its units of `tier`.
fn check_link<T>(link: &Tree<T>, tier: Tier) -> usize {
    let Some(node) = link.branch(tier) else {
        assert!(link.len() > 0);
        if tier == Tier::Chunks {
            check_link(link, Tier::Leaves);
        }
        return 0;
    };
    let (mut start, mut units, mut depths) = (0, 0, Vec::new());
    for (slot, child) in node.children().iter().enumerate() {
        let ends = [start, start + child.len() - 1];
        assert_eq!(ends.map(|index| node.find(index)), [(slot, start); 2]);
        (start, units) = (start + child.len(), units + child.unit_count(tier));
        depths.push(check_link(child, tier));
    }
    assert_eq!((link.len(), link.unit_count(tier)), (start, units));
    let has_fragments = node.children().iter().any(Tree::is_fragmented);
    assert!((tier, depths[0]) == (Tier::Leaves, 0) || link.is_fragmented() == has_fragments);
    assert!(depths.iter().all(|&depth| depth == depths[0]));
    depths[0] + 1
}

/// A chunk of one page counts as one too.
fn nodes_of_pages<T>(link: &Tree<T>) -> usize {
    match link.target() {
        Target::Node(node)
            if node.tier() == Tier::Chunks
                || link.unit_count(Tier::Leaves) > node.children().len() =>
        {
            node.children().iter().map(nodes_of_pages).sum()
        }
        _ => 1,
    }
}

fn check_structure(list: &dyn ChunkList<Fragile>, expected: &[u32], is_in_place: bool) {
    let (snapshot, lens, size) = (list.snapshot(), list.chunk_lens(), list.chunk_size());
    assert_eq!(values(&snapshot), expected);
    assert!(
        snapshot
            .iter()
            .rev()
            .map(|element| &element.0)
            .eq(expected.iter().rev())
    );
    assert_eq!(
        snapshot
            .iter()
            .fold(0, |at, element| at + usize::from(element.0 == expected[at])),
        expected.len()
    );
    assert!(
        snapshot
            .slices()
            .all(|slice| (1..=PAGE_LEN).contains(&slice.len()))
    );
    assert_eq!(
        (lens.len(), lens.iter().sum()),
        (list.chunk_count(), expected.len())
    );
    assert!(lens.iter().all(|len| (1..=size).contains(len)));
    assert!(
        lens.windows(2).all(|pair| pair[0] + pair[1] > size / 2),
        "{lens:?} at {size}"
    );
    let (view, roomy) = (snapshot.view(), lens.iter().position(|&len| len < size));
    assert_eq!(
        view.first_gap(),
        roomy.map_or(view.len(), |at| lens[..=at].iter().sum())
    );
    if !lens.is_empty() {
        assert!(check_link(&view.store.root, Tier::Chunks) <= 2 + lens.len().ilog2() as usize);
    }
    // An edit in place leaves it to the next one to merge the pages that a snapshot shares.
    let left_over = if is_in_place { FANOUT } else { 0 };
    let bound =
        nodes_of_pages(&view.store.root) + 2 * (view.len() / Page::<Fragile>::SHORT) + left_over;
    let pages = view.pages(0..view.len()).count();
    assert!(pages <= bound, "{pages} pages, where {bound} are allowed");
    let lookups = (0..expected.len()).step_by(1 + expected.len() / 8);
    for index in lookups {
        let first = expected.iter().position(|&value| value == expected[index]);
        assert_eq!(list.index_of(&snapshot[index]), first);
    }
}

#[test]
fn inserts_near_the_end_keep_the_tree_shallow() {
    fn check(list: &dyn ChunkList<u8>) {
        list.append(vec![0; FANOUT / 2]);
        // Each round fills the nodes above one leaf, and splits their last children.
        for _ in 0..100 {
            let at = list.len() - FANOUT / 2;
            (0..FANOUT * (FANOUT - 1) / 2 + 1).for_each(|_| list.insert(at, 1).unwrap());
        }
        let snapshot = list.snapshot();
        // Without removals, only the last node of a level may be under half full.
        check_half_full(&snapshot.view().store.root, [false, true]);
    }
    check(&CoarseList::with_chunk_size(1));
    check(&EpochList::with_chunk_size(1));
}

#[test]
fn slices_and_joins_keep_the_nodes_half_full() {
    let mut rng = Rng::with_seed(3);
    let list = CoarseList::with_chunk_size(1);
    list.append((0..1000_u32).collect());
    let (mut snapshot, mut vec) = (list.snapshot(), list.to_vec());
    for _ in 0..1000 {
        let start = rng.usize(..vec.len());
        let most = [3, 30, 1000][rng.usize(..3)];
        let end = vec.len().min(start + rng.usize(..most));
        let [front, middle, back] =
            [0..start, start..end, end..vec.len()].map(|at| snapshot.slice(at));
        snapshot = back.concat(&middle).concat(&front);
        vec = [&vec[end..], &vec[start..end], &vec[..start]].concat();
        assert_eq!(snapshot.to_vec(), vec);
        check_link(&snapshot.view().store.root, Tier::Chunks);
        check_half_full(&snapshot.view().store.root, [true; 2]);
    }
}

/// The flags say whether the nodes on the paths to the first and the last element may be under half full.
fn check_half_full<T>(link: &Tree<T>, [is_first, is_last]: [bool; 2]) {
    let Some(node) = link.branch(Tier::Chunks) else {
        return;
    };
    let count = node.children().len();
    for (slot, child) in node.children().iter().enumerate() {
        check_half_full(child, [is_first && slot == 0, is_last && slot + 1 == count]);
    }
    assert!(
        is_first || is_last || count >= FANOUT / 2,
        "a node of {count}"
    );
}

fn random_splice(len: usize, rng: &mut Rng) -> (std::ops::Range<usize>, Vec<u32>) {
    let (at, most) = (rng.usize(..=len), [2, 6, 80][rng.usize(..3)]);
    let range = at..len.min(at + rng.usize(..most));
    (range, (0..rng.usize(..most)).map(|_| rng.u32(..)).collect())
}

/// Edits the list and then, unless that panicked, the `Vec`.
fn edit(list: &dyn ChunkList<Fragile>, vec: &mut Vec<u32>, rng: &mut Rng, fuse: &Arc<AtomicIsize>) {
    let new = |value| Fragile(value, fuse.clone());
    let (len, value) = (vec.len(), rng.u32(..));
    let (at, other) = (rng.usize(..=len), rng.usize(..len.max(1)));
    match rng.u8(..54) {
        0..6 => {
            assert_eq!(list.push(new(value)), len);
            vec.push(value);
        }
        6..8 => vec.insert(list.add(new(value)), value),
        8..15 => {
            list.insert(at, new(value)).unwrap();
            vec.insert(at, value);
        }
        15..18 => assert_eq!(list.pop().map(|old| old.0), vec.pop()),
        18..26 if at < len => assert_eq!(list.remove_at(at).unwrap().0, vec.remove(at)),
        26..30 if at < len => assert_eq!(
            list.set(at, new(value)).unwrap().0,
            std::mem::replace(&mut vec[at], value)
        ),
        30 if at < len => {
            list.swap(at, other).unwrap();
            vec.swap(at, other);
        }
        31 if value % 4 == 0 => {
            let keep = |element: u32| element % 16 >= value / 4 % 16;
            list.retain(|element| keep(element.0));
            vec.retain(|&element| keep(element));
        }
        32 if value % 4 == 0 => {
            list.truncate(at);
            vec.truncate(at);
        }
        33 if value % 4 == 0 => {
            list.sort_by_key(|element| element.0);
            vec.sort();
        }
        34 if value % 4 == 0 => list.reclaim(),
        35 if value % 4 == 0 => list.set_indexed(value % 3 > 0),
        36 if at < len => {
            list.move_index(at, other).unwrap();
            let moved = vec.remove(at);
            vec.insert(other, moved);
        }
        37 if at < len => {
            let (doomed, mut kept) = (vec[at], vec.clone());
            kept.retain(|&element| element != doomed);
            assert_eq!(list.remove_all(&new(doomed)), len - kept.len());
            *vec = kept;
        }
        38..43 => {
            let (mut edited, mut taken, lens) = (vec.clone(), Vec::new(), list.chunk_lens());
            let outcome = list.try_transaction(|list| {
                for _ in 0..rng.usize(..6) {
                    let (range, added) = random_splice(edited.len(), rng);
                    let removed =
                        list.splice(range.clone(), added.iter().copied().map(new).collect());
                    assert!(edited.splice(range, added).eq(values(&removed.unwrap())));
                    assert_eq!(values(&*list), edited);
                    match rng.u8(..12) {
                        0 => taken.push((list.snapshot(), edited.clone())),
                        1 => {
                            list.retain(|element| element.0 % 3 > 0);
                            edited.retain(|element| element % 3 > 0);
                        }
                        _ => {}
                    }
                }
                if rng.bool() { Ok(()) } else { Err(()) }
            });
            assert!(
                taken
                    .iter()
                    .all(|(snapshot, then)| values(snapshot) == *then)
            );
            match outcome {
                Ok(()) => *vec = edited,
                Err(()) => assert_eq!(list.chunk_lens(), lens),
            }
        }
        43..45 => {
            let range = at.min(other)..at.max(other);
            let removed = list.remove_range(range.clone());
            assert!(vec.drain(range).eq(values(&removed)));
        }
        45..49 if len < 250 => {
            let range = other.min(at)..rng.usize(other.min(at)..=len);
            let (own, to) = (list.snapshot().slice(range.clone()), rng.usize(..=len));
            let copied = vec[range].to_vec();
            let foreign = || copied.iter().copied().map(new).collect();
            let pasted = if value % 4 > 0 { own } else { foreign() };
            list.insert_snapshot(to, &pasted).unwrap();
            vec.splice(to..to, copied);
        }
        49.. => {
            let (range, added) = random_splice(len, rng);
            let removed = list.splice(range.clone(), added.iter().copied().map(new).collect());
            assert_eq!(
                values(&removed.unwrap()),
                vec.splice(range, added).collect::<Vec<_>>()
            );
        }
        _ => {}
    }
}

fn random_edits(is_in_place: bool, new_list: fn(Sizing) -> Box<dyn ChunkList<Fragile>>) {
    let fixed = [1, 2, 3, 4, 7, 16, 17, 40, 100, usize::MAX].map(Sizing::Fixed);
    let is_quick = matches!(std::env::var("TEST_DEPTH").as_deref(), Err(_) | Ok("quick"));
    let (steps, mut panics) = (if is_quick { 300 } else { 5000 }, 0);
    for sizing in fixed
        .into_iter()
        .chain([Sizing::Sqrt, Sizing::Percent(10), Sizing::Percent(100)])
    {
        let (mut rng, fuse) = (Rng::with_seed(7), Arc::new(AtomicIsize::new(0)));
        let (list, mut vec, mut held) = (new_list(sizing), Vec::new(), Vec::new());
        for _ in 0..steps {
            match rng.u8(..8) {
                0 if held.len() < 4 => held.push((list.snapshot(), vec.clone())),
                1 | 2 if !held.is_empty() => {
                    let (snapshot, expected) = held.swap_remove(rng.usize(..held.len()));
                    assert_eq!(values(&snapshot), expected);
                }
                _ => {}
            }
            fuse.store(
                if rng.u8(..4) == 0 {
                    rng.isize(1..40)
                } else {
                    0
                },
                Relaxed,
            );
            match catch_unwind(AssertUnwindSafe(|| edit(&*list, &mut vec, &mut rng, &fuse))) {
                Err(panic) if panic.is::<BlownFuse>() => panics += 1,
                outcome => outcome.unwrap(),
            }
            check_structure(&*list, &vec, is_in_place);
        }
        drop(held);
        fuse.store(0, Relaxed);
        list.reclaim();
        // A pasted slice of the list itself shows some elements twice.
        let shown: HashSet<_> = list.snapshot().iter().map(ptr::from_ref).collect();
        assert_eq!(Arc::strong_count(&fuse), 1 + shown.len());
        drop(list);
        assert_eq!(Arc::strong_count(&fuse), 1);
    }
    assert!(panics > steps / 5, "only {panics} clones panicked");
}

#[test]
fn coarse_list_keeps_its_structure() {
    random_edits(true, |sizing| Box::new(CoarseList::with_sizing(sizing)));
}

#[test]
fn epoch_list_keeps_its_structure() {
    random_edits(false, |sizing| Box::new(EpochList::with_sizing(sizing)));
}
