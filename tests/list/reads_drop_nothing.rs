//! A short read runs no destructor, even as the last user of what a writer has replaced.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on, tests_on_both_backends};
use crate::common::ops::Numbered;
use crate::common::probe::{Call, Probe, Tracker};
use crate::common::threads::{Latch, Stall};

tests_on_both_backends!(
    reads_leave_the_garbage_of_earlier_writes_alone,
    reads_that_race_with_rewrites_run_no_destructor,
);

// Only lock-free reads let a writer pass a reader that stands still.
tests_on!(
    lock_free,
    Epoch,
    a_read_that_a_rewrite_overtakes_runs_no_destructor
);

type List = dyn ChunkList<Probe>;

/// Returns any clone that it made, which the caller is to drop elsewhere.
type Read = fn(&List, &Probe) -> Option<Probe>;

const READS: [Read; 7] = [
    |list, _| list.get(100),
    |list, _| list.first(),
    |list, _| list.last(),
    |list, sought| list.binary_search(sought).ok().and(None),
    |list, _| {
        list.binary_search_by(|item| item.number_in_closure().cmp(&100))
            .ok()
            .and(None)
    },
    |list, sought| list.index_of(sought).and(None),
    |list, sought| list.contains(sought).then_some(()).and(None),
];

/// A `CoarseList` drops an element once nothing shows it, which may be as this one ends.
const WITH: Read = |list, _| list.with(100, Probe::number_in_closure).and(None);

const READER: &str = "reader";

fn on_a_reader_thread<R: Send>(read: impl FnOnce() -> R + Send) -> R {
    thread::scope(|scope| {
        let reader = thread::Builder::new().name(READER.to_owned());
        reader.spawn_scoped(scope, read).unwrap().join().unwrap()
    })
}

/// Counts the destructors that reader threads run in `body`. Their other calls go to `pause`.
fn drops_by_readers(
    tracker: &Tracker,
    pause: impl Fn() + Send + Sync + 'static,
    body: impl FnOnce(),
) -> usize {
    let drops = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&drops);
    let hook = move |call| match (thread::current().name(), call) {
        (Some(READER), Call::Drop) => _ = counter.fetch_add(1, Relaxed),
        (Some(READER), _) => pause(),
        _ => {}
    };
    tracker.with_hook(hook, body);
    drops.load(Relaxed)
}

fn sorted<B: Backend>(tracker: &Arc<Tracker>) -> Arc<List> {
    let list = B::shared(50, tracker.probes(0..200));
    list.sort();
    list
}

fn reads_leave_the_garbage_of_earlier_writes_alone<B: Backend>() {
    let tracker = Tracker::new();
    let (list, sought) = (sorted::<B>(&tracker), tracker.probe(100));
    for n in (0..200).cycle().take(500) {
        assert!(list.set(n as usize, tracker.probe(n)).is_ok());
    }
    let read_often = || {
        let reads = READS.iter().chain([&WITH]).cycle().take(4000);
        (
            Vec::from_iter(reads.map(|read| read(&*list, &sought))),
            list.len(),
        )
    };
    assert_eq!(
        drops_by_readers(&tracker, || {}, || drop(on_a_reader_thread(read_often))),
        0
    );
}

fn reads_that_race_with_rewrites_run_no_destructor<B: Backend>() {
    let tracker = Tracker::new();
    let (list, sought, finished) = (sorted::<B>(&tracker), tracker.probe(100), Latch::default());
    let rewrite = || {
        while !finished.is_raised() {
            assert!(list.splice(0..200, tracker.probes(0..200)).is_ok());
        }
    };
    let read_often = || {
        Vec::from_iter(
            READS
                .iter()
                .cycle()
                .take(350)
                .map(|read| read(&*list, &sought)),
        )
    };
    let race = || {
        thread::scope(|scope| {
            let _finished = finished.raise_on_drop();
            scope.spawn(rewrite);
            on_a_reader_thread(read_often);
        });
    };
    let now_and_then = AtomicUsize::new(0);
    let pause = move || {
        if now_and_then.fetch_add(1, Relaxed).is_multiple_of(16) {
            thread::yield_now();
        }
    };
    assert_eq!(drops_by_readers(&tracker, pause, race), 0);
}

fn a_read_that_a_rewrite_overtakes_runs_no_destructor<B: Backend>() {
    let rewrites: [fn(&List); 3] = [
        |list| list.clear(),
        |list| list.sort_by(|a, b| b.cmp(a)),
        |list| (list.truncate(1), list.reclaim()).1,
    ];
    for (which, read) in READS.into_iter().chain([WITH]).enumerate() {
        for rewrite in rewrites {
            let (tracker, stall) = (Tracker::new(), Arc::new(Stall::default()));
            let (list, sought) = (sorted::<B>(&tracker), tracker.probe(100));
            let read = || drop(on_a_reader_thread(|| read(&*list, &sought)));
            let overtake = || assert!(stall.run(read, || rewrite(&*list)));
            let stalled = Arc::clone(&stall);
            let drops = drops_by_readers(&tracker, move || stalled.here(), overtake);
            assert_eq!(drops, 0, "read {which}");

            drop(sought);
            list.reclaim();
            assert_eq!(tracker.live(), list.len(), "read {which}");
        }
    }
}
