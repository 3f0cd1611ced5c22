//! What each operation does to a list.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use chunk_list::Transaction;
use chunk_list::prelude::*;

use super::{Ending, Numbered, Op, Outcome, Source, key};

// Closures that drive much code go in as `dyn`, so that it compiles once for each element type.
type Test<'a, T> = &'a (dyn Fn(&T) -> bool + Sync);
type Compare<'a, T> = &'a (dyn Fn(&T, &T) -> Ordering + Sync);
type Edit<'a, T> = &'a (dyn Fn(&mut T) + Sync);
type EditAndTest<'a, T> = &'a (dyn Fn(&mut T) -> bool + Sync);
type Key<'a, T> = &'a (dyn Fn(&T) -> u32 + Sync);

fn xor<T: Numbered>(mask: u32) -> impl Fn(&mut T) {
    move |item| item.renumber(item.number_in_closure() ^ mask)
}

fn xor_and_test<T: Numbered>(mask: u32, divisor: u32) -> impl Fn(&mut T) -> bool {
    move |item| {
        xor(mask)(item);
        !key(item.number()).is_multiple_of(divisor)
    }
}

/// The same key for every element.
fn tied<T: Numbered>(item: &T) -> u32 {
    item.number_in_closure();
    1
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
        let make_all = |numbers: &[u32]| Vec::from_iter(numbers.iter().map(|&n| make(n)));
        let shown = |snapshot: &Snapshot<T>| snapshot.iter().map(T::number).collect();
        let numbers = |items: Vec<T>| items.iter().map(T::number).collect();
        let element = |item: Option<T>| Element(item.as_ref().map(T::number));
        let rejected = |error: chunk_list::OutOfBounds<T>| OutOfBounds {
            len: error.list_len(),
            returned: vec![error.into_value().number()],
        };
        let refused = |error: chunk_list::OutOfBounds<()>| OutOfBounds {
            len: error.list_len(),
            returned: Vec::new(),
        };
        let key_of = |item: &T| key(item.number_in_closure());
        let above = |n| move |item: &T| key_of(item) > key(n);
        let modulo = |n| move |item: &T| key_of(item) % n;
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
            Op::ContainsBorrowed(n) => Flag(list.contains_borrowed(&make(n))),
            Op::IndexOfBorrowed(n) => Found(list.index_of_borrowed(&make(n))),
            Op::PositionAbove(n) => Found(list.position(&above(n) as Test<T>)),
            Op::BinarySearch(n) => Searched(list.binary_search(&make(n))),
            Op::BinarySearchBy(n) => {
                Searched(list.binary_search_by(|item| key_of(item).cmp(&key(n))))
            }
            Op::BinarySearchByKey(n) => {
                Searched(list.binary_search_by_key(&key(n), &key_of as Key<T>))
            }
            Op::PartitionPointUpTo(n) => {
                Count(list.partition_point(&(|item: &T| key_of(item) <= key(n)) as Test<T>))
            }
            Op::Iter => Elements(list.iter().map(|item| item.number()).collect()),
            Op::ToVec => Elements(numbers(list.to_vec())),
            Op::Snapshot => Elements(shown(&list.snapshot())),
            Op::WithSnapshot(n) => {
                let sought = make(n);
                Steps(list.with_snapshot(|now| {
                    vec![
                        Elements(shown(now)),
                        Flag(now.contains(&sought)),
                        Found(now.index_of(&sought)),
                        Found(now.position(&above(n) as Test<T>)),
                    ]
                }))
            }
            Op::Range(ref range) => Elements(
                list.snapshot()
                    .range(range.clone())
                    .map(T::number)
                    .collect(),
            ),
            Op::Slice(ref range) => Elements(shown(&list.snapshot().slice(range.clone()))),
            Op::Concat(ref source) => {
                let other = source.snapshot(list.chunk_size(), make);
                Elements(shown(&list.snapshot().concat(&other)))
            }
            Op::SumChunkLens => Count(list.chunk_lens().iter().sum()),
            Op::IsKnownSorted => Flag(list.is_known_sorted()),
            Op::IsIndexed => Flag(list.is_indexed()),
            Op::Push(n) => Index(list.push(make(n))),
            Op::PushFront(n) => done(list.push_front(make(n))),
            Op::Add(n) => Index(list.add(make(n))),
            Op::PushIfAbsent(n) => match list.push_if_absent(make(n)) {
                Ok(index) => Index(index),
                Err(item) => element(Some(item)),
            },
            Op::Insert(index, n) => list.insert(index, make(n)).map_or_else(rejected, done),
            Op::InsertSorted(n) => Index(list.insert_sorted(make(n))),
            Op::InsertSortedBy(n) => {
                Index(list.insert_sorted_by(make(n), |a, b| key_of(a).cmp(&key_of(b))))
            }
            Op::InsertSortedByKey(n) => {
                Index(list.insert_sorted_by_key(make(n), &key_of as Key<T>))
            }
            Op::Append(ref batch) => Landed(list.append(make_all(batch))),
            Op::ExtendFromSlice(ref batch) => Landed(list.extend_from_slice(&make_all(batch))),
            Op::InsertSnapshot(index, ref source) => {
                let other = source.snapshot(list.chunk_size(), make);
                list.insert_snapshot(index, &other)
                    .map_or_else(refused, done)
            }
            Op::InsertOwnSlice(index, ref range) => {
                let slice = list.snapshot().slice(range.clone());
                list.insert_snapshot(index, &slice)
                    .map_or_else(refused, |()| Inserted(shown(&slice)))
            }
            Op::Set(index, n) => match list.set(index, make(n)) {
                Ok(old) => element(Some(old)),
                Err(error) => rejected(error),
            },
            Op::UpdateXor(index, mask) => {
                element(list.update(index, |old| make(old.number_in_closure() ^ mask)))
            }
            Op::UpdateFirstAboveXor(n, mask) => {
                let next = |old: &T| make(old.number_in_closure() ^ mask);
                element(list.update_first(&above(n) as Test<T>, next))
            }
            Op::ForEachXor(mask) => done(list.for_each_mut(&xor(mask) as Edit<T>)),
            Op::Swap(a, b) => list.swap(a, b).map_or_else(refused, done),
            Op::MoveIndex(from, to) => list.move_index(from, to).map_or_else(refused, done),
            Op::Reverse => done(list.reverse()),
            Op::Splice(ref range, ref batch) => match list.splice(range.clone(), make_all(batch)) {
                Ok(removed) => Elements(numbers(removed)),
                Err(error) => OutOfBounds {
                    len: error.list_len(),
                    returned: numbers(error.into_value()),
                },
            },
            Op::Pop => element(list.pop()),
            Op::PopFront => element(list.pop_front()),
            Op::PopIfAbove(n) => element(list.pop_if(above(n))),
            Op::PopFrontIfAbove(n) => element(list.pop_front_if(above(n))),
            Op::RemoveAt(index) => element(list.remove_at(index)),
            Op::SwapRemove(index) => element(list.swap_remove(index)),
            Op::RemoveRange(ref range) => Elements(shown(&list.remove_range(range.clone()))),
            Op::Remove(n) => element(list.remove(&make(n))),
            Op::RemoveBorrowed(n) => element(list.remove_borrowed(&make(n))),
            Op::RemoveFirstAbove(n) => element(list.remove_first(&above(n) as Test<T>)),
            Op::RemoveAll(n) => Count(list.remove_all(&make(n))),
            Op::RetainNonMultiplesOf(n) => {
                Count(list.retain(&(|item: &T| key_of(item) % n != 0) as Test<T>))
            }
            Op::XorAndRetainNonMultiplesOf(mask, n) => {
                Count(list.retain_mut(&xor_and_test(mask, n) as EditAndTest<T>))
            }
            Op::UpdateTiedXor(is_there, mask) => {
                let next = |old: &T| make(old.number_in_closure() ^ mask);
                element(list.update_sorted_by_key(&is_there.into(), &tied as Key<T>, next))
            }
            Op::UpsertTied(n) => element(list.upsert_sorted_by_key(make(n), &tied as Key<T>)),
            Op::RemoveTied(is_there) => {
                element(list.remove_sorted_by_key(&is_there.into(), &tied as Key<T>))
            }
            Op::ExtractMultiplesOf(n) => {
                let is_multiple: Test<T> = &|item| key_of(item) % n == 0;
                Elements(numbers(list.extract_if(is_multiple)))
            }
            Op::Dedup => done(list.dedup()),
            Op::Truncate(len) => done(list.truncate(len)),
            Op::TakeAll => Elements(numbers(list.take_all())),
            Op::Clear => done(list.clear()),
            Op::Sort => done(list.sort()),
            Op::SortByDescending => {
                done(list.sort_by(&(|a: &T, b: &T| key_of(b).cmp(&key_of(a))) as Compare<T>))
            }
            Op::SortByKeyModulo(n) => done(list.sort_by_key(&modulo(n) as Key<T>)),
            Op::SortByCachedKeyModulo(n) => done(list.sort_by_cached_key(&modulo(n) as Key<T>)),
            Op::SetChunkSize(size) => done(list.set_chunk_size(size)),
            Op::SetSizing(sizing) => done(list.set_sizing(sizing)),
            Op::Reclaim => done(list.reclaim()),
            Op::Transaction(ref steps, ending) => Steps(transact(list, steps, ending, make)),
            Op::Restore(ref source) => {
                done(list.restore(&source.snapshot(list.chunk_size(), make)))
            }
            Op::ReplaceWithSlices(ref front, ref back) => {
                let old = list.replace_with(|now| {
                    let new = now.slice(front.clone()).concat(&now.slice(back.clone()));
                    // Lets an element see the closure run.
                    new.first().map(key_of);
                    new
                });
                Elements(shown(&old))
            }
            Op::SetIndexed(on) => done(list.set_indexed(on)),
        }
    }

    /// Runs a step of a transaction. Elements that it is done with go to `spent`, because their
    /// destructors may use the list. Its snapshots go to `kept`, with what they show.
    fn run_step<T: Numbered>(
        &self,
        edit: &mut Transaction<'_, T>,
        make: &dyn Fn(u32) -> T,
        spent: &mut Vec<T>,
        kept: &mut Vec<(Snapshot<T>, Vec<u32>)>,
    ) -> Outcome {
        use Outcome::*;
        let key_of = |item: &T| key(item.number_in_closure());
        let done = |(): ()| Done;
        let mut keep = |snapshot: Snapshot<T>| {
            let numbers = Vec::from_iter(snapshot.iter().map(T::number));
            kept.push((snapshot, numbers.clone()));
            Elements(numbers)
        };
        let mut spend = |items: Vec<T>| -> Vec<u32> {
            let numbers = items.iter().map(T::number).collect();
            spent.extend(items);
            numbers
        };
        let mut rejected = |len, items| OutOfBounds {
            len,
            returned: spend(items),
        };
        match *self {
            Op::Len => Count(edit.len()),
            Op::IsEmpty => Flag(edit.is_empty()),
            Op::Get(index) => Element(edit.get(index).map(|_| edit[index].number())),
            Op::Iter => Elements(edit.iter().map(T::number).collect()),
            Op::First => Element(edit.first().map(T::number)),
            Op::Last => Element(edit.last().map(T::number)),
            Op::Range(ref range) => Elements(edit.range(range.clone()).map(T::number).collect()),
            Op::IndexOf(n) => {
                spent.push(make(n));
                Found(edit.index_of(&spent[spent.len() - 1]))
            }
            Op::PositionAbove(n) => Found(edit.position(|item| key_of(item) > key(n))),
            Op::BinarySearchBy(n) => {
                Searched(edit.binary_search_by(|item| key_of(item).cmp(&key(n))))
            }
            Op::BinarySearchByKey(n) => Searched(edit.binary_search_by_key(&key(n), key_of)),
            Op::PartitionPointUpTo(n) => Count(edit.partition_point(|item| key_of(item) <= key(n))),
            Op::Pop => Element(spend(Vec::from_iter(edit.pop())).pop()),
            Op::Truncate(len) => done(edit.truncate(len)),
            Op::Push(n) => Index(edit.push(make(n))),
            Op::Insert(index, n) => match edit.insert(index, make(n)) {
                Ok(()) => Done,
                Err(error) => rejected(error.list_len(), vec![error.into_value()]),
            },
            Op::Set(index, n) => match edit.set(index, make(n)) {
                Ok(old) => Element(spend(vec![old]).pop()),
                Err(error) => rejected(error.list_len(), vec![error.into_value()]),
            },
            Op::RemoveAt(index) => Element(spend(Vec::from_iter(edit.remove_at(index))).pop()),
            Op::Splice(ref range, ref batch) => {
                match edit.splice(range.clone(), batch.iter().map(|&n| make(n)).collect()) {
                    Ok(removed) => Elements(spend(removed)),
                    Err(error) => rejected(error.list_len(), error.into_value()),
                }
            }
            Op::Append(ref batch) => Landed(edit.append(batch.iter().map(|&n| make(n)).collect())),
            Op::UpdateXor(index, mask) => {
                let old = edit.update(index, |old| make(old.number_in_closure() ^ mask));
                Element(spend(Vec::from_iter(old)).pop())
            }
            Op::MoveIndex(from, to) => match edit.move_index(from, to) {
                Ok(()) => Done,
                Err(error) => rejected(error.list_len(), Vec::new()),
            },
            Op::ForEachXor(mask) => done(edit.for_each_mut(&xor(mask) as Edit<T>)),
            Op::RetainNonMultiplesOf(n) => {
                Count(edit.retain(&(|item: &T| key_of(item) % n != 0) as Test<T>))
            }
            Op::SortByDescending => {
                done(edit.sort_by(&(|a: &T, b: &T| key_of(b).cmp(&key_of(a))) as Compare<T>))
            }
            Op::XorAndRetainNonMultiplesOf(mask, n) => {
                Count(edit.retain_mut(&xor_and_test(mask, n) as EditAndTest<T>))
            }
            Op::Clear => done(edit.clear()),
            Op::Snapshot => keep(edit.snapshot()),
            Op::ReplaceWithSlices(ref front, ref back) => {
                let old = edit.snapshot();
                edit.restore(&old.slice(front.clone()).concat(&old.slice(back.clone())));
                keep(old)
            }
            _ => unreachable!("a transaction has no {self:?}"),
        }
    }
}

