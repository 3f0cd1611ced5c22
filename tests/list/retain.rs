//! Removal of many elements.

use chunk_list::prelude::*;
use fastrand::Rng;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::ops::Numbered;
use crate::common::ops::Op;
use crate::common::probe::{Call, Tracker};
use crate::common::threads::pool;
use crate::common::{checked_layout, numbers};

tests_on_both_backends!(
    what_leaves_a_short_page_is_dropped_at_once,
    any_share_of_any_kind_of_element_can_go,
    losing_a_few_clones_nothing,
    hidden_elements_stay_within_the_bound_on_garbage,
    a_list_that_lost_a_few_takes_every_edit,
    a_panic_in_the_test_changes_nothing,
    retain_mut_clones_each_element_once_and_a_panic_changes_nothing,
);

/// True for about `percent` in a hundred of the numbers, and for others with another `seed`.
fn is_among(percent: u32, seed: u32, n: u32) -> bool {
    Rng::with_seed((u64::from(seed) << 32) | u64::from(n)).u32(..100) < percent
}

fn any_share_of_any_kind_of_element_can_go<B: Backend>() {
    pool(3).install(|| {
        check_shares::<B, u32>(|n| n, |&n| n);
        check_shares::<B, (u32, u64)>(|n| (n, 0), |pair| pair.0);
        check_shares::<B, Box<u32>>(Box::new, |n| **n);
    });
}

/// Each round works on the pages that the last one left, and every other on shared ones.
fn check_shares<B: Backend, T: Clone + Send + Sync + 'static>(
    make: fn(u32) -> T,
    number: fn(&T) -> u32,
) {
    for (chunk_size, len) in [(5, 500), (1000, 40_000), (usize::MAX, 5000)] {
        let mut vec = Vec::from_iter(0..len);
        let list = B::filled(chunk_size, (0..len).map(make));
        for (round, percent) in (0..).zip([99, 99, 100, 90, 90, 80, 50, 99, 10, 0]) {
            let held = (round % 2 == 1).then(|| (list.snapshot(), vec.clone()));
            let len = vec.len();
            vec.retain(|&n| is_among(percent, round, n));
            let removed = list.retain(|element| is_among(percent, round, number(element)));
            assert_eq!(removed, len - vec.len());
            assert!(list.snapshot().iter().map(number).eq(vec.iter().copied()));
            checked_layout(&list);
            if let Some((snapshot, then)) = held {
                assert!(snapshot.iter().map(number).eq(then));
            }
        }
    }
}

fn losing_a_few_clones_nothing<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::filled(1000, tracker.probes(0..10_000));
    for lost in 0..3 {
        let retain = || assert_eq!(list.retain(|probe| probe.number() % 100 != lost), 100);
        assert_eq!(tracker.clones_during(retain), 0);
    }
    let extract = || {
        assert_eq!(
            list.extract_if(|probe| probe.number() % 100 == 3).len(),
            100
        )
    };
    let clones = tracker.clones_during(extract);
    assert_eq!(clones, if B::LOCK_FREE_READS { 100 } else { 0 });
    assert!(
        numbers(&list)
            .into_iter()
            .eq((0..10_000).filter(|n| n % 100 > 3))
    );
    list.reclaim();
    assert_eq!(tracker.live(), 9600);
    drop(list);
    tracker.assert_all_dropped_once();
}

fn hidden_elements_stay_within_the_bound_on_garbage<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::filled(1000, tracker.probes(0..5000));
    for round in 0..60 {
        list.retain(|probe| is_among(90, round, probe.number()));
        let most = if B::LOCK_FREE_READS {
            3 * list.len() + 16
        } else {
            list.len()
        };
        assert!(
            tracker.live() <= most,
            "{} alive for {}",
            tracker.live(),
            list.len()
        );
    }
    assert!(list.len() < 50);
}

fn a_list_that_lost_a_few_takes_every_edit<B: Backend>() {
    check_later_edits::<B, (u32, u64)>(|n| (n, 0));
    check_later_edits::<B, Box<u32>>(Box::new);
}

fn check_later_edits<B: Backend, T: Clone + PartialEq + Send + Sync + 'static>(make: fn(u32) -> T) {
    let mut rng = Rng::with_seed(1);
    let mut vec = Vec::from_iter((0..700).map(make));
    let list = B::filled(200, vec.clone());
    for n in 700..2000 {
        let held = (n % 7 == 0).then(|| (list.snapshot(), vec.clone()));
        let at = if rng.bool() {
            vec.len() - 1
        } else {
            rng.usize(..vec.len())
        };
        match rng.u8(..4) {
            0 => {
                let lost = vec.remove(at);
                assert_eq!(list.retain(|element| *element != lost), 1);
            }
            1 => {
                vec[at] = make(n);
                assert!(list.set(at, make(n)).is_ok());
            }
            2 => {
                vec.insert(at, make(n));
                assert!(list.insert(at, make(n)).is_ok());
            }
            _ => {
                vec.push(make(n));
                list.push(make(n));
            }
        }
        assert!(list.last().as_ref() == vec.last());
        if let Some((snapshot, then)) = held {
            assert!(snapshot.iter().eq(&then) && list.to_vec() == vec);
        }
    }
}

fn a_panic_in_the_test_changes_nothing<B: Backend>() {
    let (tracker, pool, len) = (Tracker::new(), pool(3), 33_000);
    let list = B::filled(1000, tracker.probes(0..len));
    for nth in [0, 20_000, len as usize - 1] {
        let retain = || list.retain(|probe| probe.number_in_closure() % 100 != 0);
        let in_closure = |call| call == Call::Closure;
        assert_eq!(
            pool.install(|| tracker.with_panic_at(nth, in_closure, retain)),
            None
        );
        assert!(numbers(&list).into_iter().eq(0..len));
    }
    drop(list);
    tracker.assert_all_dropped_once();
}

fn retain_mut_clones_each_element_once_and_a_panic_changes_nothing<B: Backend>() {
    let (tracker, pool, len) = (Tracker::new(), pool(3), 33_000);
    let list = B::shared(1000, tracker.probes(0..len));
    list.sort();
    let tick = || pool.install(|| Op::XorAndRetainNonMultiplesOf(1, 3).run(&*list, &|_| panic!()));
    let in_clone_or_closure = |call| matches!(call, Call::Clone | Call::Closure);
    for nth in [20_001, 2 * len as usize - 2] {
        assert_eq!(tracker.with_panic_at(nth, in_clone_or_closure, tick), None);
        assert!(numbers(&*list).into_iter().eq(0..len) && list.is_known_sorted());
        assert_eq!(tracker.live(), len as usize);
    }
    assert_eq!(tracker.clones_during(tick), len as usize);
    let expected = Vec::from_iter((0..len).map(|n| n ^ 1).filter(|n| n % 3 != 0));
    assert!(numbers(&*list) == expected && !list.is_known_sorted());
    assert_eq!(tracker.live(), expected.len());
}

fn what_leaves_a_short_page_is_dropped_at_once<B: Backend>() {
    for len in [8, 63] {
        let tracker = Tracker::new();
        let list = B::shared(1000, tracker.probes(1..=len));
        Op::RetainNonMultiplesOf(len).run(&*list, &|n| tracker.probe(n));
        tracker.assert_only_alive(&Vec::from_iter(1..len), "after `retain`");
    }
}
