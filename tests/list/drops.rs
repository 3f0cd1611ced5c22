//! When and where elements are dropped.

use std::collections::{BTreeSet, HashSet};
use std::sync::{Arc, Mutex};
use std::thread;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, Coarse, tests_on_both_backends};
use crate::common::draw::{Draw, Mix, Scale, every_op};
use crate::common::ops::Numbered;
use crate::common::probe::{Call, Tracker};
use crate::common::threads::{Latch, Stall, pool};
use crate::common::{numbers, shuffled};

tests_on_both_backends!(
    nothing_outlives_the_list_after_any_operation,
    nothing_outlives_the_list_after_parallel_work,
    an_idle_thread_keeps_nothing_alive,
    a_snapshot_keeps_its_elements_and_then_drops_them,
    reclaim_drops_every_removed_element,
    clear_drops_every_element_at_once,
    a_half_used_owning_iterator_drops_the_rest,
    destructors_run_only_on_threads_that_use_the_list,
);

fn nothing_outlives_the_list_after_any_operation<B: Backend>() {
    for op in every_op(20, 7) {
        let tracker = Tracker::new();
        let list = B::shared(3, tracker.probes(shuffled(20)));
        op.run(&*list, &|n| tracker.probe(n));
        drop(list);
        assert_eq!(tracker.live(), 0, "{op:?}");
        tracker.assert_nothing_dropped_twice();
    }
}

/// A helper that starts late must not be left holding a share of the elements.
fn nothing_outlives_the_list_after_parallel_work<B: Backend>() {
    let counted = Arc::new(0);
    pool(4).install(|| {
        for _ in 0..10 {
            let list = B::filled(1000, vec![Arc::clone(&counted); 100_000]);
            assert_eq!(list.retain(|_| true), 0);
            assert_eq!(list.position(|_| false), None);
            assert_eq!(list.position(|_| true), Some(0));
            drop(list);
            assert_eq!(Arc::strong_count(&counted), 1);
        }
    });
}

fn an_idle_thread_keeps_nothing_alive<B: Backend>() {
    let counted = Arc::new(0);
    let list = Arc::new(B::with_chunk_size(2));
    let (handle, idle) = (Arc::clone(&list), Stall::default());
    let edit_and_idle = || {
        for _ in 0..10 {
            handle.push(Arc::clone(&counted));
        }
        while handle.remove_at(0).is_some() {}
        drop(handle);
        idle.here();
    };
    assert!(idle.run(edit_and_idle, || {
        drop(list);
        assert_eq!(Arc::strong_count(&counted), 1);
    }));
}

fn a_snapshot_keeps_its_elements_and_then_drops_them<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::filled(4, tracker.probes(0..20));
    let snapshot = list.snapshot();
    list.clear();
    list.append(tracker.probes(100..200));
    drop(list);
    assert_eq!(tracker.live(), 20);
    assert!(snapshot.iter().map(Numbered::number).eq(0..20));
    drop(snapshot);
    tracker.assert_all_dropped_once();
}

fn reclaim_drops_every_removed_element<B: Backend>() {
    for chunk_size in [1, 5, 1000] {
        for op in every_op(20, 7) {
            let tracker = Tracker::new();
            let list = B::shared(chunk_size, tracker.probes(shuffled(20)));
            op.run(&*list, &|n| tracker.probe(n));
            list.reclaim();
            tracker.assert_only_alive(&numbers(&*list), &format!("{op:?} at size {chunk_size}"));
        }
    }
}

fn clear_drops_every_element_at_once<B: Backend>() {
    for len in [1, 3000] {
        let tracker = Tracker::new();
        let list = B::filled(1000, tracker.probes(0..len));
        (0..5).for_each(|n| _ = list.set(0, tracker.probe(n)));
        list.clear();
        tracker.assert_all_dropped_once();
    }
}

#[test]
fn coarse_list_drops_an_element_once_neither_it_nor_a_snapshot_shows_it() {
    // So many keys that a number stands for one element and its clones.
    let (keys, batch, tags) = (1 << 24, 20, false);
    let mut rng = fastrand::Rng::with_seed(1);
    for (mix, chunk_size) in Mix::ALL.into_iter().flat_map(|mix| [(mix, 5), (mix, 1000)]) {
        let tracker = Tracker::new();
        let list = Coarse::shared(chunk_size, tracker.probes(0..100));
        let mut held = [None, None];
        for _ in 0..300 {
            let op = Draw::random(&mut rng).op(mix, Scale { keys, batch, tags }, list.len());
            // An `EpochList`'s storage brings along elements that it does not show.
            if !op.source().is_some_and(|source| source.epoch) {
                op.run(&*list, &|n| tracker.probe(n));
            }
            if rng.u8(..4) == 0 {
                held[rng.usize(..2)] = rng.bool().then(|| list.snapshot());
            }
            let in_snapshots = held.iter().flatten().flatten().map(Numbered::number);
            let shown: BTreeSet<u32> = in_snapshots.chain(numbers(&*list)).collect();
            assert_eq!(tracker.live_numbers(), shown, "{op:?}");
        }
    }
}

fn a_half_used_owning_iterator_drops_the_rest<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::filled(3, tracker.probes(0..20));
    list.remove_at(4);
    assert_eq!(list.into_iter().nth(7).unwrap().number(), 8);
    tracker.assert_all_dropped_once();
}

/// The bystander does what would run deferred destructors under a shared collector.
fn destructors_run_only_on_threads_that_use_the_list<B: Backend>() {
    let tracker = Tracker::new();
    let droppers = Arc::new(Mutex::new(HashSet::new()));
    let record = {
        let droppers = Arc::clone(&droppers);
        move |call| {
            if call == Call::Drop {
                droppers.lock().unwrap().insert(thread::current().id());
            }
        }
    };
    let finished = Latch::default();
    let bystander = || {
        let other = B::filled(2, 0..10_u32);
        while !finished.is_raised() {
            other.update(3, |n| n ^ 1);
            other.reclaim();
            crossbeam_epoch::pin().flush();
        }
    };
    let user = || {
        let _finished = finished.raise_on_drop();
        let (keys, batch, tags) = (32, 20, false);
        let mut rng = fastrand::Rng::with_seed(1);
        let list = B::shared(4, []);
        for _ in 0..5000 {
            let op =
                Draw::random(&mut rng).op(Mix::Everything, Scale { keys, batch, tags }, list.len());
            op.run(&*list, &|n| tracker.probe(n));
        }
    };
    tracker.with_hook(record, || {
        thread::scope(|scope| {
            scope.spawn(bystander);
            user();
        });
    });
    tracker.assert_all_dropped_once();
    let only_this_thread = HashSet::from([thread::current().id()]);
    assert_eq!(*droppers.lock().unwrap(), only_this_thread);
}

/// The removal leaves the root unshared, though the snapshot still shares the last page.
#[test]
fn a_snapshot_does_not_keep_what_a_coarse_queue_takes_later() {
    let tracker = Tracker::new();
    let list = Coarse::filled(10, tracker.probes(0..1001));
    (1001..1004).for_each(|n| _ = list.push(tracker.probe(n)));
    let snapshot = list.snapshot();
    list.pop_front();
    list.push(tracker.probe(1004));
    list.clear();
    assert_eq!(tracker.live(), 1004);
    drop(snapshot);
    assert_eq!(tracker.live(), 0);
}