fn transact<T: Numbered>(
    list: &(impl ChunkList<T> + ?Sized),
    steps: &[Op],
    ending: Ending,
    make: &dyn Fn(u32) -> T,
) -> Vec<Outcome> {
    struct Abandoned(Vec<Outcome>);

    let (mut spent, mut kept) = (Vec::new(), Vec::new());
    let mut run_steps = |edit: &mut Transaction<'_, T>| -> Vec<Outcome> {
        let run = |step: &Op| step.run_step(edit, make, &mut spent, &mut kept);
        steps.iter().map(run).collect()
    };
    let outcomes = match ending {
        Ending::Return => list.transaction(run_steps),
        Ending::Ok => list
            .try_transaction(|edit| Ok::<_, ()>(run_steps(edit)))
            .unwrap(),
        Ending::Err => list
            .try_transaction(|edit| Err::<(), _>(run_steps(edit)))
            .unwrap_err(),
        Ending::Panic => {
            let abandon =
                |edit: &mut Transaction<'_, T>| resume_unwind(Box::new(Abandoned(run_steps(edit))));
            let ended: Result<(), _> = catch_unwind(AssertUnwindSafe(|| list.transaction(abandon)));
            match ended.unwrap_err().downcast::<Abandoned>() {
                Ok(abandoned) => abandoned.0,
                Err(from_an_element) => resume_unwind(from_an_element),
            }
        }
    };
    for (snapshot, numbers) in kept {
        let is_as_taken = snapshot.iter().map(T::number).eq(numbers);
        assert!(is_as_taken, "a transaction's snapshot changed");
    }
    outcomes
}

impl Source {
    fn snapshot<T: Numbered>(&self, same_size: usize, make: &dyn Fn(u32) -> T) -> Snapshot<T> {
        let chunk_size = self.chunk_size.unwrap_or(same_size);
        let list: Box<dyn ChunkList<T>> = if self.epoch {
            Box::new(EpochList::with_chunk_size(chunk_size))
        } else {
            Box::new(CoarseList::with_chunk_size(chunk_size))
        };
        list.set_indexed(self.indexed);
        list.append(self.numbers.iter().map(|&n| make(n)).collect());
        if self.sorted {
            list.sort();
        }
        // These edits may leave elements in the storage that the snapshot must not show.
        if let Some(last) = list.last() {
            list.push(last);
            list.pop();
        }
        list.snapshot()
    }
}
