//! What still finishes while another thread stands still. A broken promise shows as a hang.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on};
use crate::common::draw::every_op;
use crate::common::ops::Op;
use crate::common::probe::Tracker;
use crate::common::threads::{Stall, pool};
use crate::common::{numbers, shuffled};

tests_on!(
    epoch,
    Epoch,
    reads_finish_while_a_writer_stalls_in_update,
    reads_see_the_state_before_a_stalled_transaction,
    reads_finish_while_a_parallel_sort_stalls,
    reads_finish_wherever_any_operation_stalls,
    writes_to_other_chunks_finish_while_a_writer_stalls_in_update,
    a_stalled_update_is_not_lost_to_a_writer_of_the_same_element,
    a_slow_update_gets_past_a_writer_that_keeps_moving_its_element,
);

#[track_caller]
fn assert_reads_show(list: &impl ChunkList<u32>, expected: &[u32]) {
    let last = expected.len() - 1;
    assert_eq!(list.len(), expected.len());
    assert_eq!(list.get(1), Some(expected[1]));
    assert_eq!(list.index_of(&expected[last]), Some(last));
    assert!(!list.contains(&u32::MAX));
    assert_eq!(list.position(|&n| n == u32::MAX), None);
    assert!(list.snapshot().iter().eq(expected));
}

fn reads_finish_while_a_writer_stalls_in_update<B: Backend>() {
    let (list, stall) = (B::filled(2, 0..6), Stall::default());
    let update = || _ = list.update(1, |n| (stall.here(), n + 10).1);
    assert!(stall.run(update, || assert_reads_show(&list, &[0, 1, 2, 3, 4, 5])));
    assert_reads_show(&list, &[0, 11, 2, 3, 4, 5]);
}

fn reads_see_the_state_before_a_stalled_transaction<B: Backend>() {
    for indexed in [false, true] {
        let (list, stall) = (B::filled(4, 0..6), Stall::default());
        list.set_indexed(indexed);
        let transaction = || {
            list.transaction(|edit| {
                edit.push(u32::MAX);
                edit.set(1, 11).unwrap();
                stall.here();
                edit.remove_at(6);
            });
        };
        assert!(stall.run(transaction, || assert_reads_show(
            &list,
            &[0, 1, 2, 3, 4, 5]
        )));
        assert_reads_show(&list, &[0, 11, 2, 3, 4, 5]);
    }
}

/// The reader's searches are parallel too, in the pool whose other workers the sort holds up.
fn reads_finish_while_a_parallel_sort_stalls<B: Backend>() {
    let start = shuffled(300_000);
    let (list, stall, pool) = (B::filled(1000, start.clone()), Stall::default(), pool(3));
    let comparisons = AtomicUsize::new(0);
    let compare = |a: &u32, b: &u32| {
        if (400_000..400_010).contains(&comparisons.fetch_add(1, Relaxed)) {
            stall.here();
        }
        a.cmp(b)
    };
    let sort = || pool.install(|| list.sort_by(compare));
    assert!(pool.install(|| stall.run(sort, || assert_reads_show(&list, &start))));
    assert_reads_show(&list, &Vec::from_iter(0..300_000));
}

/// Stalls each operation at each of its calls of `Clone`, `Ord`, `==`, `Drop` or a closure.
fn reads_finish_wherever_any_operation_stalls<B: Backend>() {
    let mut stalls = 0;
    for op in every_op(8, 5) {
        for nth in 0.. {
            let tracker = Tracker::new();
            let make = |n| tracker.probe(n);
            let list = B::shared(3, tracker.probes(shuffled(8)));
            let (stall, calls) = (Arc::new(Stall::default()), AtomicUsize::new(0));
            let (reader, hook_stall) = (thread::current().id(), Arc::clone(&stall));
            let hook = move |_| {
                if thread::current().id() != reader && calls.fetch_add(1, Relaxed) == nth {
                    hook_stall.here();
                }
            };
            let mut seen = Vec::new();
            let read = || {
                seen = numbers(&*list);
                for read in [Op::Len, Op::Get(2), Op::Last, Op::Contains(5), Op::ToVec] {
                    read.run_on_both(&*list, &make, &mut seen);
                }
            };
            if !tracker.with_hook(hook, || stall.run(|| _ = op.run(&*list, &make), read)) {
                break;
            }
            stalls += 1;
            let before_or_after = [shuffled(8), numbers(&*list)];
            assert!(before_or_after.contains(&seen), "{op:?} showed {seen:?}");
        }
    }
    assert!(stalls > 50, "only {stalls} stalls were reached");
}

fn writes_to_other_chunks_finish_while_a_writer_stalls_in_update<B: Backend>() {
    let (list, stall) = (B::filled(4, 0..16_u32), Stall::default());
    let mut old = None;
    let update = || old = list.update(5, |n| (stall.here(), n + 100).1);
    assert!(stall.run(update, || {
        assert_eq!(list.set(0, 20), Ok(0));
        assert_eq!(list.set(9, 29), Ok(9));
        assert_eq!(list.push(36), 16);
        assert_eq!(list.insert(14, 34), Ok(()));
        // This one splits the chunk in front, and moves another element to index 5.
        assert_eq!(list.insert(1, 21), Ok(()));
    }));
    assert_eq!(old, Some(4));
    let expected = [
        20, 21, 1, 2, 3, 104, 5, 6, 7, 8, 29, 10, 11, 12, 13, 34, 14, 15, 36,
    ];
    assert_eq!(list.to_vec(), expected);
}

fn a_stalled_update_is_not_lost_to_a_writer_of_the_same_element<B: Backend>() {
    let (list, stall) = (B::filled(4, [0_u32]), Stall::default());
    thread::scope(|scope| {
        let update = || _ = list.update(0, |n| (stall.here(), n + 1).1);
        assert!(stall.run(update, || {
            scope.spawn(|| list.update(0, |n| n + 10));
            // Gives the second writer the time to go wrong; the result does not depend on it.
            thread::sleep(Duration::from_millis(20));
        }));
    });
    assert_eq!(list.to_vec(), [11]);
}

fn a_slow_update_gets_past_a_writer_that_keeps_moving_its_element<B: Backend>() {
    const MOST_ATTEMPTS: usize = 100;
    let (list, attempts) = (B::filled(1000, [1_u32]), AtomicUsize::new(0));
    let slowly = |n: &u32| {
        let made = attempts.fetch_add(1, Relaxed);
        assert!(made < MOST_ATTEMPTS, "the update starves");
        thread::sleep(Duration::from_millis(10));
        n + 10
    };
    thread::scope(|scope| {
        let update = scope.spawn(|| list.update(0, slowly));
        while !update.is_finished() {
            list.push_front(1);
        }
    });
    assert_eq!(list.iter().filter(|&n| n == 11).count(), 1);
}
