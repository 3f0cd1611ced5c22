//! Turns random numbers into operations that suit a list's current length.

use std::ops::Range;

use chunk_list::prelude::*;

use super::ops::{Ending, Op, Source, tagged};

/// Which operations a run leans on.
#[derive(Clone, Copy, Debug)]
pub enum Mix {
    Everything,
    /// Small edits with no reflow in between, so that gaps and patches pile up.
    Edits,
    /// What keeps a sorted list sorted, with a rare edit that may not.
    Ordered,
    /// Overwrites, and the reads that could see one half done, with a rare edit that moves them.
    Overwrites,
}

impl Mix {
    pub const ALL: [Mix; 4] = [Mix::Everything, Mix::Edits, Mix::Ordered, Mix::Overwrites];
}

/// The ranges that arguments come from.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub keys: u32,
    pub batch: usize,
    pub tags: bool,
}

impl Scale {
    pub fn number(self, random: u32) -> u32 {
        let tag = if self.tags { (random >> 24) as u8 } else { 0 };
        tagged(random % self.keys, tag)
    }

    pub fn numbers(self, len: usize, seed: u32) -> Vec<u32> {
        let mut rng = fastrand::Rng::with_seed(seed.into());
        (0..len).map(|_| self.number(rng.u32(..))).collect()
    }
}

/// The randomness behind one operation. Any five numbers will do.
#[derive(Clone, Copy, Debug)]
pub struct Draw(pub [u32; 5]);

impl Draw {
    pub fn random(rng: &mut fastrand::Rng) -> Self {
        Draw(std::array::from_fn(|_| rng.u32(..)))
    }

    pub fn op(self, mix: Mix, scale: Scale, len: usize) -> Op {
        let weight = |(weights, _): &Kind| u32::from(weights[mix as usize]);
        let mut ticket = self.0[0] % KINDS.iter().map(weight).sum::<u32>();
        for kind in KINDS {
            match ticket.checked_sub(weight(kind)) {
                Some(rest) => ticket = rest,
                None => return self.build(kind.1, scale, len),
            }
        }
        unreachable!("the ticket is below the sum of the weights")
    }

    fn build(self, build: Build, scale: Scale, len: usize) -> Op {
        let [_, first, second, value, size] = self.0;
        // The ends are where the edge cases are, and `len + 1` is out of every range.
        let index = |random: u32| match random % 16 {
            0 => 0,
            1 => len.saturating_sub(1),
            2 => len,
            3 => len / 2,
            _ => (random / 16) as usize % (len + 2),
        };
        let amount = |random: u32| {
            let most = if random.is_multiple_of(4) {
                scale.batch
            } else {
                3
            };
            (random / 4) as usize % (most + 1)
        };
        let steps = || {
            let mut rng = fastrand::Rng::with_seed(value.into());
            let step =
                |_| Draw::random(&mut rng).build(STEPS[rng.usize(..STEPS.len())], scale, len);
            (0..size % 8).map(step).collect()
        };
        let (low, high) = (
            index(first).min(index(second)),
            index(first).max(index(second)),
        );
        build(Args {
            index: index(first),
            other_index: index(second),
            // Now and then the range is reversed.
            range_end: (index(first) + amount(second)).saturating_sub((second % 7 == 0).into()),
            wide: if second % 7 == 0 {
                high..low
            } else {
                low..high
            },
            near_end: (len + 1).saturating_sub(amount(size)),
            third_index: index(size),
            number: scale.number(value),
            batch: scale.numbers(amount(size), value),
            size: 1 + amount(size),
            steps: &steps,
            contents: &|| scale.numbers(index(second), value),
        })
    }
}

/// One operation of every kind, all in range for `len` elements, at least 8.
/// Those that take a value take `number`.
pub fn every_op(len: usize, number: u32) -> impl Iterator<Item = Op> {
    KINDS.iter().map(move |kind| in_range(kind.1, len, number))
}

