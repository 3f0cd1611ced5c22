//! A merge among other writers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::probe::{Call, Probe, Tracker};
use crate::common::{catch, numbers};

tests_on_both_backends!(
    no_writers_edit_is_lost,
    a_write_just_before_the_lock_counts_as_any_other,
    writers_are_held_up_only_for_what_changed,
    a_move_just_before_the_lock_is_refused,
    steady_writes_do_not_starve_a_merge,
);

/// Each merge raises a cell in both halves. Another writer raises cells of the first, and adds rows.
fn no_writers_edit_is_lost<B: Backend>() {
    const CELLS: u32 = 8;
    // A cell's number is in the low bits, below its count and a stamp that makes it distinct.
    let count = |cell: &u64| (cell >> 8) as u32 % (1 << 24);
    let stamps = AtomicUsize::new(1);
    let add = |cell: &u64, more: u64| {
        (cell % (1 << 32) + (more << 8)) | (stamps.fetch_add(1, Relaxed) as u64) << 32
    };
    let (list, steps) = (B::shared(3, 0..u64::from(CELLS)), rounds(1000));
    let row = |step: usize| u64::MAX - step as u64;
    thread::scope(|scope| {
        for seed in 0..2 {
            let (list, mut rng) = (&list, fastrand::Rng::with_seed(seed));
            scope.spawn(move || {
                for _ in 0..steps {
                    let cells = [rng.usize(..4), rng.usize(4..8)];
                    while {
                        let base = list.snapshot();
                        let fork = B::of_snapshot(base.clone());
                        for index in cells {
                            fork.set(index, add(&base[index], 1)).unwrap();
                        }
                        list.merge_changes(&base, &fork.snapshot()).is_err()
                    } {}
                }
            });
        }
        for step in 0..steps {
            list.update(step % 4, |cell| add(cell, 1000)).unwrap();
            list.push(row(step));
            let counts = Vec::from_iter(list.snapshot().range(..8).map(count));
            let [front, back] = [0..4, 4..8].map(|half| counts[half].iter().sum::<u32>());
            assert_eq!(front, back + 1000 * (step as u32 + 1), "half a merge");
        }
    });
    let end = list.snapshot();
    assert!(end.range(..8).map(|&cell| cell as u8).eq(0..8));
    assert_eq!(end.range(4..8).map(count).sum::<u32>(), 2 * steps as u32);
    assert!(end.range(8..).copied().eq((0..steps).map(row)));
}

type Write = Box<dyn FnOnce(&dyn ChunkList<Probe>) + Send>;

/// Merges, and makes `write` while the merge compares the list with `base`. That is after it has
/// compared `edited`, and before it takes the lock. Also counts the calls made under the lock.
fn merge_around(
    tracker: &Arc<Tracker>,
    list: &Arc<dyn ChunkList<Probe>>,
    [base, edited]: [&Snapshot<Probe>; 2],
    write: Write,
) -> (bool, usize) {
    let first_diff = tracker.comparisons_during(|| base.diff(edited));
    let [compared, locked] = [(); 2].map(|()| Arc::new(AtomicUsize::new(0)));
    let (write, merger) = (Mutex::new(Some(write)), thread::current().id());
    let (shared, counted) = (Arc::clone(list), Arc::clone(&locked));
    let hook = move |call| {
        if thread::current().id() != merger {
            return;
        }
        if call == Call::Eq && compared.fetch_add(1, Relaxed) == first_diff {
            let write = write.lock().unwrap().take().unwrap();
            thread::scope(|scope| drop(scope.spawn(|| write(&*shared))));
        }
        // Under the lock, a write by this thread panics.
        let is_locked = catch(|| shared.truncate(usize::MAX)).is_err();
        assert!(!is_locked || call != Call::Drop, "dropped under the lock");
        counted.fetch_add(usize::from(is_locked), Relaxed);
    };
    let merged = tracker.with_hook(hook, || list.merge_changes(base, edited));
    (merged.is_ok(), locked.load(Relaxed))
}

