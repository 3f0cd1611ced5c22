//! Every pair of kinds of operation, within one chunk and across chunks.

use super::element::{Item, Watched};
use super::operation::Op;
use super::scenario::{Backend, Start, race};

const PREEMPTIONS: usize = 2;

/// Five chunks, which takes two levels of directory. Every insert and removal changes it.
fn size_one() -> Start {
    Start::new(1, &[50, 10, 40, 20, 30], &[])
}

/// `[50, 10] [40, 20] [30]`. An insert at the front splits, and the last chunk has room.
fn size_two() -> Start {
    Start::new(2, &[50, 10, 40, 20], &[Op::Push(30)])
}

/// `[50, 10] [40] [20, 30]`, with the 30 pushed onto the current version. Either end merges with
/// the middle on a removal, which chunks of 1 and 2 never do: they only empty.
fn sparse() -> Start {
    let thin = [2, 2, 3, 3, 3].map(Op::RemoveAt);
    Start::new(
        4,
        &[50, 10, 1, 2, 40, 3, 4, 5, 20],
        &[&[Op::Push(30)], &thin[..]].concat(),
    )
}

/// One of each kind, aimed at `index` where it takes aim, and bringing `new`.
fn kinds(start: &Start, index: usize, new: u32) -> Vec<Op> {
    let there = start.contents()[index];
    vec![
        Op::Get(index),
        Op::Len,
        Op::IndexOf(there),
        Op::Snapshot,
        Op::Push(new),
        Op::Add(new),
        Op::Set(index, new),
        Op::Update(index, new),
        Op::Insert(index, new),
        Op::RemoveAt(index),
        Op::Pop,
        Op::Remove(there),
        Op::RemoveAll(there),
        Op::Sort,
        Op::Resize(if start.chunk_size == 1 { 2 } else { 1 }),
        Op::Clear,
        Op::Splice(index.min(3), new),
        Op::Swap(index, 2),
        Op::Reclaim,
    ]
}

/// The indices that the two threads aim at: the same at each end, neighbours, and both ends.
const AIMS: [(usize, usize); 5] = [(0, 0), (4, 4), (0, 1), (0, 4), (4, 0)];

fn every_pair<T: Item>(backend: Backend, start: &Start) {
    let mut pairs = Vec::new();
    for (left, right) in AIMS {
        for (kind, a) in kinds(start, left, 61).into_iter().enumerate() {
            for b in kinds(start, right, 72).into_iter().skip(kind) {
                if !pairs.contains(&(a, b)) {
                    pairs.push((a, b));
                }
            }
        }
    }
    for (a, b) in pairs {
        race::<T>(backend, PREEMPTIONS, start, &[vec![a], vec![b]]);
    }
}

macro_rules! models {
    ($($name:ident: $backend:ident, $item:ty, $start:ident;)+) => {$(
        #[test]
        fn $name() {
            every_pair::<$item>(Backend::$backend, &$start());
        }
    )+};
}

models! {
    coarse_size_one: Coarse, Watched, size_one;
    coarse_size_two: Coarse, Watched, size_two;
    coarse_sparse: Coarse, Watched, sparse;
    coarse_primitives: Coarse, u32, size_two;
    epoch_size_one: Epoch, Watched, size_one;
    epoch_size_two: Epoch, Watched, size_two;
    epoch_sparse: Epoch, Watched, sparse;
    epoch_primitives: Epoch, u32, size_two;
}

/// The models above rely on these layouts.
#[test]
fn the_starts_split_and_merge() {
    crate::sync::explore(0, || {
        let lens_after = |start: Start, op: Op| {
            let list = start.build::<u32>(Backend::Epoch);
            op.on_list(&*list);
            list.chunk_lens()
        };
        assert_eq!(lens_after(size_two(), Op::Insert(0, 9)), [2, 1, 2, 1]);
        assert_eq!(lens_after(sparse(), Op::Len), [2, 1, 2]);
        assert_eq!(lens_after(sparse(), Op::RemoveAt(0)), [2, 2]);
        assert_eq!(lens_after(sparse(), Op::RemoveAt(4)), [2, 2]);
    });
}
