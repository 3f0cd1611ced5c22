//! `update_sorted_by_key`, `upsert_sorted_by_key` and `remove_sorted_by_key`.

use std::thread;
use std::time::Duration;

use chunk_list::prelude::*;
use fastrand::Rng;

use crate::common::assert_panics_with;
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::probe::{Call, Probe, Tracker};

tests_on_both_backends!(
    each_takes_the_first_row_with_its_key,
    a_changed_key_is_refused_and_a_missing_one_wakes_nobody,
    an_update_hits_its_row_while_others_shift_it,
    a_closure_that_panics_as_it_is_dropped_leaks_no_row,
);

/// A row's id is above its low byte.
fn id(row: &u32) -> u32 {
    row >> 8
}

fn each_takes_the_first_row_with_its_key<B: Backend>() {
    let mut rng = Rng::with_seed(1);
    for chunk_size in [1, 7, 1000] {
        // Each id begins three times.
        let mut vec = Vec::from_iter((0..300).map(|n| ((n / 3 * 2) << 8) | (n % 3)));
        let list = B::shared(chunk_size, vec.clone());
        for _ in 0..rounds(2000) {
            let row = rng.u32(..202 << 8);
            let index = vec.partition_point(|other| id(other) < id(&row));
            let old = vec.get(index).copied().filter(|old| id(old) == id(&row));
            let found = index..index + usize::from(old.is_some());
            let (answer, new) = match rng.u8(..3) {
                0 => (list.upsert_sorted_by_key(row, id), Some(row)),
                1 => (list.remove_sorted_by_key(&id(&row), id), None),
                _ => (
                    list.update_sorted_by_key(&id(&row), id, |old| old ^ 1),
                    old.map(|old| old ^ 1),
                ),
            };
            vec.splice(found, new);
            assert_eq!(answer, old);
        }
        assert_eq!(list.to_vec(), vec);
    }
}

fn a_changed_key_is_refused_and_a_missing_one_wakes_nobody<B: Backend>() {
    let list = B::shared(2, [0x100, 0x300, 0x500]);
    let seen = list.snapshot();
    assert_panics_with("must not change the row's key", || {
        list.update_sorted_by_key(&3, id, |_| 0x400)
    });
    assert_eq!(list.update_sorted_by_key(&4, id, |_| panic!()), None);
    assert_eq!(list.remove_sorted_by_key(&6, id), None);
    assert_eq!(list.changed(&seen).wait_timeout(Duration::ZERO), None);
}

fn an_update_hits_its_row_while_others_shift_it<B: Backend>() {
    let (list, last) = (B::shared(4, [0x6300]), 0x63);
    thread::scope(|threads| {
        for thread in 0..4 {
            let list = &list;
            threads.spawn(move || {
                for _ in 0..60 {
                    assert_eq!(list.upsert_sorted_by_key(thread << 8, id), None);
                    assert!(list.update_sorted_by_key(&last, id, |n| n + 1).is_some());
                    assert_eq!(list.remove_sorted_by_key(&thread, id), Some(thread << 8));
                }
            });
        }
    });
    assert_eq!(list.to_vec(), [0x6300 + 240]);
}

fn a_closure_that_panics_as_it_is_dropped_leaks_no_row<B: Backend>() {
    let tracker = Tracker::new();
    for write in 0..3 {
        let list = B::shared(1000, tracker.probes(0..20));
        let (owned, new) = (tracker.probe(0), tracker.probe(0));
        let key = move |_: &Probe| size_of_val(&owned);
        let sought = size_of::<Probe>();
        let write = || match write {
            0 => list.update_sorted_by_key(&sought, key, |_| new.clone()),
            1 => list.upsert_sorted_by_key(new.clone(), key),
            _ => list.remove_sorted_by_key(&sought, key),
        };
        assert!(
            tracker
                .with_panic_at(0, |call| call == Call::Drop, write)
                .is_none()
        );
    }
    tracker.assert_all_dropped_once();
}
