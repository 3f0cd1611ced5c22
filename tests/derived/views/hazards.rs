//! Panics, destructors, NaNs and orderings that contradict themselves.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use chunk_list::prelude::*;
use chunk_list::{FilteredView, SortedView};

use super::model::numbers;
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::ops::Numbered;
use crate::common::probe::{Call, Probe, Tracker};
use crate::common::{catch, shuffled};

tests_on_both_backends!(
    a_panic_leaves_the_view_as_it_was,
    a_panic_in_drop_leaves_the_view_whole_and_leaks_nothing,
    rows_that_left_are_dropped,
    an_ordering_that_contradicts_itself_loses_no_row,
);

enum View {
    Filtered(FilteredView<Probe, Probe>),
    Sorted(SortedView<Probe>),
}

impl View {
    fn new(kind: usize, source: &Snapshot<Probe>) -> Self {
        let key = |row: &Probe| row.number_in_closure() % 10;
        let filter = move |row: &Probe| (key(row) > 2).then(|| row.clone());
        match kind {
            0 => Self::Filtered(FilteredView::new(source, filter)),
            1 => Self::Sorted(SortedView::by_key(source, key)),
            _ => Self::Sorted(SortedView::new(source, move |a, b| key(a).cmp(&key(b)))),
        }
    }

    fn all(source: &Snapshot<Probe>) -> [Self; 3] {
        [0, 1, 2].map(|kind| Self::new(kind, source))
    }

    fn update(&mut self, source: &Snapshot<Probe>) {
        match self {
            Self::Filtered(view) => view.update(source),
            Self::Sorted(view) => view.update(source),
        }
    }

    fn rows(&self) -> &Snapshot<Probe> {
        match self {
            Self::Filtered(view) => view.snapshot(),
            Self::Sorted(view) => view.snapshot(),
        }
    }
}

fn a_panic_leaves_the_view_as_it_was<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(64, tracker.probes(shuffled(150)));
    let old = list.snapshot();
    list.set(5, tracker.probe(205)).unwrap();
    list.remove_at(70);
    list.push(tracker.probe(207));
    let edited = list.snapshot();
    // So many that a sorted view merges.
    list.splice(9..9, tracker.probes(210..230)).unwrap();
    let extended = list.snapshot();
    list.reverse();
    for new in [edited, extended, list.snapshot()] {
        for (mut view, expected) in View::all(&old).into_iter().zip(View::all(&new)) {
            let old_rows = numbers(view.rows());
            // The first calls one by one, and then ever fewer.
            let later = |nth: &usize| Some(nth + 1 + nth / rounds(40));
            for nth in std::iter::successors(Some(0), later) {
                let before = view.rows().clone();
                let is_not_drop = |call| call != Call::Drop;
                let ended = tracker.with_panic_at(nth, is_not_drop, || view.update(&new));
                assert!(ended.is_some() || view.rows().ptr_eq(&before));
                view.update(&new);
                assert_eq!(numbers(view.rows()), numbers(expected.rows()));
                view.update(&old);
                assert_eq!(numbers(view.rows()), old_rows);
                if ended.is_some() {
                    break;
                }
            }
        }
    }
    drop((list, old));
    tracker.assert_all_dropped_once();
}

fn a_panic_in_drop_leaves_the_view_whole_and_leaks_nothing<B: Backend>() {
    let tracker = Tracker::new();
    // A sorted view edits its rows, does so again, merges, and starts afresh.
    for (removed, added) in [(0..0, 1), (70..73, 2), (20..40, 20), (0..150, 100)] {
        for (kind, is_held) in (0..3).flat_map(|kind| [(kind, false), (kind, true)]) {
            for nth in std::iter::successors(Some(0), |nth| Some(2 * nth + 1)) {
                let list = B::shared(64, tracker.probes(shuffled(150)));
                let mut view = View::new(kind, &list.snapshot());
                let old_rows = numbers(view.rows());
                let held = is_held.then(|| view.rows().clone());
                let new_rows = tracker.probes(203..203 + added);
                list.splice(removed.clone(), new_rows).unwrap();
                list.reclaim();
                let new = list.snapshot();
                let fresh_rows = |source: &_| numbers(View::new(kind, source).rows());

                let ended = tracker.with_panic_at(nth, is_drop, || view.update(&new));
                let rows = numbers(view.rows());
                assert!(rows == fresh_rows(&new) || (ended.is_none() && rows == old_rows));
                list.remove_at(50);
                view.update(&list.snapshot());
                assert_eq!(numbers(view.rows()), fresh_rows(&list.snapshot()));

                drop((view, held, list, new));
                tracker.assert_all_dropped_once();
                if ended.is_some() {
                    break;
                }
            }
        }
    }
}

fn is_drop(call: Call) -> bool {
    call == Call::Drop
}

#[test]
fn a_panic_in_drop_does_not_confuse_tied_rows() {
    let tracker = Tracker::new();
    let rows = |numbers: &[u32]| Snapshot::from(tracker.probes(numbers.to_vec()));
    for nth in 0..10 {
        let mut view = SortedView::new(&rows(&[1, 2, 3, 4]), |_, _| Ordering::Equal);
        let longer = rows(&[9, 1, 2, 3, 4]);
        tracker.with_panic_at(nth, is_drop, || view.update(&longer));
        view.update(&rows(&[9, 1, 2, 4]));
        assert_eq!(numbers(view.snapshot()), [9, 1, 2, 4]);
    }
    tracker.assert_all_dropped_once();
}

