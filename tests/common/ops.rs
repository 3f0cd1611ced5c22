//! Every operation as data, with its meaning on a list and on a `Vec`.
//!
//! Uses only the prelude and std, so that any test target can mount this file.

use std::ops::Range;

use chunk_list::prelude::*;

/// An element that stands for a number, and compares as that number's [`key`] does.
pub trait Numbered: Ord + Clone + Send + Sync + 'static {
    fn number(&self) -> u32;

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
    PositionAbove(u32),
    BinarySearch(u32),
    ToVec,
    Snapshot,
    SumChunkLens,
    Push(u32),
    Add(u32),
    PushIfAbsent(u32),
    Insert(usize, u32),
    InsertSorted(u32),
    Append(Vec<u32>),
    Set(usize, u32),
    UpdateXor(usize, u32),
    Swap(usize, usize),
    Splice(Range<usize>, Vec<u32>),
    Pop,
    RemoveAt(usize),
    Remove(u32),
    RemoveAll(u32),
    RetainNonMultiplesOf(u32),
    Truncate(usize),
    TakeAll,
    Clear,
    Sort,
    SortByDescending,
    SortByKeyModulo(u32),
    SetChunkSize(usize),
    SetSizing(Sizing),
    Reclaim,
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
    OutOfBounds { returned: Vec<u32>, len: usize },
}

#[expect(clippy::unit_arg, reason = "`done(..)` keeps each arm to a line")]
impl Op {
    /// Runs the operation on a list, whose elements `make` builds from numbers.
    pub fn run<T, L>(&self, list: &L, make: &dyn Fn(u32) -> T) -> Outcome
    where
        T: Numbered,
        L: ChunkList<T> + ?Sized,
    {
        use Outcome::*;
        let make_all = |numbers: &[u32]| numbers.iter().map(|&n| make(n)).collect();
        let numbers = |items: Vec<T>| items.iter().map(T::number).collect();
        let element = |item: Option<T>| Element(item.as_ref().map(T::number));
        let rejected = |error: chunk_list::prelude::OutOfBounds<T>| OutOfBounds {
            len: error.list_len(),
            returned: vec![error.into_value().number()],
        };
        let key_of = |item: &T| key(item.number_in_closure());
        let done = |(): ()| Done;
        match *self {
            Op::Len => Count(list.len()),
            Op::IsEmpty => Flag(list.is_empty()),
            Op::Get(index) => element(list.get(index)),
            Op::First => element(list.first()),
            Op::Last => element(list.last()),
            Op::With(index) => Element(list.with(index, T::number_in_closure)),
            Op::Contains(n) => Flag(list.contains(&make(n))),
            Op::IndexOf(n) => Found(list.index_of(&make(n))),
            Op::PositionAbove(n) => Found(list.position(|item| key_of(item) > key(n))),
            Op::BinarySearch(n) => Searched(list.binary_search(&make(n))),
            Op::ToVec => Elements(numbers(list.to_vec())),
            Op::Snapshot => Elements(list.snapshot().iter().map(T::number).collect()),
            Op::SumChunkLens => Count(list.chunk_lens().iter().sum()),
            Op::Push(n) => Index(list.push(make(n))),
            Op::Add(n) => Index(list.add(make(n))),
            Op::PushIfAbsent(n) => match list.push_if_absent(make(n)) {
                Ok(index) => Index(index),
                Err(item) => element(Some(item)),
            },
            Op::Insert(index, n) => list.insert(index, make(n)).map_or_else(rejected, done),
            Op::InsertSorted(n) => Index(list.insert_sorted(make(n))),
            Op::Append(ref batch) => Landed(list.append(make_all(batch))),
            Op::Set(index, n) => match list.set(index, make(n)) {
                Ok(old) => element(Some(old)),
                Err(error) => rejected(error),
            },
            Op::UpdateXor(index, mask) => {
                element(list.update(index, |old| make(old.number_in_closure() ^ mask)))
            }
            Op::Swap(a, b) => match list.swap(a, b) {
                Ok(()) => Done,
                Err(error) => OutOfBounds {
                    len: error.list_len(),
                    returned: Vec::new(),
                },
            },
            Op::Splice(ref range, ref batch) => match list.splice(range.clone(), make_all(batch)) {
                Ok(removed) => Elements(numbers(removed)),
                Err(error) => OutOfBounds {
                    len: error.list_len(),
                    returned: numbers(error.into_value()),
                },
            },
            Op::Pop => element(list.pop()),
            Op::RemoveAt(index) => element(list.remove_at(index)),
            Op::Remove(n) => element(list.remove(&make(n))),
            Op::RemoveAll(n) => Count(list.remove_all(&make(n))),
            Op::RetainNonMultiplesOf(n) => Count(list.retain(|item| key_of(item) % n != 0)),
            Op::Truncate(len) => done(list.truncate(len)),
            Op::TakeAll => Elements(numbers(list.take_all())),
            Op::Clear => done(list.clear()),
            Op::Sort => done(list.sort()),
            Op::SortByDescending => done(list.sort_by(|a, b| key_of(b).cmp(&key_of(a)))),
            Op::SortByKeyModulo(n) => done(list.sort_by_key(|item| key_of(item) % n)),
            Op::SetChunkSize(size) => done(list.set_chunk_size(size)),
            Op::SetSizing(sizing) => done(list.set_sizing(sizing)),
            Op::Reclaim => done(list.reclaim()),
        }
    }