/// Every step that a transaction has, with arguments as in [`every_op`].
pub fn every_step(len: usize, number: u32) -> Vec<Op> {
    STEPS
        .iter()
        .map(|&step| in_range(step, len, number))
        .collect()
}

fn in_range(build: Build, len: usize, number: u32) -> Op {
    build(Args {
        index: len / 4,
        other_index: len - 2,
        range_end: len / 4 + 5,
        wide: len / 4..len - 2,
        near_end: len - 3,
        third_index: len / 2,
        number,
        batch: vec![number, number + 1, number + 2, 0],
        size: 2,
        steps: &|| every_step(len, number),
        contents: &|| (0..len.min(2500) as u32).map(|n| n % 7).collect(),
    })
}

struct Args<'a> {
    index: usize,
    other_index: usize,
    third_index: usize,
    range_end: usize,
    /// A range of any length.
    wide: Range<usize>,
    near_end: usize,
    number: u32,
    batch: Vec<u32>,
    size: usize,
    steps: &'a dyn Fn() -> Vec<Op>,
    /// Up to about as many numbers as the list has.
    contents: &'a dyn Fn() -> Vec<u32>,
}

impl Args<'_> {
    fn transaction(&self, ending: Ending) -> Op {
        Op::Transaction((self.steps)(), ending)
    }

    fn source(&self, epoch: bool, chunk_size: Option<usize>) -> Source {
        Source {
            numbers: (self.contents)(),
            epoch,
            chunk_size,
            sorted: self.index.is_multiple_of(2),
            indexed: self.number.is_multiple_of(2),
        }
    }

    /// A list of either backend, at a chunk size of its own.
    fn resized_source(&self) -> Source {
        self.source(self.other_index.is_multiple_of(2), Some(self.size))
    }
}

