//! What `merge_by_key` costs, and how it fares with panics and with other writers.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;

use chunk_list::KeyConflict;
use chunk_list::prelude::*;

use super::merge::wakes_by;
use super::merge_by_key::{edit_at_random, id, merge, plain_merge, resolve_somehow};
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::ops::Numbered;
use crate::common::probe::{Call, Probe, Tracker};
use crate::common::{assert_panics_with, catch, numbers};

tests_on_both_backends!(
    a_panic_changes_nothing,
    a_row_with_another_key_is_refused,
    only_a_change_wakes_followers,
    its_cost_follows_the_changes,
    it_diffs_before_it_locks,
    a_write_just_before_the_lock_counts_as_any_other,
    no_writers_edit_is_lost,
);

/// A row's key is its tens, as a reference into `keys`. So a key reports its hashes and comparisons.
fn merge_probes(
    list: &dyn ChunkList<Probe>,
    [base, edited]: [&Snapshot<Probe>; 2],
    keys: &[Probe],
    resolve: &dyn Fn(KeyConflict<'_, Probe>) -> Option<Probe>,
) {
    let key = |row: &Probe| &keys[row.number_in_closure() as usize / 10];
    list.merge_by_key(base, edited, key, resolve);
}

/// Runs `body`, and fails if it drops an element under the lock. Returns the `==` calls made there.
fn watching_the_lock(
    tracker: &Tracker,
    list: &Arc<dyn ChunkList<Probe>>,
    body: &mut dyn FnMut(),
) -> usize {
    let counts = Arc::new([(); 2].map(|()| AtomicUsize::new(0)));
    let (list, counted) = (Arc::clone(list), Arc::clone(&counts));
    let hook = move |call| {
        // Under the lock, a write by this thread panics.
        if matches!(call, Call::Eq | Call::Drop) && catch(|| list.truncate(usize::MAX)).is_err() {
            counted[usize::from(call == Call::Drop)].fetch_add(1, Relaxed);
        }
    };
    tracker.with_hook(hook, body);
    assert_eq!(counts[1].load(Relaxed), 0, "dropped under the lock");
    counts[0].load(Relaxed)
}

fn a_panic_changes_nothing<B: Backend>() {
    let tracker = Tracker::new();
    let picks: [fn(Call) -> bool; 6] = [
        |call| call == Call::Closure,
        |call| call == Call::Eq,
        |call| call == Call::Hash,
        |call| call == Call::Clone,
        |call| call == Call::Cmp,
        |call| call == Call::Drop,
    ];
    for pick in picks {
        let keys = tracker.probes(0..10);
        let base = Snapshot::from(tracker.probes([10, 20, 30, 40, 50, 60, 70]));
        let edited = Snapshot::from(tracker.probes([0, 12, 22, 70, 30, 42, 60, 82]));
        let resolve = |conflict: KeyConflict<'_, Probe>| {
            conflict
                .edited
                .filter(|row| row.number_in_closure() != 42)
                .cloned()
        };
        for nth in 0.. {
            let before = [11, 30, 41, 50, 61, 70, 81, 90];
            let list = B::shared(3, tracker.probes(before));
            list.sort();
            let merge = || merge_probes(&*list, [&base, &edited], &keys, &resolve);
            let ended = tracker.with_panic_at(nth, pick, merge).is_some();
            // Elements are dropped once the merge has taken effect.
            match ended || pick(Call::Drop) {
                true => assert_eq!(numbers(&*list), [0, 12, 22, 70, 30, 61, 82, 90]),
                false => assert!(numbers(&*list) == before && list.is_known_sorted()),
            }
            if ended {
                assert!(nth > 0 || (pick(Call::Drop) && B::LOCK_FREE_READS));
                break;
            }
        }
    }
    tracker.assert_all_dropped_once();
}

fn a_row_with_another_key_is_refused<B: Backend>() {
    let tracker = Tracker::new();
    let keys = tracker.probes(0..10);
    let base = Snapshot::from(tracker.probes([10, 20, 30, 40]));
    let edited = Snapshot::from(tracker.probes([12, 20, 32, 42]));
    let list = B::shared(2, tracker.probes([10, 20, 30, 41]));
    for (number, is_refused) in [(53, true), (43, false)] {
        let resolve = |_: KeyConflict<'_, Probe>| Some(tracker.probe(number));
        let merge = || merge_probes(&*list, [&base, &edited], &keys, &resolve);
        watching_the_lock(&tracker, &list, &mut || match is_refused {
            true => assert_panics_with("returned a row with another key", merge),
            false => merge(),
        });
        let expected = if is_refused {
            [10, 20, 30, 41]
        } else {
            [12, 20, 32, 43]
        };
        assert_eq!(numbers(&*list), expected);
    }
}

fn only_a_change_wakes_followers<B: Backend>() {
    let list = B::shared(2, [0x200, 0x301, 0x400, 0x100, 0x600]);
    let base = Snapshot::from([0x100, 0x200, 0x300, 0x400, 0x500, 0x600]);
    for (edited, wakes) in [
        (base.to_vec(), 0),
        // The same removal, the same move, and conflicts that the list wins.
        (vec![0x100, 0x200, 0x300, 0x400, 0x600], 0),
        (vec![0x200, 0x300, 0x400, 0x100, 0x500, 0x600], 0),
        (vec![0x100, 0x200, 0x302, 0x400, 0x502, 0x600], 0),
        (vec![0x100, 0x202, 0x300, 0x400, 0x500, 0x602], 1),
    ] {
        let edited = Snapshot::from(edited);
        let merge = &mut || drop(merge(&*list, [&base, &edited], |[_, current, _]| current));
        assert_eq!(wakes_by(&*list, merge), wakes, "{edited:x?}");
    }
}