    /// Runs the operation on a `Vec`, and returns what a list must answer.
    ///
    /// A `Vec` cannot tell where `add` lands, nor where a binary search of unsorted elements
    /// ends. There the list's own answer, `observed`, stands if it is a possible one.
    pub fn run_on_vec(&self, vec: &mut Vec<u32>, observed: &Outcome) -> Outcome {
        use Outcome::*;
        let len = vec.len();
        let find = |vec: &[u32], n| vec.iter().position(|&item| key(item) == key(n));
        let is_sorted = |vec: &[u32]| vec.is_sorted_by_key(|&item| key(item));
        let observed_index = match *observed {
            Index(index) => index.min(len),
            _ => len,
        };
        let insert = |vec: &mut Vec<u32>, index, n| {
            vec.insert(index, n);
            Index(index)
        };
        let retain = |vec: &mut Vec<u32>, keep: &dyn Fn(u32) -> bool| {
            vec.retain(|&item| keep(key(item)));
            Count(len - vec.len())
        };
        let rejected = |returned: &[u32]| OutOfBounds {
            returned: returned.to_vec(),
            len,
        };
        let done = |(): ()| Done;
        match *self {
            Op::Len | Op::SumChunkLens => Count(len),
            Op::IsEmpty => Flag(vec.is_empty()),
            Op::Get(index) | Op::With(index) => Element(vec.get(index).copied()),
            Op::First => Element(vec.first().copied()),
            Op::Last => Element(vec.last().copied()),
            Op::Contains(n) => Flag(find(vec, n).is_some()),
            Op::IndexOf(n) => Found(find(vec, n)),
            Op::PositionAbove(n) => Found(vec.iter().position(|&item| key(item) > key(n))),
            Op::BinarySearch(n) if is_sorted(vec) => {
                Searched(find(vec, n).ok_or(vec.partition_point(|&item| key(item) < key(n))))
            }
            Op::BinarySearch(n) => Searched(match *observed {
                Searched(Ok(at)) if at < len && key(vec[at]) == key(n) => Ok(at),
                Searched(Err(at)) => Err(at.min(len)),
                _ => Err(len),
            }),
            Op::ToVec | Op::Snapshot => Elements(vec.clone()),
            Op::PushIfAbsent(n) if find(vec, n).is_some() => Element(Some(n)),
            Op::Push(n) | Op::PushIfAbsent(n) => insert(vec, len, n),
            // No chunk is empty, so only in an empty list does a chunk end at index 0.
            Op::Add(n) => insert(vec, observed_index.max(len.min(1)), n),
            Op::Insert(index, n) if index > len => rejected(&[n]),
            Op::Insert(index, n) => done(vec.insert(index, n)),
            Op::InsertSorted(n) if is_sorted(vec) => {
                let after_equals = vec.partition_point(|&item| key(item) <= key(n));
                insert(vec, after_equals, n)
            }
            Op::InsertSorted(n) => insert(vec, observed_index, n),
            Op::Append(ref batch) => {
                vec.extend(batch);
                Landed(len..vec.len())
            }
            Op::Set(index, n) if index >= len => rejected(&[n]),
            Op::Set(index, n) => Element(Some(std::mem::replace(&mut vec[index], n))),
            Op::UpdateXor(index, mask) => {
                Element(vec.get_mut(index).map(|n| std::mem::replace(n, *n ^ mask)))
            }
            Op::Swap(a, b) if a.max(b) >= len => rejected(&[]),
            Op::Swap(a, b) => done(vec.swap(a, b)),
            Op::Splice(ref range, ref batch) if vec.get(range.clone()).is_none() => rejected(batch),
            Op::Splice(ref range, ref batch) => {
                Elements(vec.splice(range.clone(), batch.iter().copied()).collect())
            }
            Op::Pop => Element(vec.pop()),
            Op::RemoveAt(index) => Element((index < len).then(|| vec.remove(index))),
            Op::Remove(n) => Element(find(vec, n).map(|index| vec.remove(index))),
            Op::RemoveAll(n) => retain(vec, &|item| item != key(n)),
            Op::RetainNonMultiplesOf(n) => retain(vec, &|item| item % n != 0),
            Op::Truncate(len) => done(vec.truncate(len)),
            Op::TakeAll => Elements(std::mem::take(vec)),
            Op::Clear => done(vec.clear()),
            Op::Sort => done(vec.sort_by_key(|&item| key(item))),
            Op::SortByDescending => done(vec.sort_by_key(|&item| std::cmp::Reverse(key(item)))),
            Op::SortByKeyModulo(n) => done(vec.sort_by_key(|&item| key(item) % n)),
            Op::SetChunkSize(_) | Op::SetSizing(_) | Op::Reclaim => Done,
        }
    }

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

    pub fn is_sort(&self) -> bool {
        matches!(
            self,
            Op::Sort | Op::SortByDescending | Op::SortByKeyModulo(_)
        )
    }
}