/// A long source is filtered in parts, and joining those clones and drops a few rows.
#[test]
fn a_panic_in_drop_while_a_view_is_made_leaks_nothing() {
    let tracker = Tracker::new();
    let source = Snapshot::from_iter(0..50_000_u32);
    for nth in 0..12 {
        let maker = std::sync::Arc::clone(&tracker);
        let filter = move |&n: &u32| (n % 5000 == 0).then(|| maker.probe(n));
        tracker.with_panic_at(nth, is_drop, || FilteredView::new(&source, filter));
        tracker.assert_all_dropped_once();
    }
}

fn rows_that_left_are_dropped<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(1000, tracker.probes(shuffled(4000)));
    let mut views = View::all(&list.snapshot());
    let edits: [&dyn Fn(); 7] = [
        &|| drop(list.set(1200, tracker.probe(5005))),
        &|| drop(list.pop_front()),
        &|| drop(list.remove_range(950..1050)),
        &|| (0..40).for_each(|n| drop(list.remove_at(50 * n))),
        &|| drop(list.remove_range(1500..2600)),
        &|| list.truncate(700),
        &|| list.clear(),
    ];
    for (step, edit) in edits.iter().enumerate() {
        edit();
        // An `EpochList`'s own pages may hide removed rows.
        list.reclaim();
        let source = list.snapshot();
        views.iter_mut().for_each(|view| view.update(&source));
        list.reclaim();
        let shown = numbers(&source).into_iter().collect();
        assert!(tracker.live_numbers() == shown, "after edit {step}");
    }
}

fn an_ordering_that_contradicts_itself_loses_no_row<B: Backend>() {
    let sorted = |rows: &Snapshot<u32>| {
        let mut rows = rows.to_vec();
        rows.sort();
        rows
    };
    let list = B::shared(64, 0..300);
    let mut seen = list.snapshot();
    let calls = AtomicU64::new(0);
    // It is honest for the first sort, which takes one pass.
    let mut view = SortedView::new(&seen, move |a, b| match calls.fetch_add(1, Relaxed) {
        call @ 300.. if call % 5 == 0 => fastrand::Rng::with_seed(call).u8(..3).cmp(&1),
        _ => a.cmp(b),
    });
    let mut updates = 0;
    for step in 0..60 {
        list.insert(4 * step, 1000 - step as u32).unwrap();
        list.push_front(step as u32 * 5);
        if step > 30 {
            list.remove_at(3 * step);
        }
        // The standard library's sort may notice, and panic.
        if catch(|| view.update(&list.snapshot())).is_ok() {
            (seen, updates) = (list.snapshot(), updates + 1);
        }
        assert_eq!(sorted(view.snapshot()), sorted(&seen));
        let place = view.view_index(step).unwrap();
        assert_eq!(view.snapshot()[place], seen[step]);
        assert_eq!(view.source_index(place), Some(step));
    }
    assert!(updates > 30);
}

#[test]
fn a_nan_comes_and_goes_like_any_row() {
    let bits = |rows: &[f32]| Vec::from_iter(rows.iter().map(|row| row.to_bits()));
    let value = |n: u32| if n % 9 == 0 { f32::NAN } else { n as f32 };
    let mut rows: Vec<f32> = (1..8).cycle().take(400).map(value).collect();
    let source = Snapshot::from(rows.clone());
    let mut filtered = FilteredView::new(&source, |&row| (row != 3.0).then_some(row));
    let mut sorted = SortedView::new(&source, f32::total_cmp);
    let mut careless = SortedView::new(&source, |a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    for step in 0..40 {
        rows[step as usize % 11 * 30] = value(step * 3);
        let source = Snapshot::from(rows.clone());
        let mut expected = rows.clone();
        filtered.update(&source);
        expected.retain(|&row| row != 3.0);
        assert_eq!(bits(&filtered.snapshot().to_vec()), bits(&expected));

        sorted.update(&source);
        expected.clone_from(&rows);
        expected.sort_by(f32::total_cmp);
        assert_eq!(bits(&sorted.snapshot().to_vec()), bits(&expected));

        if catch(|| careless.update(&source)).is_ok() {
            let mut kept = careless.snapshot().to_vec();
            kept.sort_by(f32::total_cmp);
            assert_eq!(bits(&kept), bits(&expected));
        }
    }
}

#[test]
fn views_are_debug_send_and_sync() {
    fn shown(view: impl std::fmt::Debug + Send + Sync) -> String {
        format!("{view:?}")
    }
    let source = Snapshot::from(vec![3_u32, 1, 2]);
    let odd = FilteredView::new(&source, |&n| (n % 2 == 1).then_some(n));
    assert_eq!(shown(odd), "FilteredView([3, 1])");
    let sorted = SortedView::new(&source, u32::cmp);
    assert_eq!(shown(sorted), "SortedView([1, 2, 3])");
}
