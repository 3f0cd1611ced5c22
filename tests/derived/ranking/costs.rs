//! What a ranking calls, clones and holds.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use chunk_list::Ranking;
use chunk_list::prelude::*;

use super::Checked;
use crate::common::probe::{Probe, Tracker};
use crate::common::shuffled;
use crate::heap::Usage;

/// A key, and the number of its calls.
fn counted() -> (impl Fn(&u32) -> Option<u32> + use<>, Arc<AtomicUsize>) {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&calls);
    let key = move |&n: &u32| {
        counter.fetch_add(1, Relaxed);
        Some(n)
    };
    (key, calls)
}

#[test]
fn an_update_calls_key_only_for_the_rows_that_changed() {
    let (list, (key, calls)) = (EpochList::from(shuffled(5000)), counted());
    let mut ranking = Ranking::new(&list.snapshot(), key);
    assert_eq!(calls.swap(0, Relaxed), 5000);
    for step in [1000, 4] {
        (0..5000)
            .step_by(step)
            .for_each(|index| _ = list.update(index, |n| n + 5000));
        ranking.update(&list.snapshot());
        assert_eq!(calls.swap(0, Relaxed), 2 * 5000 / step);
    }
}

#[test]
fn keys_are_cloned_only_while_a_snapshot_is_held() {
    let tracker = Tracker::new();
    let list = CoarseList::from(tracker.probes(shuffled(3000)));
    let mut checked = Checked::new(&list.snapshot(), |row: &Probe| row, (9000, None), &tracker);
    let mut clones_of_an_update = |number: u32, is_held| {
        list.set(number as usize, tracker.probe(5000 + number))
            .unwrap();
        let source = list.snapshot();
        tracker.clones_during(|| checked.follow(&source, is_held))
    };
    (0..100).for_each(|number| assert_eq!(clones_of_an_update(number, false), 0));
    assert!((1..=2 * 64).contains(&clones_of_an_update(100, true)));
}

#[test]
fn taking_the_least_row_again_and_again_causes_few_scans() {
    let (list, (key, calls)) = (CoarseList::from_iter(0..3000), counted());
    let mut least = Ranking::smallest(&list.snapshot(), 3, key);
    let mut scans = 0;
    while let Some(first) = list.pop_front() {
        assert_eq!(least.snapshot()[0], first);
        calls.store(0, Relaxed);
        least.update(&list.snapshot());
        scans += usize::from(calls.load(Relaxed) > 1);
    }
    // The spares double from 64.
    assert_eq!(scans, 5);
}

#[test]
fn a_ranking_holds_little_beyond_its_keys() {
    let list = CoarseList::from(shuffled(20_000));
    let mut sources = vec![list.snapshot()];
    for round in 0..20 {
        // Ever smaller keys arrive, and the greatest leave.
        list.append((0..100).map(|n| 2000 - 100 * round - n).collect());
        list.retain(|&n| n < 20_000 - 100 * round);
        sources.push(list.snapshot());
    }
    let bytes_after_updates = |new: fn(&Snapshot<u32>) -> Ranking<u32, u32>| {
        let follow = || {
            let mut ranking = new(&sources[0]);
            sources.iter().for_each(|source| ranking.update(source));
            ranking
        };
        let pool = crate::common::threads::pool(1);
        pool.install(|| Usage::of_this_thread(follow).0.kept)
    };
    assert!(bytes_after_updates(|source| Ranking::new(source, |&n| Some(n))) < 2 * 4 * 20_000);
    assert!(bytes_after_updates(|source| Ranking::smallest(source, 150, |&n| Some(n))) < 8000);
}
