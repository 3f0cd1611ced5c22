//! Faults that need three threads, or two operations on one.

use super::depth::{fewer_if_quick, preemptions};
use super::element::Watched;
use super::operation::Op::{self, *};
use super::scenario::race;
use super::start::{Backend, Start};

fn on_both(start: &Start, threads: &[&[Op]]) {
    for backend in [Backend::Coarse, Backend::Epoch] {
        race::<Watched>(backend, preemptions(2), start, threads);
    }
}

#[test]
fn two_pushes_onto_a_full_chunk_and_a_reader() {
    on_both(
        &Start::new(2, &[1, 2], &[]),
        &[&[Push(3)], &[Push(4)], &[Snapshot]],
    );
}

#[test]
fn a_counted_push_can_be_read() {
    let start = Start::new(4, &[1, 2], &[]);
    on_both(&start, &[&[Push(3), Push(4)], &[Len, Get(2), Last]]);
    on_both(&start, &[&[Push(3), Push(4)], &[With(3), IndexOf(3)]]);
}

#[test]
fn a_series_of_pushes_meets_other_operations() {
    // From its third push in a row, a `CoarseList` too leaves the directory alone.
    let start = Start::new(8, &[1, 2], &[Push(3), Push(4)]);
    for other in [Snapshot, With(3), Set(3, 9), Pop, Add(9)] {
        on_both(&start, &[&[Push(5), Add(6)], &[other, Last]]);
    }
}

/// On an `EpochList` it is a push, unless an overwrite in place could change what it compared.
#[test]
fn an_insertion_by_key_at_the_end() {
    let start = || Start::new(8, &[10, 20], &[Push(30), Push(40)]);
    for start in [start(), start().warm(&[3]).then(&[Push(50)])] {
        let last = start.contents().len() - 1;
        for other in [Set(last, 70), Snapshot, Pop, InsertSortedBy(65)] {
            on_both(&start, &[&[InsertSortedBy(60)], &[other, Len]]);
        }
    }
}

#[test]
fn the_root_and_the_pushes_are_one_state() {
    let start = Start::new(2, &[1, 2, 3], &[]);
    on_both(&start, &[&[RemoveAt(0), Push(4)], &[Len, Snapshot]]);
    on_both(&start, &[&[Push(4), RemoveAt(0)], &[Snapshot, Len]]);
    on_both(&start, &[&[Push(4)], &[RemoveAt(0)], &[Snapshot]]);
}

#[test]
fn no_reader_sees_a_state_that_never_was() {
    on_both(
        &Start::new(2, &[1, 2, 3], &[]),
        &[&[Insert(0, 9), Pop], &[Len, Len]],
    );
}

#[test]
fn a_scan_finds_an_untouched_value() {
    let start = Start::new(2, &[1, 2, 3, 4, 5], &[]);
    on_both(
        &start,
        &[&[Insert(2, 9), RemoveAt(0), RemoveAt(0)], &[IndexOf(4)]],
    );
}

#[test]
fn a_pop_does_not_free_the_slot_for_a_push() {
    on_both(
        &Start::new(4, &[1, 2], &[]),
        &[&[Pop, Push(3)], &[Update(1, 1), Snapshot]],
    );
}

#[test]
fn three_writers_of_one_element() {
    on_both(
        &Start::new(2, &[1, 2], &[Set(0, 1)]),
        &[&[Update(0, 1)], &[Update(0, 2)], &[Insert(0, 9)]],
    );
}

#[test]
fn a_chunk_of_several_pages() {
    let start = Start::new(usize::MAX, &(0..33).collect::<Vec<_>>(), &[]);
    for other in [Push(77), Set(20, 77), RemoveAt(32), Get(17), Snapshot] {
        on_both(&start, &[&[Insert(3, 88)], &[other]]);
    }
}

#[test]
fn the_sorted_flag_changes_with_the_order() {
    let start = Start::new(2, &[30, 10, 20], &[Sort]);
    for breaks in [Push(5), Set(0, 99), Update(0, 1), Insert(3, 5), Swap(0, 2)] {
        on_both(&start, &[&[breaks], &[IndexOf(5), IndexOf(10)]]);
        on_both(&start, &[&[breaks], &[RemoveAll(10), IndexOf(99)]]);
    }
    on_both(
        &start,
        &[&[InsertSorted(15)], &[InsertSorted(16)], &[IndexOf(20)]],
    );
    on_both(
        &Start::new(2, &[], &[]),
        &[&[InsertSorted(2)], &[InsertSorted(1)]],
    );
}

#[test]
fn compound_operations_are_atomic() {
    let start = Start::new(2, &[1, 2, 3], &[]);
    on_both(&start, &[&[PushIfAbsent(9)], &[PushIfAbsent(9)]]);
    on_both(&start, &[&[Append(10)], &[Push(20)], &[Len]]);
    on_both(&start, &[&[TakeAll], &[Push(4), Pop]]);
    on_both(
        &Start::new(2, &[], &[]),
        &[&[Insert(0, 1)], &[Insert(0, 2), Pop]],
    );
}

#[test]
fn a_push_follows_an_edit_that_filled_its_slot() {
    let flat = Start::new(8, &[1, 2], &[]);
    for start in [flat.clone(), flat.then(&[Set(1, 2)])] {
        for edit in [Abort(0, 7), Panic(0, 7), Commit(0, 7)] {
            for before in [&[edit][..], &[Push(3), edit]] {
                let (start, threads) = (start.clone().then(before), [&[Push(4)][..], &[Snapshot]]);
                on_both(&start, &threads);
                // Plain data goes into the run itself, and stays there when it is undone.
                race::<u64>(Backend::Epoch, preemptions(2), &start, &threads);
            }
        }
        on_both(&start, &[&[Push(3), Push(4)], &[Abort(0, 7)]]);
    }
}

#[test]
fn a_search_of_primitives_against_pushes() {
    let start = Start::new(4, &[1, 2], &[]);
    race::<u64>(
        Backend::Epoch,
        preemptions(2),
        &start,
        &[&[Push(3), Push(4)], &[IndexOf(9)]],
    );
}

#[test]
fn pushes_go_on_past_a_removal_from_an_earlier_chunk() {
    // The last chunk has a tail, and the directory has yet to count the 9.
    let flat = Start::new(5, &[1, 2, 3, 4, 5, 6], &[Push(7), Push(8), Push(9)]);
    for start in [flat.clone(), flat.warm(&[5]).then(&[Pop, Push(9)])] {
        for removal in [PopFront, RemoveAt(5), Abort(0, 20)] {
            for other in [[Snapshot, Last], [Set(7, 30), Len]] {
                for backend in [Backend::Coarse, Backend::Epoch] {
                    let threads: &[&[Op]] = &[&[removal, Push(10)], &other];
                    race::<Watched>(backend, fewer_if_quick(preemptions(2)), &start, threads);
                }
            }
        }
    }
}
