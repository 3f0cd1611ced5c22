//! Every operation as data, with its meaning on a list and on a `Vec`.

mod on_list;
mod on_vec;

use std::hash::Hash;
use std::ops::Range;

use chunk_list::prelude::*;

/// An element that stands for a number, and compares and hashes by that number's [`key`].
pub trait Numbered: Ord + Hash + Clone + Send + Sync + 'static {
    fn number(&self) -> u32;

    /// Changes the number in place, since a destructor must not run inside a list's closure.
    fn renumber(&mut self, number: u32);

    /// What the closures given to the list call, so that an element can watch them run.
    fn number_in_closure(&self) -> u32 {
        self.number()
    }
}

/// Only for numbers without a tag.
impl Numbered for u32 {
    fn number(&self) -> u32 {
        *self
    }

    fn renumber(&mut self, number: u32) {
        *self = number;
    }
}

const KEY_BITS: u32 = 24;

/// The part of a number that comparisons see. The rest is a tag that tells equal elements apart.
pub fn key(number: u32) -> u32 {
    number & ((1 << KEY_BITS) - 1)
}

pub fn tagged(key: u32, tag: u8) -> u32 {
    key | u32::from(tag) << KEY_BITS
}

#[derive(Clone, Debug)]
pub enum Op {
    Len,
    IsEmpty,
    Get(usize),
    First,
    Last,
    With(usize),
    Contains(u32),
    IndexOf(u32),
    ContainsBorrowed(u32),
    IndexOfBorrowed(u32),
    PositionAbove(u32),
    BinarySearch(u32),
    BinarySearchBy(u32),
    BinarySearchByKey(u32),
    PartitionPointUpTo(u32),
    ToVec,
    Iter,
    Snapshot,
    /// Lists the elements, and searches for this one, in one `with_snapshot`.
    WithSnapshot(u32),
    Range(Range<usize>),
    Slice(Range<usize>),
    /// Joins the list's snapshot to that of the source.
    Concat(Source),
    SumChunkLens,
    IsKnownSorted,
    IsIndexed,
    Push(u32),
    PushFront(u32),
    Add(u32),
    PushIfAbsent(u32),
    Insert(usize, u32),
    InsertSorted(u32),
    InsertSortedBy(u32),
    InsertSortedByKey(u32),
    Append(Vec<u32>),
    ExtendFromSlice(Vec<u32>),
    InsertSnapshot(usize, Source),
    /// Two calls: takes a slice of the list's own snapshot, and inserts it.
    InsertOwnSlice(usize, Range<usize>),
    Set(usize, u32),
    UpdateXor(usize, u32),
    /// A bound, and a mask.
    UpdateFirstAboveXor(u32, u32),
    ForEachXor(u32),
    /// The writes by key, with a key that ties for all, since any list is in that order. A first
    /// argument of false seeks a key that is not there.
    UpdateTiedXor(bool, u32),
    UpsertTied(u32),
    RemoveTied(bool),
    Swap(usize, usize),
    MoveIndex(usize, usize),
    Reverse,
    Splice(Range<usize>, Vec<u32>),
    Pop,
    PopFront,
    PopIfAbove(u32),
    PopFrontIfAbove(u32),
    RemoveAt(usize),
    SwapRemove(usize),
    RemoveRange(Range<usize>),
    Remove(u32),
    RemoveBorrowed(u32),
    RemoveFirstAbove(u32),
    RemoveAll(u32),
    RetainNonMultiplesOf(u32),
    /// A mask, and a divisor for the keys that result.
    XorAndRetainNonMultiplesOf(u32, u32),
    ExtractMultiplesOf(u32),
    Dedup,
    Truncate(usize),
    TakeAll,
    Clear,
    Sort,
    SortByDescending,
    SortByKeyModulo(u32),
    SortByCachedKeyModulo(u32),
    SetChunkSize(usize),
    SetSizing(Sizing),
    Reclaim,
    /// The steps are operations that a `Transaction` has too.
    Transaction(Vec<Op>, Ending),
    Restore(Source),
    /// Replaces the list with two of its slices, joined. They may overlap.
    ReplaceWithSlices(Range<usize>, Range<usize>),
    SetIndexed(bool),
}

/// How a transaction's closure ends, after all its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Return,
    Ok,
    Err,
    Panic,
}

impl Ending {
    pub fn commits(self) -> bool {
        matches!(self, Ending::Return | Ending::Ok)
    }
}

/// Another list, whose snapshot an operation takes in.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub numbers: Vec<u32>,
    pub epoch: bool,
    /// `None` for the size of the list that takes it in, at which the two share storage.
    pub chunk_size: Option<usize>,
    pub sorted: bool,
    pub indexed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Done,
    Flag(bool),
    Count(usize),
    Index(usize),
    Found(Option<usize>),
    Searched(Result<usize, usize>),
    Landed(Range<usize>),
    Element(Option<u32>),
    Elements(Vec<u32>),
    /// What `InsertOwnSlice` inserted.
    Inserted(Vec<u32>),
    OutOfBounds {
        returned: Vec<u32>,
        len: usize,
    },
    Steps(Vec<Outcome>),
}

impl Op {
    /// Runs the operation on both, and asserts that the answers agree.
    #[track_caller]
    pub fn run_on_both<T, L>(
        &self,
        list: &L,
        make: &dyn Fn(u32) -> T,
        vec: &mut Vec<u32>,
    ) -> Outcome
    where
        T: Numbered,
        L: ChunkList<T> + ?Sized,
    {
        let observed = self.run(list, make);
        assert_eq!(observed, self.run_on_vec(vec, &observed), "{self:?}");
        observed
    }

    /// Restores a snapshot that the caller kept, and returns an operation with the same meaning.
    pub fn restore_kept<T, L>(list: &L, kept: &Snapshot<T>) -> Op
    where
        T: Numbered,
        L: ChunkList<T> + ?Sized,
    {
        list.restore(kept);
        Op::Restore(Source {
            numbers: kept.iter().map(T::number).collect(),
            ..Source::default()
        })
    }

    pub fn is_read(&self) -> bool {
        use Op::*;
        self.is_read_of_a_summary()
            || matches!(self, Get(_) | First | Last | With(_))
            || matches!(
                self,
                ToVec | Iter | Snapshot | WithSnapshot(_) | SumChunkLens
            )
            || matches!(self, Contains(_) | IndexOf(_) | PositionAbove(_))
            || matches!(self, ContainsBorrowed(_) | IndexOfBorrowed(_))
            || matches!(self, BinarySearch(_) | BinarySearchBy(_))
            || matches!(self, BinarySearchByKey(_) | PartitionPointUpTo(_))
            || matches!(self, Range(_) | Slice(_) | Concat(_))
    }

    pub fn is_read_of_a_summary(&self) -> bool {
        matches!(
            self,
            Op::Len | Op::IsEmpty | Op::IsKnownSorted | Op::IsIndexed
        )
    }

    pub fn is_sort(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Sort | SortByDescending | SortByKeyModulo(_) | SortByCachedKeyModulo(_)
        )
    }

    /// The other list that it builds, if any.
    pub fn source(&self) -> Option<&Source> {
        match self {
            Op::Restore(source) | Op::InsertSnapshot(_, source) | Op::Concat(source) => {
                Some(source)
            }
            _ => None,
        }
    }

    /// Whether it slices or joins snapshots, which may clone the pages at the seams.
    pub fn slices_or_joins(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Slice(_) | Concat(_) | RemoveRange(_) | ReplaceWithSlices(..)
        ) || matches!(self, InsertSnapshot(..) | InsertOwnSlice(..))
    }
}
