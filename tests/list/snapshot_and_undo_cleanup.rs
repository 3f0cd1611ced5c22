//! What snapshots, forks and undone edits leave behind.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use chunk_list::prelude::*;

use crate::common::backend::{Backend, Coarse, Epoch, tests_on_both_backends};
use crate::common::layout::assert_follows;
use crate::common::probe::{Call, Probe, Tracker, plant_panic};
use crate::common::{catch, numbers};

tests_on_both_backends!(
    an_element_may_hold_a_snapshot_of_its_list,
    a_snapshot_owns_nothing_that_came_after_it,
    a_dropped_fork_takes_its_elements_with_it,
    an_undone_edit_takes_its_elements_with_it,
    edits_that_are_taken_back_spoil_no_filter,
    a_panic_in_hash_leaves_the_index_whole,
    a_long_transaction_keeps_its_index_fresh,
    undoing_a_change_of_chunk_size_is_paid_for_once,
    an_element_in_hand_is_dropped_after_unlocking,
);

type List = dyn ChunkList<Probe>;

/// Chunk sizes and lengths that give one page, one node, and several levels.
const SHAPES: [(usize, u32); 4] = [(1000, 5), (1000, 200), (20, 105), (8, 8 * 40 + 2)];

/// Each way in which a write stores one new element.
fn writes<T: Clone + Send + Sync + 'static>() -> [fn(&dyn ChunkList<T>, T); 7] {
    [
        |list, new| _ = list.push(new),
        |list, new| _ = list.append(vec![new]),
        |list, new| _ = list.insert(list.len() / 2, new),
        |list, new| _ = list.set(list.len() / 2, new),
        |list, new| _ = list.set(list.len() - 1, new),
        |list, new| _ = list.transaction(|list| list.push(new)),
        |list, new| _ = (list.remove_at(1), list.set(0, new)),
    ]
}

fn an_element_may_hold_a_snapshot_of_its_list<B: Backend>() {
    #[derive(Clone)]
    struct Message {
        _history: Option<Snapshot<Message>>,
        _counted: Arc<()>,
    }
    let counted = Arc::new(());
    let message = |_history| Message {
        _history,
        _counted: counted.clone(),
    };
    for (chunk_size, len) in SHAPES {
        for (which, write) in writes().into_iter().enumerate() {
            let list = B::shared(chunk_size, (0..len + 30).map(|_| message(None)));
            for round in 0..30 {
                // A slice shares the last page, and not the root.
                let history = list.snapshot().slice(round % 2..);
                write(&*list, message(Some(history)));
                (0..round % 3).for_each(|_| write(&*list, message(None)));
                list.push(message(None));
                list.push(message(None));
            }
            drop(list);
            assert_eq!(
                Arc::strong_count(&counted),
                1,
                "write {which}, size {chunk_size}"
            );
        }
    }
}

fn a_snapshot_owns_nothing_that_came_after_it<B: Backend>() {
    let keepers: [fn(Snapshot<Probe>) -> Snapshot<Probe>; 3] = [
        |snapshot| snapshot,
        |snapshot| snapshot.slice(1..),
        |snapshot| snapshot.concat(&snapshot),
    ];
    for ((chunk_size, len), keep) in SHAPES
        .into_iter()
        .flat_map(|shape| keepers.map(|keep| (shape, keep)))
    {
        for (first, then) in writes()
            .into_iter()
            .flat_map(|first| writes().map(|then| (first, then)))
        {
            let tracker = Tracker::new();
            let list = B::shared(chunk_size, tracker.probes(0..len));
            (0..3).for_each(|n| first(&*list, tracker.probe(n)));
            let snapshot = keep(list.snapshot());
            (5000..5002).for_each(|n| then(&*list, tracker.probe(n)));
            drop(list);
            assert!(
                tracker.live_numbers().last() < Some(&5000),
                "size {chunk_size}, length {len}"
            );
            drop(snapshot);
            tracker.assert_all_dropped_once();
        }
    }
}

