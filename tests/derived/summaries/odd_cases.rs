//! Huge, empty and zero-sized snapshots, rounding, panics and old elements.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;

use chunk_list::Summary;
use chunk_list::prelude::*;

use super::trail::{Trail, check, summarize};
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::ops::Numbered;
use crate::common::probe::{Call, Probe, Tracker, plant_panic};
use crate::common::threads::fail_on_hang;
use crate::common::{catch, numbers};

tests_on_both_backends!(
    a_snapshot_longer_than_memory_costs_only_its_distinct_parts,
    a_panic_in_any_call_leaves_the_summary_as_it_was,
    a_panic_in_any_drop_leaks_nothing_and_leaves_the_summary_right,
    an_update_keeps_no_old_element_alive,
    zero_sized_elements_are_counted,
);

fn a_snapshot_longer_than_memory_costs_only_its_distinct_parts<B: Backend>() {
    let list = B::shared(50, 0..150);
    let common = list.snapshot();
    list.set(75, 999).unwrap();
    // Two snapshots of one shape, which share something at every level and differ at every level.
    let [(first, first_trail), (second, second_trail)] = [&common, &list.snapshot()].map(|seed| {
        let whole = |snapshot: &Snapshot<u32>| (snapshot.clone(), Trail::fold(&snapshot.to_vec()));
        let join = |a: &(Snapshot<u32>, Trail), b: &(Snapshot<u32>, Trail)| {
            (a.0.concat(&b.0), a.1.then(&b.1))
        };
        let mut huge = whole(seed);
        while huge.0.len() < 1 << (usize::BITS - 4) {
            huge = join(&join(&huge, &whole(&common)), &huge);
        }
        huge
    });
    let mut summary = summarize(&first);
    assert_eq!(summary.total(), first_trail);
    assert_eq!(summary.find_all(|trail| trail.greatest == 999).next(), None);
    summary.update(&second);
    assert_eq!(summary.total(), second_trail);
    let edited = summary.find_all(|trail| trail.greatest == 999);
    assert!(edited.take(2).eq([75, 375]));

    let middle = second.len() / 3;
    let (index, before) = summary.seek(|trail| trail.len > middle).unwrap();
    assert_eq!(index, middle);
    assert_eq!(before.then(&summary.total_of(middle..)), second_trail);

    // Of all the places of one page, only this one changes.
    list.restore(&second);
    list.set(middle, 1000).unwrap();
    let after = summary.total_of(middle + 1..);
    summary.update(&list.snapshot());
    assert_eq!(summary.total(), before.then(&Trail::of(1000)).then(&after));
    assert!(summary.find_all(|all| all.greatest == 1000).eq([middle]));
}

/// Counts down to a panic.
#[derive(Default)]
struct Fuse(AtomicUsize);

impl Fuse {
    fn burn(&self) {
        if self.0.fetch_sub(1, Relaxed) == 1 {
            plant_panic();
        }
    }
}

struct Fused(Trail, Arc<Fuse>);

impl Clone for Fused {
    fn clone(&self) -> Self {
        self.1.burn();
        Self(self.0, self.1.clone())
    }
}

fn a_panic_in_any_call_leaves_the_summary_as_it_was<B: Backend>() {
    let (list, fuse) = (B::shared(32, 0..1100), Arc::new(Fuse::default()));
    let (empty, in_measure) = (Fused(Trail::EMPTY, fuse.clone()), fuse.clone());
    let measure = move |&number: &u32| {
        in_measure.burn();
        Fused(Trail::of(number), in_measure.clone())
    };
    let combine = |a: &Fused, b: &Fused| {
        a.1.burn();
        Fused(a.0.then(&b.0), a.1.clone())
    };
    let old = list.snapshot();
    list.set(3, 999).unwrap();
    list.set(1070, 999).unwrap();
    list.insert(1000, 999).unwrap();
    let first = Summary::new(&old, empty, measure, combine);
    let assert_describes = |summary: &Summary<u32, Fused>, snapshot: &Snapshot<u32>| {
        assert!(summary.snapshot().ptr_eq(snapshot));
        let numbers = snapshot.to_vec();
        for end in [4, 1001, numbers.len()] {
            assert_eq!(summary.total_of(..end).0, Trail::fold(&numbers[..end]));
        }
    };
    for nth in (1..).step_by(6 - rounds(5)) {
        let mut summary = first.clone();
        fuse.0.store(nth, Relaxed);
        let ended = catch(|| summary.update(&list.snapshot()));
        fuse.0.store(0, Relaxed);
        if ended.is_ok() {
            return assert!(nth > 100);
        }
        assert_describes(&summary, &old);
        summary.update(&list.snapshot());
        assert_describes(&summary, &list.snapshot());
    }
}