fn a_write_just_before_the_lock_counts_as_any_other<B: Backend>() {
    let tracker = Tracker::new();
    let mut rng = fastrand::Rng::with_seed(3);
    for case in 0..rounds(200) {
        let base = Snapshot::from(tracker.probes(0..10));
        let mut fresh = 10..;
        let mut edit = |from: &Snapshot<Probe>, edits| {
            let mut elements = from.to_vec();
            for _ in 0..edits {
                let start = rng.usize(..elements.len());
                let added = tracker.probes(fresh.by_ref().take(rng.usize(..2)));
                elements.splice(start..start + rng.usize(..2), added);
            }
            Snapshot::from(elements)
        };
        let (seen, edited) = (edit(&base, 2), edit(&base, 2));
        // A later write may undo an earlier one.
        let now = edit([&seen, &base][case % 2], 2);
        if edited == base || base.diff(&seen).is_empty() {
            continue;
        }
        let [list, calm] = [&seen, &now].map(|state| B::shared(3, state.to_vec()));
        let is_ok = calm.merge_changes(&base, &edited).is_ok();
        // The merge may give up on a conflict with the state that it saw first.
        let gives_up = B::shared(3, seen.to_vec())
            .merge_changes(&base, &edited)
            .is_err();
        let expected = numbers(&*if gives_up {
            B::shared(3, now.to_vec())
        } else {
            calm
        });

        let write = Box::new(move |list: &dyn ChunkList<Probe>| list.restore(&now));
        let (merged, _) = merge_around(&tracker, &list, [&base, &edited], write);
        assert_eq!((merged, numbers(&*list)), (is_ok && !gives_up, expected));
    }
}

fn writers_are_held_up_only_for_what_changed<B: Backend>() {
    const LEN: u32 = 20_000;
    let tracker = Tracker::new();
    let base = Snapshot::from(tracker.probes(0..LEN));
    let fork = CoarseList::from(base.clone());
    fork.set(5000, tracker.probe(LEN)).unwrap();
    let writes: [Write; 2] = [
        Box::new(|list| drop(list.remove_at(7))),
        // This leaves no page that the merge has seen.
        Box::new(|list| list.restore(&list.snapshot().slice(1..).to_vec().into())),
    ];
    for (write, least) in writes.into_iter().zip([1, 0]) {
        let list = B::shared(1000, base.to_vec());
        let (merged, locked) = merge_around(&tracker, &list, [&base, &fork.snapshot()], write);
        assert!(merged && (least..2500).contains(&locked), "{locked} calls");
        assert_eq!((list.len(), numbers(&*list)[4999]), (19_999, LEN));
    }
}

fn a_move_just_before_the_lock_is_refused<B: Backend>() {
    let tracker = Tracker::new();
    let rows = |numbers: &[u32]| Snapshot::from(tracker.probes(numbers.iter().copied()));
    let (base, edited) = (rows(&[0, 1, 2, 3, 4, 5]), rows(&[1, 2, 3, 4, 9]));
    // `edited` removes 0. The list has removed it too and puts it back elsewhere, or moves it at once.
    for seen in [&[1, 2, 3, 4, 5][..], &[0, 1, 2, 8, 3, 4, 5]] {
        for (now, is_ok) in [([1, 2, 3, 0, 4, 5], false), ([1, 2, 3, 7, 4, 5], true)] {
            let (list, now) = (B::shared(3, rows(seen).to_vec()), rows(&now));
            let write = Box::new(move |list: &dyn ChunkList<Probe>| list.restore(&now));
            assert_eq!(
                merge_around(&tracker, &list, [&base, &edited], write).0,
                is_ok
            );
        }
    }
}

/// Whenever the merge catches up with the lock released, a writer replaces every page.
fn steady_writes_do_not_starve_a_merge<B: Backend>() {
    const LEN: u32 = 10_000;
    const MOST_WRITES: usize = 12;
    let tracker = Tracker::new();
    let base = Snapshot::from(tracker.probes(0..LEN));
    let edited = base.concat(&[tracker.probe(LEN)].into());
    let (list, writes) = (
        B::shared(1000, base.to_vec()),
        Arc::new(AtomicUsize::new(0)),
    );
    let (shared, counted, compared) = (Arc::clone(&list), Arc::clone(&writes), AtomicUsize::new(0));
    let hook = move |call| {
        // Each diff of the whole list comes here at least once.
        let is_due = call == Call::Eq && compared.fetch_add(1, Relaxed) % 9000 == 5000;
        // Under the lock, a write by this thread panics.
        if is_due
            && counted.load(Relaxed) < MOST_WRITES
            && catch(|| shared.truncate(usize::MAX)).is_ok()
        {
            shared.restore(&shared.to_vec().into());
            counted.fetch_add(1, Relaxed);
        }
    };
    tracker
        .with_hook(hook, || list.merge_changes(&base, &edited))
        .unwrap();
    assert!(numbers(&*list).into_iter().eq(0..=LEN));
    let writes = writes.load(Relaxed);
    assert!((2..MOST_WRITES).contains(&writes), "{writes} writes");
}
