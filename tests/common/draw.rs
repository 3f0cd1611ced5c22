//! Turns random numbers into operations that suit a list's current length.

use chunk_list::prelude::*;

use super::ops::{Op, tagged};

/// Which operations a run leans on.
#[derive(Clone, Copy, Debug)]
pub enum Mix {
    Everything,
    /// Small edits with no reflow in between, so that gaps and patches pile up.
    Edits,
    /// What keeps a sorted list sorted, with a rare edit that may not.
    Ordered,
}

impl Mix {
    pub const ALL: [Mix; 3] = [Mix::Everything, Mix::Edits, Mix::Ordered];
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
        let [kind, first, second, value, size] = self.0;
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
        let args = Args {
            index: index(first),
            other_index: index(second),
            // Now and then the range is reversed.
            range_end: (index(first) + amount(second)).saturating_sub((second % 7 == 0).into()),
            number: scale.number(value),
            batch: scale.numbers(amount(size), value),
            size: 1 + amount(size),
        };
        let weight = |(weights, _): &Kind| u32::from(weights[mix as usize]);
        let mut ticket = kind % KINDS.iter().map(weight).sum::<u32>();
        for kind in KINDS {
            match ticket.checked_sub(weight(kind)) {
                Some(rest) => ticket = rest,
                None => return kind.1(args),
            }
        }
        unreachable!("the ticket is below the sum of the weights")
    }
}

/// One operation of every kind, all in range for `len` elements, at least 8.
/// Those that take a value take `number`.
pub fn every_op(len: usize, number: u32) -> impl Iterator<Item = Op> {
    KINDS.iter().map(move |(_, build)| {
        build(Args {
            index: len / 4,
            other_index: len - 2,
            range_end: len / 4 + 5,
            number,
            batch: vec![number, number + 1, number + 2, 0],
            size: 2,
        })
    })
}

struct Args {
    index: usize,
    other_index: usize,
    range_end: usize,
    number: u32,
    batch: Vec<u32>,
    size: usize,
}

/// A weight for each [`Mix`], and how to build the operation.
type Kind = ([u8; 3], fn(Args) -> Op);

const KINDS: &[Kind] = &[
    ([2, 0, 0], |_| Op::Len),
    ([1, 0, 0], |_| Op::IsEmpty),
    ([4, 3, 2], |a| Op::Get(a.index)),
    ([1, 1, 0], |_| Op::First),
    ([2, 1, 0], |_| Op::Last),
    ([2, 1, 0], |a| Op::With(a.index)),
    ([3, 1, 10], |a| Op::Contains(a.number)),
    ([3, 2, 10], |a| Op::IndexOf(a.number)),
    ([2, 1, 1], |a| Op::PositionAbove(a.number)),
    ([2, 0, 10], |a| Op::BinarySearch(a.number)),
    ([2, 1, 0], |_| Op::ToVec),
    ([4, 2, 2], |_| Op::Snapshot),
    ([1, 0, 0], |_| Op::SumChunkLens),
    ([10, 8, 1], |a| Op::Push(a.number)),
    ([8, 8, 1], |a| Op::Add(a.number)),
    ([3, 1, 1], |a| Op::PushIfAbsent(a.number)),
    ([10, 16, 1], |a| Op::Insert(a.index, a.number)),
    ([3, 0, 30], |a| Op::InsertSorted(a.number)),
    ([6, 1, 1], |a| Op::Append(a.batch)),
    ([6, 12, 1], |a| Op::Set(a.index, a.number)),
    ([4, 4, 1], |a| Op::UpdateXor(a.index, a.number)),
    ([4, 3, 1], |a| Op::Swap(a.index, a.other_index)),
    ([8, 4, 1], |a| Op::Splice(a.index..a.range_end, a.batch)),
    ([6, 8, 3], |_| Op::Pop),
    ([10, 20, 6], |a| Op::RemoveAt(a.index)),
    ([5, 4, 10], |a| Op::Remove(a.number)),
    ([3, 0, 6], |a| Op::RemoveAll(a.number)),
    ([2, 0, 1], |a| Op::RetainNonMultiplesOf(a.number % 5 + 2)),
    ([1, 0, 1], |a| Op::Truncate(a.other_index)),
    ([1, 0, 0], |_| Op::TakeAll),
    ([1, 0, 0], |_| Op::Clear),
    ([4, 0, 10], |_| Op::Sort),
    ([1, 0, 1], |_| Op::SortByDescending),
    ([1, 0, 0], |a| Op::SortByKeyModulo(a.number % 5 + 2)),
    ([2, 0, 1], |a| Op::SetChunkSize(a.size)),
    ([2, 0, 0], |a| {
        Op::SetSizing(match a.index % 3 {
            0 => Sizing::Sqrt,
            1 => Sizing::Percent((a.number % 100) as u8 + 1),
            _ => Sizing::Fixed(a.size),
        })
    }),
    ([2, 1, 1], |_| Op::Reclaim),
];
