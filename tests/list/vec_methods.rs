//! The methods that `Vec` and `VecDeque` have too. The model checks their answers; these tests check
//! their costs and their edge cases.

use std::sync::Arc;
use std::thread;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::numbers;
use crate::common::ops::{Numbered, Op};
use crate::common::probe::{Call, Tracker};

tests_on_both_backends!(
    dedup_compares_with_the_last_element_kept,
    reverse_and_dedup_work_across_uneven_pages,
    whole_list_edits_are_linear,
    a_panic_in_a_closure_a_comparison_or_a_clone_changes_nothing,
    swap_remove_is_undone_by_a_panic_in_clone,
    a_closure_that_is_never_called_is_dropped_outside_the_lock,
    conditional_edits_are_atomic,
);

/// With an `==` that is not transitive, comparing neighbours would give another answer.
fn dedup_compares_with_the_last_element_kept<B: Backend>() {
    #[derive(Clone, Debug)]
    struct Near(u32);
    impl PartialEq for Near {
        fn eq(&self, other: &Self) -> bool {
            self.0.abs_diff(other.0) < 3
        }
    }
    let list = B::filled(2, (0..8).map(Near));
    list.dedup();
    assert!(list.iter().map(|near| near.0).eq([0, 3, 6]));

    let list = B::filled(2, [f64::NAN, f64::NAN, 0.0, -0.0]);
    list.dedup();
    assert_eq!(format!("{:?}", list.snapshot()), "[NaN, NaN, 0.0]");
}

fn reverse_and_dedup_work_across_uneven_pages<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in (0..40).chain([2500]) {
        let mut vec = Vec::from_iter((0..len).map(|n| n / 3));
        let list = B::filled(if len < 40 { 4 } else { usize::MAX }, vec.clone());
        for _ in 0..len.min(60) / 3 {
            let (index, n) = (rng.usize(..vec.len()), rng.u32(..4));
            list.insert(index, n).unwrap();
            vec.insert(index, n);
        }
        let (held, then) = (list.snapshot(), vec.clone());
        list.reverse();
        vec.reverse();
        assert_eq!(list.to_vec(), vec);
        list.dedup();
        vec.dedup();
        assert_eq!((list.to_vec(), held.to_vec()), (vec, then));
    }
}

fn whole_list_edits_are_linear<B: Backend>() {
    const LEN: usize = 3000;
    for op in [Op::Reverse, Op::Dedup, Op::ExtractMultiplesOf(3)] {
        let tracker = Tracker::new();
        let list = B::shared(100, tracker.probes((0..LEN as u32).map(|n| n / 2)));
        let mut comparisons = 0;
        let clones = tracker.clones_during(|| {
            comparisons = tracker.comparisons_during(|| op.run(&*list, &|n| tracker.probe(n)));
        });
        let most_clones = if B::LOCK_FREE_READS { LEN } else { 0 };
        assert!(
            clones <= most_clones && comparisons < LEN,
            "{op:?}: {clones}, {comparisons}"
        );
    }
}

/// Plants a panic at each of the calls that `counts` picks, in a sorted and indexed list.
fn assert_all_or_nothing<B: Backend>(op: &Op, counts: fn(Call) -> bool) {
    let start = [0, 0, 1, 2, 2, 2, 3, 4, 5, 5, 6, 7];
    let mut panics = 0;
    for (sizing, is_shared) in [Sizing::Fixed(4), Sizing::Percent(50)]
        .into_iter()
        .flat_map(|s| [(s, false), (s, true)])
    {
        for nth in 0.. {
            let tracker = Tracker::new();
            let list = B::shared(4, tracker.probes(start));
            list.set_sizing(sizing);
            list.sort();
            list.set_indexed(true);
            let held = is_shared.then(|| list.snapshot());
            let run = || op.run(&*list, &|n| tracker.probe(n));
            if tracker.with_panic_at(nth, counts, run).is_some() {
                break;
            }
            panics += 1;
            assert_eq!(numbers(&*list), start, "{op:?} at call {nth}");
            assert!(list.is_known_sorted(), "{op:?} at call {nth}");
            drop((list, held));
            tracker.assert_all_dropped_once();
        }
    }
    assert!(panics > 0, "{op:?} made no such call");
}

fn a_panic_in_a_closure_a_comparison_or_a_clone_changes_nothing<B: Backend>() {
    for op in [
        Op::Reverse,
        Op::Dedup,
        Op::ExtractMultiplesOf(1),
        Op::ExtractMultiplesOf(2),
        Op::SwapRemove(1),
        Op::SwapRemove(10),
        Op::SwapRemove(11),
        Op::PopIfAbove(0),
        Op::UpdateFirstAboveXor(2, 8),
        Op::InsertSortedByKey(2),
        Op::ExtendFromSlice(vec![7, 8, 1]),
        Op::RemoveBorrowed(2),
    ] {
        assert_all_or_nothing::<B>(&op, |call| !matches!(call, Call::Drop | Call::Hash));
    }
}

fn swap_remove_is_undone_by_a_panic_in_clone<B: Backend>() {
    assert_all_or_nothing::<B>(&Op::SwapRemove(1), |call| call == Call::Clone);
}

fn a_closure_that_is_never_called_is_dropped_outside_the_lock<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(4, []);
    let writer = Arc::clone(&list);
    let write_on_drop = move |_| writer.truncate(9);
    tracker.with_hook(write_on_drop, || {
        let [a, b] = [1, 2].map(|n| tracker.probe(n));
        assert!(list.update_first(|_| true, move |_| a).is_none());
        assert!(
            list.pop_if(move |last| last.number() == b.number())
                .is_none()
        );
    });
    tracker.assert_all_dropped_once();
}

/// Each of these would lose or repeat a step if it were a look and then an edit.
fn conditional_edits_are_atomic<B: Backend>() {
    const EACH: u32 = 300;
    let (counters, queue) = (B::filled(2, [0, 0, 1000]), B::filled(8, 0..3 * EACH));
    let work = || {
        let mut taken = Vec::new();
        for _ in 0..EACH {
            counters.update_first(|&n| n >= 1000, |n| n + 1);
            taken.extend(queue.pop_front_if(|&n| n < EACH));
            taken.extend(queue.pop_if(|&n| n >= 2 * EACH));
        }
        taken
    };
    let mut taken = thread::scope(|threads| {
        let workers = [(); 3].map(|()| threads.spawn(work));
        workers.map(|worker| worker.join().unwrap()).concat()
    });
    taken.sort();
    assert!(taken.into_iter().eq((0..EACH).chain(2 * EACH..3 * EACH)));
    assert!(queue.iter().eq(EACH..2 * EACH));
    assert_eq!(counters.last(), Some(1000 + 3 * EACH));
}
