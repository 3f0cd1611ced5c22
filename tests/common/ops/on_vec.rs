//! What each operation does to a `Vec`, and so what a list must answer.

use std::ops::Range;

use super::{Ending, Op, Outcome, Source, key};

#[expect(clippy::unit_arg, reason = "`done(..)` keeps each arm to a line")]
impl Op {
    /// Runs the operation on a `Vec`, and returns what a list must answer.
    ///
    /// A `Vec` cannot tell where `add` lands, nor where a binary search of unsorted elements
    /// ends, nor what the list knows of itself, nor what the first of two calls saw. There the
    /// list's own answer, `observed`, stands if it is a possible one.
    pub fn run_on_vec(&self, vec: &mut Vec<u32>, observed: &Outcome) -> Outcome {
        use Outcome::*;
        let len = vec.len();
        let find = |vec: &[u32], n| vec.iter().position(|&item| key(item) == key(n));
        let above = |vec: &[u32], n| vec.iter().position(|&item| key(item) > key(n));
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
        let clamped =
            |range: &Range<usize>| range.start.min(range.end).min(len)..range.end.min(len);
        let done = |(): ()| Done;
        match *self {
            Op::Len | Op::SumChunkLens => Count(len),
            Op::IsEmpty => Flag(vec.is_empty()),
            Op::Get(index) | Op::With(index) => Element(vec.get(index).copied()),
            Op::First => Element(vec.first().copied()),
            Op::Last => Element(vec.last().copied()),
            Op::Contains(n) | Op::ContainsBorrowed(n) => Flag(find(vec, n).is_some()),
            Op::IndexOf(n) | Op::IndexOfBorrowed(n) => Found(find(vec, n)),
            Op::PositionAbove(n) => Found(above(vec, n)),
            Op::BinarySearch(n) | Op::BinarySearchBy(n) | Op::BinarySearchByKey(n)
                if is_sorted(vec) =>
            {
                Searched(find(vec, n).ok_or(vec.partition_point(|&item| key(item) < key(n))))
            }
            Op::BinarySearch(n) | Op::BinarySearchBy(n) | Op::BinarySearchByKey(n) => {
                Searched(match *observed {
                    Searched(Ok(at)) if at < len && key(vec[at]) == key(n) => Ok(at),
                    Searched(Err(at)) => Err(at.min(len)),
                    _ => Err(len),
                })
            }
            Op::PartitionPointUpTo(n) => Count(match *observed {
                Count(at) if !is_sorted(vec) => at.min(len),
                _ => vec.partition_point(|&item| key(item) <= key(n)),
            }),
            Op::ToVec | Op::Iter | Op::Snapshot => Elements(vec.clone()),
            Op::WithSnapshot(n) => Steps(vec![
                Elements(vec.clone()),
                Flag(find(vec, n).is_some()),
                Found(find(vec, n)),
                Found(above(vec, n)),
            ]),
            Op::Range(ref range) | Op::Slice(ref range) => Elements(vec[clamped(range)].to_vec()),
            Op::Concat(ref source) => Elements([vec.clone(), source.contents()].concat()),
            Op::IsKnownSorted => Flag(*observed == Flag(true) && is_sorted(vec)),
            Op::IsIndexed => Flag(*observed == Flag(true)),
            Op::PushFront(n) => done(vec.insert(0, n)),
            Op::PushIfAbsent(n) if find(vec, n).is_some() => Element(Some(n)),
            Op::Push(n) | Op::PushIfAbsent(n) => insert(vec, len, n),
            // No chunk is empty, so only in an empty list does a chunk end at index 0.
            Op::Add(n) => insert(vec, observed_index.max(len.min(1)), n),
            Op::Insert(index, n) if index > len => rejected(&[n]),
            Op::Insert(index, n) => done(vec.insert(index, n)),
            Op::InsertSorted(n) | Op::InsertSortedBy(n) | Op::InsertSortedByKey(n)
                if is_sorted(vec) =>
            {
                let after_equals = vec.partition_point(|&item| key(item) <= key(n));
                insert(vec, after_equals, n)
            }
            Op::InsertSorted(n) | Op::InsertSortedBy(n) | Op::InsertSortedByKey(n) => {
                insert(vec, observed_index, n)
            }
            Op::Append(ref batch) | Op::ExtendFromSlice(ref batch) => {
                vec.extend(batch);
                Landed(len..vec.len())
            }
            Op::InsertSnapshot(index, _) | Op::InsertOwnSlice(index, _) if index > len => {
                rejected(&[])
            }
            Op::InsertSnapshot(index, ref source) => {
                done(drop(vec.splice(index..index, source.contents())))
            }
            Op::InsertOwnSlice(index, ref range) => {
                let slice = match observed {
                    Inserted(slice) => slice.clone(),
                    _ => vec[clamped(range)].to_vec(),
                };
                vec.splice(index..index, slice.clone());
                Inserted(slice)
            }
            Op::Set(index, n) if index >= len => rejected(&[n]),
            Op::Set(index, n) => Element(Some(std::mem::replace(&mut vec[index], n))),
            Op::UpdateXor(index, mask) => {
                Element(vec.get_mut(index).map(|n| std::mem::replace(n, *n ^ mask)))
            }
            Op::UpdateFirstAboveXor(n, mask) => {
                let found = above(vec, n).map(|index| &mut vec[index]);
                Element(found.map(|n| std::mem::replace(n, *n ^ mask)))
            }
            Op::Reverse => done(vec.reverse()),
            Op::ForEachXor(mask) => done(vec.iter_mut().for_each(|n| *n ^= mask)),
            Op::Swap(a, b) | Op::MoveIndex(a, b) if a.max(b) >= len => rejected(&[]),
            Op::Swap(a, b) => done(vec.swap(a, b)),
            Op::MoveIndex(from, to) => {
                let moved = vec.remove(from);
                done(vec.insert(to, moved))
            }
            Op::Splice(ref range, ref batch) if vec.get(range.clone()).is_none() => rejected(batch),
            Op::Splice(ref range, ref batch) => {
                Elements(vec.splice(range.clone(), batch.iter().copied()).collect())
            }
            Op::Pop => Element(vec.pop()),
            Op::PopFront => Element((len > 0).then(|| vec.remove(0))),
            Op::RemoveAt(index) => Element((index < len).then(|| vec.remove(index))),
            Op::PopIfAbove(n) => Element(vec.pop_if(|item| key(*item) > key(n))),
            Op::PopFrontIfAbove(n) => Element((above(vec, n) == Some(0)).then(|| vec.remove(0))),
            Op::SwapRemove(index) => Element((index < len).then(|| vec.swap_remove(index))),
            Op::RemoveRange(ref range) => Elements(vec.drain(clamped(range)).collect()),
            Op::Remove(n) | Op::RemoveBorrowed(n) => {
                Element(find(vec, n).map(|index| vec.remove(index)))
            }
            Op::RemoveFirstAbove(n) => Element(above(vec, n).map(|index| vec.remove(index))),
            Op::RemoveAll(n) => retain(vec, &|item| item != key(n)),
            Op::RetainNonMultiplesOf(n) => retain(vec, &|item| item % n != 0),
            Op::XorAndRetainNonMultiplesOf(mask, n) => {
                vec.iter_mut().for_each(|item| *item ^= mask);
                retain(vec, &|item| item % n != 0)
            }
            Op::UpdateTiedXor(is_there, mask) => {
                let found = vec.first_mut().filter(|_| is_there);
                Element(found.map(|n| std::mem::replace(n, *n ^ mask)))
            }
            Op::UpsertTied(n) => Element(vec.splice(..len.min(1), [n]).next()),
            Op::RemoveTied(is_there) => Element((is_there && len > 0).then(|| vec.remove(0))),
            Op::ExtractMultiplesOf(n) => Elements(
                vec.extract_if(.., |item| key(*item).is_multiple_of(n))
                    .collect(),
            ),
            Op::Dedup => done(vec.dedup_by_key(|item| key(*item))),
            Op::Truncate(len) => done(vec.truncate(len)),
            Op::TakeAll => Elements(std::mem::take(vec)),
            Op::Clear => done(vec.clear()),
            Op::Sort => done(vec.sort_by_key(|&item| key(item))),
            Op::SortByDescending => done(vec.sort_by_key(|&item| std::cmp::Reverse(key(item)))),
            Op::SortByKeyModulo(n) | Op::SortByCachedKeyModulo(n) => {
                done(vec.sort_by_key(|&item| key(item) % n))
            }
            Op::SetChunkSize(_) | Op::SetSizing(_) | Op::Reclaim | Op::SetIndexed(_) => Done,
            Op::Transaction(ref steps, ending) => transact(vec, steps, ending, observed),
            Op::Restore(ref source) => done(*vec = source.contents()),
            Op::ReplaceWithSlices(ref front, ref back) => {
                let joined = [&vec[clamped(front)], &vec[clamped(back)]].concat();
                Elements(std::mem::replace(vec, joined))
            }
        }
    }
}

impl Source {
    fn contents(&self) -> Vec<u32> {
        let mut numbers = self.numbers.clone();
        if self.sorted {
            numbers.sort_by_key(|&item| key(item));
        }
        numbers
    }
}

fn transact(vec: &mut Vec<u32>, steps: &[Op], ending: Ending, observed: &Outcome) -> Outcome {
    let mut observed = match observed {
        Outcome::Steps(outcomes) => outcomes.iter(),
        _ => [].iter(),
    };
    let mut draft = vec.clone();
    let run = |step: &Op| step.run_on_vec(&mut draft, observed.next().unwrap_or(&Outcome::Done));
    let outcomes = steps.iter().map(run).collect();
    if ending.commits() {
        *vec = draft;
    }
    Outcome::Steps(outcomes)
}