/// Both the elements and the totals are probes. A total's number is the sum of its elements'.
fn a_panic_in_any_drop_leaks_nothing_and_leaves_the_summary_right<B: Backend>() {
    let tracker = Tracker::new();
    let sum_of = |snapshot: &Snapshot<Probe>| {
        let (measuring, combining) = (tracker.clone(), tracker.clone());
        let measure = move |element: &Probe| measuring.probe(element.number());
        let combine = move |a: &Probe, b: &Probe| combining.probe(a.number() + b.number());
        Summary::new(snapshot, tracker.probe(0), measure, combine)
    };
    // The summary alone holds the old snapshot, so an update drops elements too.
    let stale_summary = || {
        let list = B::shared(60, tracker.probes(0..240));
        let summary = sum_of(&list.snapshot());
        list.remove_range(50..130);
        list.reclaim();
        (summary, list.snapshot())
    };
    for nth in (0..).step_by(16 - rounds(15)) {
        let (mut summary, new) = stale_summary();
        let update_and_ask = || {
            summary.update(&new);
            drop(summary.total_of(55..70));
            drop(summary.seek(|total| total.number() > 100));
            drop(sum_of(&new.slice(..5)));
        };
        let ended = tracker.with_panic_at(nth, |call| call == Call::Drop, update_and_ask);
        let shown = Vec::from_iter(summary.snapshot().iter().map(Probe::number));
        assert_eq!(summary.total().number(), shown.iter().sum::<u32>());
        assert_eq!(
            summary.total_of(1..).number(),
            shown[1..].iter().sum::<u32>()
        );
        drop((summary, new));
        tracker.assert_all_dropped_once();
        if ended.is_some() {
            return assert!(nth > 100);
        }
    }
}

#[test]
fn a_long_build_agrees_with_a_fold_and_passes_on_a_panic() {
    let numbers = Vec::from_iter(0..70_000);
    let snapshot = Snapshot::from(numbers.clone());
    let mut rng = fastrand::Rng::with_seed(1);
    check(&summarize(&snapshot), &numbers, &mut rng);
    let measure = |&number: &u32| if number == 69_000 { plant_panic() } else { 1 };
    assert!(catch(|| Summary::new(&snapshot, 0, measure, |a, b| a + b)).is_err());
}

#[test]
fn a_long_build_uses_other_threads_and_a_short_one_does_not() {
    fn is_helped(len: u32, waits_for_help: bool) -> bool {
        let (caller, helped) = (thread::current().id(), Arc::new(AtomicBool::new(false)));
        let seen = helped.clone();
        let measure = move |_: &u32| {
            seen.fetch_or(thread::current().id() != caller, Relaxed);
            while waits_for_help && !seen.load(Relaxed) {
                thread::yield_now();
            }
        };
        Summary::new(&(0..len).collect(), (), measure, |(), ()| ());
        helped.load(Relaxed)
    }
    fail_on_hang(|| {
        let has_helpers = rayon::current_num_threads() > 1;
        assert!(!is_helped(20_000, false));
        assert_eq!(is_helped(40_000, has_helpers), has_helpers);
    });
}

fn an_update_keeps_no_old_element_alive<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(100, tracker.probes(0..1000));
    let mut summary = summarize(&list.snapshot());
    list.remove_range(200..600);
    list.set(5, tracker.probe(1000)).ok();
    list.reclaim();
    summary.update(&list.snapshot());
    let shown = numbers(&*list);
    list.push(tracker.probe(1001));
    drop(list);
    tracker.assert_only_alive(&shown, "the summary outlives its list");
    summary.update(&Snapshot::default());
    tracker.assert_all_dropped_once();
}

fn zero_sized_elements_are_counted<B: Backend>() {
    let list = B::shared(1024, []);
    let mut count = Summary::new(&list.snapshot(), 0, |()| 1, |a, b| a + b);
    assert_eq!((count.total(), count.seek(|_| true)), (0, None));
    assert_eq!(count.find_all(|_| true).next(), None);
    for step in 0..60 {
        match step % 3 {
            0 => drop(list.append(vec![(); 130])),
            1 => drop(list.remove_at(step)),
            _ => drop(list.push(())),
        }
        count.update(&list.snapshot());
        assert_eq!(count.total(), list.len());
        assert_eq!(count.total_of(step..), list.len() - step);
        assert_eq!(count.seek(|&count| count > 99), Some((99, 99)));
    }
}

#[test]
fn a_seek_stays_in_bounds_if_only_rounding_makes_the_total_pass() {
    // One by one the small values are lost, and in blocks they add up.
    let values: Snapshot<f32> = (0..5000).map(|n| if n == 0 { 1e8 } else { 1.0 }).collect();
    let sum = Summary::new(&values, 0.0, |&value| value, |a, b| a + b);
    let (index, _) = sum.seek(|&total| total >= sum.total()).unwrap();
    assert!((4900..5000).contains(&index), "{index}");
}

#[test]
fn a_summary_is_debug_send_and_sync_whatever_its_elements() {
    #[derive(Clone)]
    struct Opaque;

    fn describe(value: impl std::fmt::Debug + Send + Sync) -> String {
        format!("{value:?}")
    }
    let count = Summary::new(&vec![Opaque; 3].into(), 0, |_| 1, |a, b| a + b);
    assert_eq!(describe(count), "Summary { len: 3, total: 3, .. }");
}
