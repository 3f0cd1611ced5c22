//! A scan asks the pool for help, and a busy pool never gets round to the request.

use crate::heap::blocks_in_use;
use crate::own_process::test_alone;
use crate::{LONG, both_backends};
use chunk_list::prelude::*;
use std::sync::Barrier;
use std::thread;
use std::time::{Duration, Instant};

const TWO_WORKERS: [(&str, &str); 1] = [("RAYON_NUM_THREADS", "2")];
const SCANS: usize = 400;

/// The hit comes after the part that a scan searches before it asks for help.
fn scan(list: &dyn ChunkList<u64>) {
    assert!(list.contains(&(LONG / 20)));
}

/// The blocks that `SCANS` calls leave on the heap. A request that is kept holds two.
fn growth(mut call: impl FnMut()) -> usize {
    let before = blocks_in_use();
    (0..SCANS).for_each(|_| call());
    blocks_in_use().saturating_sub(before)
}

fn while_the_workers_are_busy<R>(work: impl FnOnce() -> R) -> R {
    let all_here = Barrier::new(3);
    thread::scope(|threads| {
        threads.spawn(|| rayon::broadcast(|_| [all_here.wait(), all_here.wait()]));
        all_here.wait();
        let result = work();
        all_here.wait();
        result
    })
}

test_alone!(the_heap_is_flat_while_every_worker_scans, TWO_WORKERS, {
    for list in both_backends(LONG) {
        let all_here = Barrier::new(2);
        let grown = rayon::broadcast(|_| {
            all_here.wait();
            let grown = growth(|| scan(&*list));
            all_here.wait();
            grown
        });
        assert!(grown.iter().all(|&blocks| blocks < SCANS / 2), "{grown:?}");
    }
});

test_alone!(
    the_heap_is_flat_while_short_lived_threads_scan,
    TWO_WORKERS,
    {
        for list in both_backends(LONG) {
            let on_a_new_thread =
                || thread::scope(|threads| threads.spawn(|| scan(&*list)).join().unwrap());
            let grown = while_the_workers_are_busy(|| growth(on_a_new_thread));
            assert!(grown < SCANS, "{grown} blocks");
        }
    }
);

test_alone!(workers_help_again_once_they_are_free, TWO_WORKERS, {
    for list in both_backends(LONG) {
        while_the_workers_are_busy(|| (0..SCANS).for_each(|_| scan(&*list)));
        let give_up = Instant::now() + Duration::from_secs(60);
        let on_a_worker = |_: &u64| rayon::current_thread_index().is_some();
        while list.position(on_a_worker).is_none() {
            assert!(Instant::now() < give_up, "no worker ever helps");
        }
    }
});