fn a_dropped_fork_takes_its_elements_with_it<B: Backend>() {
    for (chunk_size, len) in SHAPES {
        for (first, then) in writes()
            .into_iter()
            .flat_map(|first| writes().map(|then| (first, then)))
        {
            let tracker = Tracker::new();
            let origin = Epoch::shared(chunk_size, tracker.probes(0..len));
            (0..3).for_each(|n| first(&*origin, tracker.probe(n)));
            let (before, live) = (numbers(&*origin), tracker.live());
            let fork = B::of_snapshot(origin.snapshot());
            (5000..5003).for_each(|n| then(&fork, tracker.probe(n)));
            fork.pop();
            drop(fork);
            assert_eq!((numbers(&*origin), tracker.live()), (before, live));
        }
    }
}

fn an_undone_edit_takes_its_elements_with_it<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(1000, []);
    (0..1005).for_each(|n| _ = list.push(tracker.probe(n)));
    drop(list.splice(0..1000, Vec::new()));
    let live = tracker.live();
    assert!(live <= 3 * 5 + 16);
    for at in [None, Some(2)] {
        let failed = list.try_transaction(|list| {
            (0..900).for_each(|n| _ = list.insert(at.unwrap_or(list.len()), tracker.probe(n)));
            Err::<(), ()>(())
        });
        assert!(
            failed.is_err() && tracker.live() <= live,
            "{} alive",
            tracker.live()
        );
    }
}

fn comparisons_of_a_miss(list: &List, tracker: &Arc<Tracker>) -> usize {
    const MISSES: u32 = 1000;
    let miss = |n| assert!(!list.contains(&tracker.probe((1 << 22) + n)));
    tracker.comparisons_during(|| (0..MISSES).for_each(miss)) / MISSES as usize
}

fn edits_that_are_taken_back_spoil_no_filter<B: Backend>() {
    const ROUNDS: u32 = 1200;
    let failures: [fn(&List, usize, Probe); 7] = [
        |list, at, new| _ = list.try_transaction(|list| Err::<(), _>(list.set(at, new))),
        |list, at, new| _ = list.try_transaction(|list| Err::<(), _>(list.insert(at, new))),
        |list, at, _| _ = list.try_transaction(|list| Err::<(), _>(list.remove_at(at))),
        |list, at, new| {
            _ = catch(|| list.transaction(|list| list.set(at, new).map(|_| plant_panic())))
        },
        |list, at, new| _ = Coarse::of_snapshot(list.snapshot()).set(at, new),
        |list, at, new| {
            // The second is an overwrite in place.
            let fork = Epoch::of_snapshot(list.snapshot());
            _ = (fork.set(at, new.clone()), fork.set(at, new));
        },
        |list, at, new| {
            let base = list.snapshot();
            _ = (list.set(at, new.clone()), list.set(at, new));
            list.restore(&base);
        },
    ];
    for (which, fail) in failures.into_iter().enumerate() {
        let tracker = Tracker::new();
        let list = B::shared(1000, tracker.probes(0..1000));
        list.set_indexed(true);
        let round = |n| fail(&*list, n as usize * 7 % 1000, tracker.probe(1000 + n));
        let hashes = tracker.hashes_during(|| (0..ROUNDS).for_each(round)) / ROUNDS as usize;
        let comparisons = comparisons_of_a_miss(&*list, &tracker);
        assert!(
            hashes <= 5 && comparisons < 20,
            "failure {which}: {hashes} hashes, {comparisons} comparisons"
        );
        assert!(
            (0..1000)
                .step_by(7)
                .all(|n| list.contains(&tracker.probe(n)))
        );
    }
}

