//! A thread that takes a list's lock again as soon as it lets go must not shut others out.

use crate::both_backends;
use crate::own_process::test_alone;
use chunk_list::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

const CALLS: usize = 200;
const MOST_WRITES_WAITED: usize = 6;
/// Ends the test when a call starves.
const MOST_WRITES: usize = 50 * CALLS;

/// How many slow writes began during each call, fewest first.
fn writes_waited(list: &dyn ChunkList<u64>, call: impl Fn()) -> Vec<usize> {
    let (begun, done) = (AtomicUsize::new(0), AtomicBool::new(false));
    let take_a_millisecond = |&n: &u64| {
        if n == 0 {
            begun.fetch_add(1, Relaxed);
            let end = Instant::now() + Duration::from_millis(1);
            while Instant::now() < end {}
        }
        true
    };
    thread::scope(|threads| {
        let writer = threads.spawn(|| {
            while !done.load(Relaxed) && begun.load(Relaxed) < MOST_WRITES {
                list.retain(take_a_millisecond);
            }
        });
        let mut waits = Vec::new();
        while waits.len() < CALLS && !writer.is_finished() {
            // Let the writer have the lock back, or most calls would find it free.
            let earlier = begun.load(Relaxed);
            while begun.load(Relaxed) == earlier && !writer.is_finished() {
                thread::sleep(Duration::from_micros(100));
            }
            let before = begun.load(Relaxed);
            call();
            waits.push(begun.load(Relaxed) - before);
        }
        done.store(true, Relaxed);
        waits.sort();
        waits
    })
}

fn assert_few_waits(call: fn(&dyn ChunkList<u64>)) {
    for (backend, list) in ["coarse", "epoch"].iter().zip(both_backends(2)) {
        let waits = writes_waited(&*list, || call(&*list));
        assert_eq!(waits.len(), CALLS, "{backend} starved: {waits:?}");
        // The write that was under way counts too.
        let [median, high] = [50, 95].map(|percent| waits[CALLS * percent / 100 - 1] + 1);
        println!("{backend}: median {median}, 95th percentile {high}");
        assert!(high <= MOST_WRITES_WAITED, "{backend}: {waits:?}");
    }
}

test_alone!(a_get_waits_through_few_writes, [], {
    assert_few_waits(|list| assert_eq!(list.get(1), Some(1)));
});

test_alone!(a_set_waits_through_few_writes, [], {
    assert_few_waits(|list| assert!(list.set(1, 1).is_ok()));
});

test_alone!(a_push_waits_through_few_writes, [], {
    assert_few_waits(|list| assert!(list.push(1) >= 2));
});
