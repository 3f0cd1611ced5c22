//! A read from inside a read, with a writer waiting in between.
//!
//! parking_lot makes new readers queue behind a waiting writer, so taking a read lock twice
//! deadlocks. loom's lock does not, which is why this needs real threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::catch;
use crate::common::ops::Op;
use crate::common::probe::{Call, Tracker};
use crate::common::threads::Latch;

tests_on_both_backends!(
    a_closure_reads_while_a_writer_waits,
    clone_reads_while_a_writer_waits,
    a_comparison_reads_while_a_writer_waits,
    comparing_lists_both_ways_does_not_deadlock_with_writers,
);

fn read_inside<B: Backend>(outer: &Op, from: Call) {
    let tracker = Tracker::new();
    let list = B::shared(2, tracker.probes(0..6));
    let (inside, writing) = (Arc::new(Latch::default()), Arc::new(Latch::default()));
    let hook = {
        let (list, tracker) = (list.clone(), tracker.clone());
        let (inside, writing) = (inside.clone(), writing.clone());
        let first = AtomicBool::new(true);
        move |call| {
            if call == from && first.swap(false, Relaxed) {
                inside.raise();
                writing.wait();
                // Nothing shows when the writer has reached the lock, so give it time.
                thread::sleep(Duration::from_millis(20));
                for read in [Op::Get(1), Op::With(2), Op::IndexOf(3), Op::First] {
                    read.run_on_both(&*list, &|n| tracker.probe(n), &mut Vec::from_iter(0..6));
                }
                assert!((6..=7).contains(&list.len()));
                assert!((6..=7).contains(&list.snapshot().len()));
            }
        }
    };
    tracker.with_hook(hook, || {
        thread::scope(|scope| {
            let _start_the_writer = inside.raise_on_drop();
            scope.spawn(|| {
                inside.wait();
                writing.raise();
                list.push(tracker.probe(6));
            });
            let mut vec = Vec::from_iter(0..6);
            if let Err(why) = catch(|| outer.run_on_both(&*list, &|n| tracker.probe(n), &mut vec)) {
                // Only `Clone` and comparisons may run under a read lock, and be refused.
                let may_refuse = !B::LOCK_FREE_READS && from != Call::Closure;
                assert!(may_refuse && why.contains("re-entered"), "{outer:?}: {why}");
            }
            assert!(inside.is_raised(), "{outer:?} made no {from:?} call");
        });
    });
    assert_eq!(list.len(), 7);
}

fn a_closure_reads_while_a_writer_waits<B: Backend>() {
    for outer in [Op::With(1), Op::PositionAbove(3)] {
        read_inside::<B>(&outer, Call::Closure);
    }
}

fn clone_reads_while_a_writer_waits<B: Backend>() {
    for outer in [Op::Get(1), Op::First, Op::Last, Op::ToVec] {
        read_inside::<B>(&outer, Call::Clone);
    }
}

fn a_comparison_reads_while_a_writer_waits<B: Backend>() {
    read_inside::<B>(&Op::Contains(4), Call::Eq);
    read_inside::<B>(&Op::IndexOf(4), Call::Eq);
    read_inside::<B>(&Op::BinarySearch(4), Call::Cmp);
}

fn comparing_lists_both_ways_does_not_deadlock_with_writers<B: Backend>()
where
    B::List<usize>: PartialEq,
{
    let (a, b) = (B::filled(2, 0..6), B::filled(3, 0..6));
    thread::scope(|scope| {
        for (left, right) in [(&a, &b), (&b, &a), (&a, &a)] {
            scope.spawn(move || (0..5000).for_each(|_| assert!(left == right)));
            scope.spawn(move || (0..5000).for_each(|_| assert_eq!(left.set(1, 1), Ok(1))));
        }
    });
}