fn a_panic_in_hash_leaves_the_index_whole<B: Backend>() {
    for (which, write) in writes().into_iter().enumerate() {
        let tracker = Tracker::new();
        // At this length the last page is long enough for a filter, so a miss scans none of it.
        let list = B::shared(1000, tracker.probes(0..1920));
        list.set_indexed(true);
        tracker.with_panic_at(
            0,
            |call| call == Call::Hash,
            || write(&*list, tracker.probe(1)),
        );
        assert!(
            comparisons_of_a_miss(&*list, &tracker) < 20,
            "write {which}"
        );
    }
}

fn a_long_transaction_keeps_its_index_fresh<B: Backend>() {
    for verdict in [Ok(()), Err(())] {
        let tracker = Tracker::new();
        let list = B::shared(1000, tracker.probes(0..8000));
        list.set_indexed(true);
        let outcome = list.try_transaction(|list| {
            for n in 0..400 {
                assert!(
                    list.insert(n as usize * 20, tracker.probe(10_000 + n))
                        .is_ok()
                );
            }
            let miss = |n: u32| assert_eq!(list.index_of(&tracker.probe(20_000 + n)), None);
            assert!(tracker.comparisons_during(|| (0..100).for_each(miss)) < 100 * 1500);
            verdict
        });
        assert_eq!(outcome, verdict);
        assert!(comparisons_of_a_miss(&*list, &tracker) < 40);
        let snapshot = list.snapshot();
        assert!(
            (0..list.len())
                .step_by(97)
                .all(|at| list.index_of(&snapshot[at]) == Some(at))
        );
    }
}

fn undoing_a_change_of_chunk_size_is_paid_for_once<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::with_sizing(Sizing::Sqrt);
    list.append(tracker.probes(0..10_000));
    let round = || {
        let before = list.snapshot();
        list.pop();
        list.restore(&before);
    };
    list.truncate(4445);
    assert!((0..3).all(|_| tracker.clones_during(round) <= 100));
    // The first two lengths below which a chunk size of 100 is given up.
    for edge in [3266, 2845] {
        list.truncate(edge);
        assert!(
            tracker.clones_during(round) >= edge - 100,
            "{edge} is no edge"
        );
        assert!(tracker.clones_during(round) <= 100);
        assert_eq!(list.chunk_size(), 100);
    }
    while list.len() > 1000 {
        list.remove_range(..100);
        assert_follows(Sizing::Sqrt, list.len(), list.chunk_size());
    }
}

fn an_element_in_hand_is_dropped_after_unlocking<B: Backend>() {
    let edits: [fn(&List, Probe); 4] = [
        |list, _| _ = list.swap(1, 70),
        |list, _| _ = list.move_index(1, 70),
        |list, new| _ = list.transaction(|list| list.set(1, new)),
        |list, _| _ = list.transaction(|list| list.remove_at(1)),
    ];
    for (edit, indexed) in edits
        .into_iter()
        .flat_map(|edit| [(edit, false), (edit, true)])
    {
        for nth in 0..4 {
            let tracker = Tracker::new();
            let list = B::shared(60, tracker.probes(0..100));
            list.set_indexed(indexed);
            // Fills the second page's log, so that the edit has to copy it.
            (0..17).for_each(|n| _ = list.set(70, tracker.probe(n)));
            let (calls, refusals) = (AtomicUsize::new(0), Arc::new(AtomicUsize::new(0)));
            let (weak, refused): (Weak<List>, _) = (Arc::downgrade(&list), refusals.clone());
            let hook = move |call| match (call, weak.upgrade()) {
                (Call::Drop, Some(list)) => {
                    let is_locked = catch(|| list.transaction(|_| ())).is_err();
                    refused.fetch_add(is_locked.into(), Relaxed);
                }
                _ if calls.fetch_add(1, Relaxed) == nth => plant_panic(),
                _ => {}
            };
            let new = tracker.probe(0);
            _ = tracker.with_hook(hook, || catch(|| edit(&*list, new)));
            assert_eq!(refusals.load(Relaxed), 0);
        }
    }
}