fn its_cost_follows_the_changes<B: Backend>() {
    let base: Snapshot<u32> = (0..1_000_000).map(|key| key << 8).collect();
    let [list, fork] = [(); 2].map(|()| B::of_snapshot(base.clone()));
    list.set(10, 10 << 8 | 1).unwrap();
    fork.move_index(10, 900_000).unwrap();
    let calls = Cell::new(0);
    let key = |row: &u32| {
        calls.set(calls.get() + 1);
        id(row)
    };
    let list: &dyn ChunkList<u32> = &list;
    list.merge_by_key(&base, &fork.snapshot(), key, |_| unreachable!());
    assert_eq!(
        (list.len(), list.get(900_000)),
        (1_000_000, Some(10 << 8 | 1))
    );
    assert!(calls.get() < 100, "{} calls", calls.get());
}

fn it_diffs_before_it_locks<B: Backend>() {
    let tracker = Tracker::new();
    let rows = |edit: fn(u32) -> u32| tracker.probes((0..1000).map(|key| edit(10 * key)));
    // The three share nothing, so each diff compares every row.
    let base = Snapshot::from(rows(|row| row));
    let edited = Snapshot::from(rows(|row| row + u32::from(row == 20)));
    let list = B::shared(100, rows(|row| row + u32::from(row == 50)));
    let keys = tracker.probes(0..10);
    let merge = &mut || merge_probes(&*list, [&base, &edited], &keys, &|_| unreachable!());
    let locked = watching_the_lock(&tracker, &list, merge);
    assert!(locked < 10, "{locked} comparisons");
    assert_eq!(numbers(&*list)[..7], [0, 10, 21, 30, 40, 51, 60]);
}

fn a_write_just_before_the_lock_counts_as_any_other<B: Backend>() {
    let (tracker, mut rng) = (Tracker::new(), fastrand::Rng::with_seed(9));
    let merge = |list: &dyn ChunkList<Probe>, base: &_, edited: &_| {
        list.merge_by_key(
            base,
            edited,
            |row| id(&row.number()),
            |conflict| {
                let rows = [conflict.base, conflict.current, conflict.edited];
                resolve_somehow(rows.map(|row| row.map(Probe::number)))
                    .map(|row| tracker.probe(row))
            },
        );
    };
    let base = Vec::from_iter((0..12).map(|key| key << 8));
    for case in 0..rounds(200) {
        let mut edit = |from: &[u32], first_key| {
            let list = B::shared(3, from.to_vec());
            edit_at_random(&*list, 3, first_key..u32::MAX, &mut rng);
            list.to_vec()
        };
        let (seen, edited) = (edit(&base, 100), edit(&base, 100));
        // A later write may undo an earlier one.
        let now = edit([&seen, &base][case % 2], 200);
        if edited == base {
            continue;
        }
        let expected = plain_merge([&base, &now, &edited]).0;

        let probes = |rows: &[u32]| Snapshot::from(tracker.probes(rows.iter().copied()));
        let (base, edited) = (probes(&base), probes(&edited));
        let list = B::shared(3, tracker.probes(seen));
        let write = Mutex::new(Some((Arc::clone(&list), probes(&now))));
        // The first merge counts the comparisons made before the lock. The second writes in the last.
        let calm = B::shared(3, list.to_vec());
        let mut all = 0;
        let locked = watching_the_lock(&tracker, &calm, &mut || {
            all = tracker.comparisons_during(|| merge(&*calm, &base, &edited));
        });
        let compared = AtomicUsize::new(1);
        let hook = move |call| {
            if call == Call::Eq && compared.fetch_add(1, Relaxed) == all - locked {
                let (list, now) = write.lock().unwrap().take().unwrap();
                list.restore(&now);
            }
        };
        tracker.with_hook(hook, || merge(&*list, &base, &edited));
        assert_eq!(numbers(&*list), expected, "case {case}");
    }
}

/// Each merge raises two counters and moves a row. Another writer moves, adds and removes rows.
fn no_writers_edit_is_lost<B: Backend>() {
    const COUNTERS: u32 = 8;
    let steps = rounds(125) as u32;
    let list = B::shared(3, (0..COUNTERS).map(|key| key << 8));
    let total = |rows: Snapshot<u32>| rows.iter().map(|row| row & 0xff).sum::<u32>();
    thread::scope(|scope| {
        for seed in 0..2 {
            let (list, mut rng) = (&list, fastrand::Rng::with_seed(seed));
            scope.spawn(move || {
                for _ in 0..steps {
                    let base = list.snapshot();
                    let raised = [rng.u32(..4), rng.u32(4..COUNTERS)];
                    let raise = |row: &u32| row + u32::from(raised.contains(&id(row)));
                    let mut rows = Vec::from_iter(base.iter().map(raise));
                    rows[..rng.usize(1..base.len())].rotate_left(1);
                    thread::yield_now();
                    merge(&**list, [&base, &rows.into()], |[_, current, _]| {
                        Some(current.unwrap() + 1)
                    });
                }
            });
        }
        for step in 0..steps {
            list.push_front((COUNTERS + step) << 8);
            list.move_index(step as usize % 8, 7).unwrap();
            if step % 2 == 1 {
                assert!(list.remove(&((COUNTERS + step - 1) << 8)).is_some());
            }
            assert_eq!(total(list.snapshot()) % 2, 0, "half a merge");
            thread::yield_now();
        }
    });
    assert_eq!(total(list.snapshot()), 4 * steps);
    let mut keys = Vec::from_iter(list.snapshot().iter().map(id));
    keys.sort();
    let added = (0..steps).filter(|step| step % 2 == 1 || step + 1 == steps);
    assert!(
        keys.into_iter()
            .eq((0..COUNTERS).chain(added.map(|step| COUNTERS + step)))
    );
}
