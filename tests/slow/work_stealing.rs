//! A rayon worker that waits steals jobs, which may want the lock that it holds.

use std::sync::Barrier;
use std::thread;

use chunk_list::prelude::*;
use rayon::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::draw::every_op;
use crate::common::threads::{Latch, pool};
use crate::common::{checked_layout, shuffled};

tests_on_both_backends!(
    rayon_jobs_and_a_plain_thread_share_a_large_list,
    every_operation_finishes_while_all_other_workers_are_blocked,
    closures_may_use_rayon_while_other_jobs_want_the_list,
);

const LEN: u32 = 140_000;

fn rayon_jobs_and_a_plain_thread_share_a_large_list<B: Backend>() {
    let list = B::filled(64, shuffled(LEN));
    let job = |id: u32| {
        let own = LEN + id;
        list.push(own);
        assert!(list.contains(&own));
        match id % 4 {
            0 => list.sort(),
            1 => list.sort_by_key(|n| n % 2),
            2 => assert_eq!(list.retain(|&n| n != u32::MAX), 0),
            _ => assert!(list.position(|&n| n == own).is_some()),
        }
        assert_eq!(list.remove_all(&own), 1);
    };
    // The plain thread's helpers come from the global pool, so the jobs run there too.
    thread::scope(|scope| {
        scope.spawn(|| (100..108).for_each(job));
        scope.spawn(|| pool(4).install(|| (200..216).into_par_iter().for_each(job)));
        (0..16).into_par_iter().for_each(job);
    });
    list.sort();
    assert!(list.snapshot().iter().copied().eq(0..LEN));
}

fn every_operation_finishes_while_all_other_workers_are_blocked<B: Backend>() {
    let start = shuffled(LEN);
    let (all_busy, finished) = (Barrier::new(3), Latch::default());
    pool(3).broadcast(|worker| {
        all_busy.wait();
        if worker.index() > 0 {
            return finished.wait();
        }
        let _finished = finished.raise_on_drop();
        for op in every_op(start.len(), LEN) {
            let list = B::shared(1000, start.clone());
            op.run_on_both(&*list, &|n| n, &mut start.clone());
            checked_layout(&*list);
        }
    });
}

/// A closure of `with` or `position` that waits in `join` may steal a job that writes.
fn closures_may_use_rayon_while_other_jobs_want_the_list<B: Backend>() {
    let list = B::filled(2, [0, 1_u32]);
    let wait_in_rayon = |&n: &u32| rayon::join(rayon::yield_now, || n).1;
    pool(3).install(|| {
        (0..300_u32).into_par_iter().for_each(|id| {
            assert_eq!(list.with(1, wait_in_rayon), Some(1));
            assert_eq!(list.position(|n| wait_in_rayon(n) == 1), Some(1));
            list.push(id);
        });
    });
    assert_eq!(list.len(), 302);
}