type Build = fn(Args<'_>) -> Op;

/// A weight for each [`Mix`], and how to build the operation.
type Kind = ([u8; 4], Build);

/// Edits of one element come twice, so that about half of a random transaction is edits.
const STEPS: &[Build] = &[
    |a| Op::Push(a.number),
    |a| Op::Set(a.index, a.number),
    |a| Op::Get(a.index),
    |a| Op::Insert(a.other_index, a.number),
    |a| Op::RemoveAt(a.index),
    |a| Op::IndexOf(a.number),
    |a| Op::Splice(a.index..a.range_end, a.batch),
    |a| Op::PositionAbove(a.number),
    |a| Op::BinarySearchBy(a.number),
    |a| Op::Set(a.other_index, a.number),
    |a| Op::Insert(a.index, a.number),
    |a| Op::RemoveAt(a.other_index),
    |_| Op::Len,
    |_| Op::IsEmpty,
    |_| Op::Iter,
    |_| Op::Pop,
    |_| Op::First,
    |a| Op::BinarySearchByKey(a.number),
    |a| Op::Truncate(a.near_end),
    |_| Op::Last,
    |a| Op::Push(a.number),
    |a| Op::Range(a.index..a.range_end),
    |a| Op::PartitionPointUpTo(a.number),
    |a| Op::Append(a.batch),
    |a| Op::UpdateXor(a.index, a.number),
    // From any of these on, a `CoarseList` keeps its old state and not a log.
    |_| Op::Snapshot,
    |a| Op::MoveIndex(a.index, a.third_index),
    |a| Op::ForEachXor(a.number),
    |a| Op::RetainNonMultiplesOf(a.number % 5 + 2),
    |a| Op::ReplaceWithSlices(a.index..usize::MAX, 0..a.index),
    |a| Op::XorAndRetainNonMultiplesOf(a.number, a.size as u32 + 3),
    |_| Op::SortByDescending,
    |_| Op::Clear,
    |a| Op::Append(a.batch),
];

const KINDS: &[Kind] = &[
    ([2, 0, 0, 0], |_| Op::Len),
    ([1, 0, 0, 0], |_| Op::IsEmpty),
    ([4, 3, 2, 20], |a| Op::Get(a.index)),
    ([1, 1, 0, 0], |_| Op::First),
    ([2, 1, 0, 2], |_| Op::Last),
    ([2, 1, 0, 3], |a| Op::With(a.index)),
    ([3, 1, 10, 4], |a| Op::Contains(a.number)),
    ([3, 2, 10, 12], |a| Op::IndexOf(a.number)),
    ([2, 1, 1, 0], |a| Op::PositionAbove(a.number)),
    ([2, 0, 10, 0], |a| Op::BinarySearch(a.number)),
    ([2, 1, 0, 0], |_| Op::ToVec),
    ([4, 2, 2, 12], |_| Op::Snapshot),
    ([2, 2, 2, 3], |a| Op::WithSnapshot(a.number)),
    ([1, 0, 0, 0], |_| Op::SumChunkLens),
    ([10, 8, 1, 2], |a| Op::Push(a.number)),
    ([8, 8, 1, 0], |a| Op::Add(a.number)),
    ([3, 1, 1, 0], |a| Op::PushIfAbsent(a.number)),
    ([10, 16, 1, 3], |a| Op::Insert(a.index, a.number)),
    ([3, 0, 30, 0], |a| Op::InsertSorted(a.number)),
    ([6, 1, 1, 0], |a| Op::Append(a.batch)),
    ([6, 12, 1, 35], |a| Op::Set(a.index, a.number)),
    ([4, 4, 1, 15], |a| Op::UpdateXor(a.index, a.number)),
    ([4, 3, 1, 1], |a| Op::Swap(a.index, a.other_index)),
    ([8, 4, 1, 0], |a| Op::Splice(a.index..a.range_end, a.batch)),
    ([6, 8, 3, 0], |_| Op::Pop),
    ([10, 20, 6, 3], |a| Op::RemoveAt(a.index)),
    ([5, 4, 10, 1], |a| Op::Remove(a.number)),
    ([3, 0, 6, 0], |a| Op::RemoveAll(a.number)),
    ([2, 0, 1, 0], |a| Op::RetainNonMultiplesOf(a.number % 5 + 2)),
    ([1, 0, 1, 0], |a| Op::Truncate(a.other_index)),
    ([1, 0, 0, 0], |_| Op::TakeAll),
    ([1, 0, 0, 0], |_| Op::Clear),
    ([4, 0, 10, 0], |_| Op::Sort),
    ([1, 0, 1, 0], |_| Op::SortByDescending),
    ([1, 0, 0, 0], |a| Op::SortByKeyModulo(a.number % 5 + 2)),
    ([2, 0, 1, 0], |a| Op::SetChunkSize(a.size)),
    ([2, 0, 0, 0], |a| {
        Op::SetSizing(match a.index % 3 {
            0 => Sizing::Sqrt,
            1 => Sizing::Percent((a.number % 100) as u8 + 1),
            _ => Sizing::Fixed(a.size),
        })
    }),
    ([2, 1, 1, 1], |_| Op::Reclaim),
    ([2, 0, 5, 0], |a| Op::BinarySearchBy(a.number)),
    ([1, 1, 0, 1], |_| Op::Iter),
    ([1, 0, 3, 0], |_| Op::IsKnownSorted),
    ([1, 0, 0, 0], |_| Op::IsIndexed),
    ([4, 4, 1, 1], |a| Op::PushFront(a.number)),
    ([3, 4, 2, 1], |_| Op::PopFront),
    ([2, 0, 8, 0], |a| Op::InsertSortedBy(a.number)),
    ([4, 3, 1, 1], |a| Op::MoveIndex(a.index, a.other_index)),
    ([3, 1, 2, 0], |a| Op::RemoveFirstAbove(a.number)),
    ([2, 0, 1, 1], |a| Op::ForEachXor(a.number)),
    ([5, 3, 1, 1], |a| a.transaction(Ending::Return)),
    ([2, 1, 0, 0], |a| a.transaction(Ending::Ok)),
    ([3, 2, 3, 1], |a| a.transaction(Ending::Err)),
    ([3, 2, 3, 1], |a| a.transaction(Ending::Panic)),
    ([2, 0, 1, 1], |a| Op::Restore(a.source(false, None))),
    ([2, 0, 1, 1], |a| Op::Restore(a.source(true, None))),
    ([2, 0, 1, 0], |a| Op::Restore(a.resized_source())),
    ([1, 0, 0, 0], |_| Op::SetIndexed(false)),
    ([2, 0, 1, 0], |_| Op::SetIndexed(true)),
    ([1, 0, 3, 1], |a| Op::ContainsBorrowed(a.number)),
    ([2, 1, 5, 2], |a| Op::IndexOfBorrowed(a.number)),
    ([2, 1, 4, 0], |a| Op::RemoveBorrowed(a.number)),
    ([1, 0, 3, 0], |a| Op::BinarySearchByKey(a.number)),
    ([1, 0, 3, 0], |a| Op::PartitionPointUpTo(a.number)),
    ([2, 0, 6, 0], |a| Op::InsertSortedByKey(a.number)),
    ([2, 0, 0, 0], |a| Op::ExtendFromSlice(a.batch)),
    ([2, 2, 1, 2], |a| {
        Op::UpdateFirstAboveXor(a.number, a.size as u32)
    }),
    ([2, 1, 2, 0], |a| Op::PopIfAbove(a.number / 2)),
    ([2, 1, 2, 1], |a| Op::PopFrontIfAbove(a.number / 4)),
    ([3, 4, 1, 1], |a| Op::SwapRemove(a.index)),
    ([2, 0, 1, 1], |_| Op::Reverse),
    ([2, 0, 1, 0], |_| Op::Dedup),
    ([2, 0, 1, 1], |a| {
        Op::XorAndRetainNonMultiplesOf(a.number, a.size as u32 + 3)
    }),
    ([2, 1, 1, 2], |a| Op::UpdateTiedXor(a.size != 1, a.number)),
    ([1, 1, 1, 1], |a| Op::UpsertTied(a.number)),
    ([1, 1, 1, 0], |a| Op::RemoveTied(a.size != 1)),
    ([2, 0, 1, 0], |a| Op::ExtractMultiplesOf(a.number % 5 + 2)),
    ([1, 0, 0, 0], |a| {
        Op::SortByCachedKeyModulo(a.number % 5 + 2)
    }),
    ([2, 1, 1, 1], |a| Op::Slice(a.wide)),
    ([1, 0, 0, 0], |a| {
        Op::Concat(a.source(a.size.is_multiple_of(2), None))
    }),
    ([1, 0, 0, 0], |a| Op::Concat(a.resized_source())),
    ([2, 0, 1, 0], |a| Op::RemoveRange(a.wide)),
    ([2, 2, 2, 1], |a| Op::RemoveRange(a.index..a.range_end)),
    ([2, 0, 1, 0], |a| Op::InsertOwnSlice(a.third_index, a.wide)),
    ([2, 2, 1, 1], |a| {
        Op::InsertOwnSlice(a.third_index, a.index..a.range_end)
    }),
    ([1, 0, 1, 0], |a| {
        Op::InsertSnapshot(a.third_index, a.source(false, None))
    }),
    ([1, 0, 0, 0], |a| {
        Op::InsertSnapshot(a.third_index, a.source(true, None))
    }),
    ([1, 0, 0, 0], |a| {
        Op::InsertSnapshot(a.third_index, a.resized_source())
    }),
    ([2, 0, 2, 1], |a| {
        Op::ReplaceWithSlices(0..a.index, a.other_index..usize::MAX)
    }),
    ([1, 1, 0, 0], |a| {
        Op::ReplaceWithSlices(a.index..usize::MAX, 0..a.index)
    }),
];
