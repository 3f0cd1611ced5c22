//! What operations cost, counted in clones.

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::draw::every_op;
use crate::common::ops::Op;
use crate::common::probe::Tracker;
use crate::common::shuffled;

tests_on_both_backends!(
    pushes_clone_a_constant_number_each,
    a_splice_costs_by_its_own_size,
    looking_clones_nothing_and_get_clones_once,
    growing_the_chunk_size_clones_nothing,
);

fn pushes_clone_a_constant_number_each<B: Backend>() {
    for chunk_size in [1, 64, 1000, 15_000, usize::MAX] {
        let (list, tracker) = (B::with_chunk_size(chunk_size), Tracker::new());
        let push_all = || (0..20_000).for_each(|n| _ = list.push(tracker.probe(n)));
        let clones = tracker.clones_during(push_all);
        assert!(clones <= 3 * 20_000, "{clones} at chunk size {chunk_size}");
    }
}

fn a_splice_costs_by_its_own_size<B: Backend>() {
    for chunk_size in [64, 1000, usize::MAX] {
        let tracker = Tracker::new();
        let list = B::filled(chunk_size, tracker.probes(0..30_000));
        let _shares_every_page = list.snapshot();
        let splice = || list.splice(14_990..15_010, tracker.probes(0..30)).is_ok();
        let clones = tracker.clones_during(|| assert!(splice()));
        assert!(clones <= 500, "{clones} at chunk size {chunk_size}");
    }
}

fn looking_clones_nothing_and_get_clones_once<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(100, tracker.probes(0..3000));
    let clones_of = |op: Op| tracker.clones_during(|| op.run(&*list, &|n| tracker.probe(n)));
    for index in (0..3000).step_by(70) {
        clones_of(Op::Insert(index, 7));
    }
    for look in [
        Op::Snapshot,
        Op::With(71),
        Op::Contains(9999),
        Op::IndexOf(2999),
        Op::PositionAbove(2000),
        Op::BinarySearch(5),
        Op::BinarySearchBy(5),
        Op::BinarySearchByKey(5),
        Op::PartitionPointUpTo(5),
        Op::IndexOfBorrowed(2999),
    ] {
        assert_eq!(clones_of(look.clone()), 0, "{look:?}");
    }
    assert_eq!([Op::Get(71), Op::First, Op::Last].map(clones_of), [1; 3]);
    assert_eq!(clones_of(Op::ToVec), list.len());
    let snapshot = list.snapshot();
    assert_eq!(tracker.clones_during(|| snapshot.clone()), 0);
}

fn growing_the_chunk_size_clones_nothing<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::filled(10, tracker.probes(0..1005));
    let _shares_every_page = list.snapshot();
    assert_eq!(tracker.clones_during(|| list.set_chunk_size(500)), 0);
}

#[test]
fn coarse_list_clones_nothing_to_write_unless_a_snapshot_is_held() {
    let may_clone = |op: &Op| {
        matches!(op, Op::Get(_) | Op::First | Op::Last | Op::ToVec | Op::Iter)
            || matches!(op, Op::Transaction(..) | Op::SwapRemove(_))
            || matches!(op, Op::Restore(_) | Op::ExtendFromSlice(_))
            || matches!(op, Op::XorAndRetainNonMultiplesOf(..))
            || op.slices_or_joins()
    };
    let mut cloning = Vec::new();
    for (chunk_size, len) in [(3, 40), (1000, 3000), (usize::MAX, 3000)] {
        for op in every_op(len as usize, 7).filter(|op| !may_clone(op)) {
            let (list, tracker) = (CoarseList::with_chunk_size(chunk_size), Tracker::new());
            list.append(tracker.probes(shuffled(len)));
            drop(list.snapshot());
            let clones = tracker.clones_during(|| op.run(&list, &|n| tracker.probe(n)));
            if clones > 0 {
                cloning.push(format!("{op:?} at chunk size {chunk_size}: {clones}"));
            }
        }
    }
    assert!(cloning.is_empty(), "{cloning:#?}");
}

#[test]
fn coarse_list_moves_elements_through_a_parallel_sort_and_into_a_vec() {
    let tracker = Tracker::new();
    let list = CoarseList::from(tracker.probes(shuffled(70_000)));
    let pool = crate::common::threads::pool(3);
    assert_eq!(tracker.clones_during(|| pool.install(|| list.sort())), 0);
    assert_eq!(tracker.clones_during(|| list.into_vec()), 0);
}

#[test]
fn coarse_list_copies_a_shared_page_once() {
    let tracker = Tracker::new();
    let list = CoarseList::with_chunk_size(50_000);
    list.append(tracker.probes(0..50_000));
    let _shares_every_page = list.snapshot();
    let set = || assert!(list.set(25_000, tracker.probe(0)).is_ok());
    assert!((1..=64).contains(&tracker.clones_during(set)));
    assert_eq!(tracker.clones_during(set), 0);
}
