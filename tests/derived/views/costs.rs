//! What an update costs, in calls of the user's code and in what it leaves shared.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use chunk_list::prelude::*;
use chunk_list::{FilteredView, SortedView};

use super::model::numbers;
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::probe::Tracker;
use crate::common::shuffled;
use crate::common::threads::pool;
use crate::heap::Usage;

tests_on_both_backends!(
    one_edit_costs_two_calls_of_the_filter_and_150_comparisons,
    a_view_that_slept_pays_for_what_differs,
    rows_of_one_large_tie_are_found_by_halving,
    an_unrelated_source_costs_little_more_than_a_new_view,
    a_long_insertion_is_filtered_once_on_several_threads,
    an_update_that_changes_no_row_keeps_the_snapshot,
    edits_of_up_to_a_quarter_of_the_rows_are_filtered_once_each,
);

#[derive(Clone, Default)]
struct Calls(Arc<AtomicUsize>);

impl Calls {
    fn during(&self, body: impl FnOnce()) -> usize {
        self.0.store(0, Relaxed);
        body();
        self.0.load(Relaxed)
    }

    fn evens(&self, source: &Snapshot<u32>) -> FilteredView<u32, u32> {
        let calls = Arc::clone(&self.0);
        FilteredView::new(source, move |&n| {
            calls.fetch_add(1, Relaxed);
            (n % 2 == 0).then_some(n)
        })
    }

    fn sorted(&self, source: &Snapshot<u32>) -> SortedView<u32> {
        let calls = Arc::clone(&self.0);
        SortedView::new(source, move |a, b| {
            calls.fetch_add(1, Relaxed);
            a.cmp(b)
        })
    }
}

fn evens_of(list: &dyn ChunkList<u32>) -> Vec<u32> {
    list.to_vec().into_iter().filter(|n| n % 2 == 0).collect()
}

/// How many of the rows of `new` lie in memory that `old` does not show.
fn unshared(old: &Snapshot<u32>, new: &Snapshot<u32>) -> usize {
    let old = std::collections::HashSet::<_>::from_iter(old.slices().map(<[u32]>::as_ptr));
    let copied = new.slices().filter(|slice| !old.contains(&slice.as_ptr()));
    copied.map(<[u32]>::len).sum()
}

fn one_edit_costs_two_calls_of_the_filter_and_150_comparisons<B: Backend>() {
    const LEN: u32 = 300_000;
    // They descend, which an unoptimized build sorts quickly.
    let list = B::shared(1000, (0..LEN).rev().map(|n| 3 * n));
    let (calls, mut rng) = (Calls::default(), fastrand::Rng::with_seed(1));
    let mut evens = calls.evens(&list.snapshot());
    let mut sorted = calls.sorted(&list.snapshot());
    for step in 0..120 {
        let (index, new) = (rng.u32(..LEN - 99) as usize, 3 * 2001 * step + 1);
        match step % 8 {
            0 => drop(list.set(index, new)),
            1 => list.insert(index, new).unwrap(),
            2 => drop(list.remove_at(index)),
            3 => drop(list.push(new)),
            4 => list.push_front(new),
            5 => drop(list.pop()),
            6 => drop(list.pop_front()),
            _ => list.move_index(index, index / 2).unwrap(),
        }
        let source = list.snapshot();
        let before = [evens.snapshot().clone(), sorted.snapshot().clone()];
        let filtered = calls.during(|| evens.update(&source));
        let compared = calls.during(|| sorted.update(&source));
        assert!(filtered <= 2, "{filtered} calls at step {step}");
        assert!(compared <= 150, "{compared} comparisons at step {step}");
        for (old, new) in before.iter().zip([evens.snapshot(), sorted.snapshot()]) {
            assert!(unshared(old, new) <= 4000, "step {step} copied too much");
        }
    }
    let rows = CoarseList::from(list.snapshot());
    rows.sort();
    assert!(sorted.snapshot().to_vec() == rows.to_vec());

    let new = Vec::from_iter((0..5000).map(|n| 3 * n + 2));
    list.splice(501..510, new).unwrap();
    assert_eq!(calls.during(|| evens.update(&list.snapshot())), 5000);
    assert!(evens.snapshot().to_vec() == evens_of(&*list));
}

fn a_view_that_slept_pays_for_what_differs<B: Backend>() {
    let (list, calls) = (B::shared(1000, 0..20_000), Calls::default());
    let mut evens = calls.evens(&list.snapshot());
    let mut sorted = calls.sorted(&list.snapshot());
    for write in 0..5_000 {
        list.set(write as usize % 10 * 1999, 20_000 + write)
            .unwrap();
    }
    assert_eq!(calls.during(|| evens.update(&list.snapshot())), 10);
    assert!(calls.during(|| sorted.update(&list.snapshot())) <= 10 * 50);
    assert!(evens.snapshot().to_vec() == evens_of(&*list));
}

fn rows_of_one_large_tie_are_found_by_halving<B: Backend>() {
    const LEN: u32 = 6_000;
    let tracker = Tracker::new();
    let list = B::shared(1000, tracker.probes(shuffled(LEN)));
    let calls = Calls::default();
    let counter = Arc::clone(&calls.0);
    let mut view = SortedView::new(&list.snapshot(), move |_, _| {
        counter.fetch_add(1, Relaxed);
        std::cmp::Ordering::Equal
    });
    // The last leaves so few that the view sorts afresh.
    for removed in [1, 150, 3_000] {
        let old = list.snapshot();
        let step = old.len() / removed;
        (0..removed).for_each(|n| drop(list.remove_at(n * (step - 1))));
        let new = list.snapshot();
        let of_the_diff = tracker.comparisons_during(|| old.diff(&new));
        let mut for_order = 0;
        let for_equality =
            tracker.comparisons_during(|| for_order = calls.during(|| view.update(&new)));
        assert!(for_equality <= of_the_diff, "{for_equality} for {removed}");
        assert!(for_order <= 15 * removed, "{for_order} for {removed}");
        assert!(numbers(view.snapshot()) == numbers(&new));
    }
}

fn an_unrelated_source_costs_little_more_than_a_new_view<B: Backend>() {
    const LEN: u32 = 6_000;
    let tracker = Tracker::new();
    let [old, new] = [0..LEN, LEN..2 * LEN].map(|n| B::shared(1000, tracker.probes(n)).snapshot());
    let mut filtered = FilteredView::new(&old, |row| Some(row.clone()));
    let mut sorted = SortedView::new(&old, Ord::cmp);
    let afresh = tracker.comparisons_during(|| SortedView::new(&new, Ord::cmp));
    let most = 2 * LEN as usize;
    assert!(tracker.comparisons_during(|| filtered.update(&new)) <= most);
    assert!(tracker.comparisons_during(|| sorted.update(&new)) <= afresh + most);
    assert!(numbers(filtered.snapshot()) == numbers(&new));
    assert!(numbers(sorted.snapshot()) == numbers(&new));
}

fn a_long_insertion_is_filtered_once_on_several_threads<B: Backend>() {
    pool(3).install(|| {
        let (list, calls) = (B::shared(1000, 0..50_000), Calls::default());
        let mut evens = calls.evens(&list.snapshot());
        list.splice(501..501, (50_000..90_001).collect()).unwrap();
        assert_eq!(calls.during(|| evens.update(&list.snapshot())), 40_001);
        assert!(evens.snapshot().to_vec() == evens_of(&*list));
        let last = evens.snapshot().len() - 1;
        assert_eq!(evens.source_index(last), Some(list.len() - 2));
    });
}

fn an_update_that_changes_no_row_keeps_the_snapshot<B: Backend>() {
    let (list, calls) = (B::shared(1000, 0..3_000), Calls::default());
    let mut evens = calls.evens(&list.snapshot());
    let mut sorted = calls.sorted(evens.snapshot());
    let before = [evens.snapshot().clone(), sorted.snapshot().clone()];
    list.set(1, 7).unwrap();
    list.push_front(9);
    evens.update(&list.snapshot());
    assert_eq!(calls.during(|| sorted.update(evens.snapshot())), 0);
    assert!(evens.snapshot().ptr_eq(&before[0]) && sorted.snapshot().ptr_eq(&before[1]));
    assert_eq!(evens.source_index(0), Some(1));
}

fn edits_of_up_to_a_quarter_of_the_rows_are_filtered_once_each<B: Backend>() {
    let len = rounds(60_000);
    let scattered = |count| {
        shuffled(len as u32)[..count]
            .iter()
            .map(|&at| at as usize)
            .collect()
    };
    let cases: [(&str, Vec<usize>); 7] = [
        ("a few", scattered(len / 58)),
        ("scattered", scattered(len / 4)),
        ("every fourth", (0..len).step_by(4).collect()),
        ("every other", (0..len / 2).step_by(2).collect()),
        ("the start", (0..len / 4).collect()),
        ("the middle", (len / 3..len / 3 + len / 4).collect()),
        (
            "two blocks",
            (0..len / 8).chain(len - len / 8..len).collect(),
        ),
    ];
    for (case, edited) in cases {
        // The rows that will be edited are odd, and so hidden.
        let mut rows = Vec::from_iter((0..len as u32).map(|n| 2 * n));
        edited.iter().for_each(|&at| rows[at] += 1);
        let (list, calls) = (B::shared(1000, rows.clone()), Calls::default());
        let old = list.snapshot();
        for &at in &edited {
            rows[at] += 2 * len as u32;
            list.set(at, rows[at]).unwrap();
        }
        let same_length = list.snapshot();
        list.push_front(u32::MAX);
        list.push(u32::MAX - 2);
        // It shares nothing, and its rows are shifted from both ends.
        let shifted = Snapshot::from(list.to_vec());
        for new in [same_length, list.snapshot(), Snapshot::from(rows), shifted] {
            let mut evens = calls.evens(&old);
            let before = evens.snapshot().clone();
            let named: usize = old.diff(&new).iter().map(|change| change.new.len()).sum();
            assert_eq!(calls.during(|| evens.update(&new)), named, "{case}");
            let are_all_hidden = named <= edited.len() + new.len() - len;
            assert!(
                evens.snapshot().ptr_eq(&before) || !are_all_hidden,
                "{case}"
            );
            assert!(*evens.snapshot() == before, "{case}");
        }
    }
}

#[test]
fn comparisons_follow_the_new_rows_up_to_a_quarter_of_all() {
    let len = rounds(100_000);
    let (all, calls) = (shuffled(2 * len as u32), Calls::default());
    let old = Snapshot::from(all[..len].to_vec());
    for added in [len / 32, len / 30, len / 10, len / 3] {
        let mut view = calls.sorted(&old);
        let new = old.concat(&all[len..len + added].to_vec().into());
        let compared = calls.during(|| view.update(&new));
        let most = added * (len.ilog2() as usize + 8);
        assert!(compared <= most, "{compared} comparisons for {added} rows");
        let mut rows = new.to_vec();
        rows.sort();
        assert!(view.snapshot().to_vec() == rows);
    }
}

#[test]
fn an_index_takes_one_search_at_most() {
    let (source, calls) = (Snapshot::from(shuffled(4000)), Calls::default());
    let (evens, sorted) = (calls.evens(&source), calls.sorted(&source));
    let index = source.index_of(&10);
    let without_calls = || {
        assert_eq!(
            [evens.source_index(0), sorted.source_index(10)],
            [source.position(|n| n % 2 == 0), index]
        );
        assert!(evens.view_index(index.unwrap()).is_some());
    };
    assert_eq!(calls.during(without_calls), 0);
    assert!(calls.during(|| assert_eq!(sorted.view_index(index.unwrap()), Some(10))) <= 12);
}

#[test]
fn views_give_memory_back_as_the_source_shrinks() {
    let all = Snapshot::from(shuffled(rounds(200_000) as u32));
    let shorter = |source: &Snapshot<u32>| {
        (source.len() > 1000).then(|| source.slice(..source.len() * 39 / 40))
    };
    // They are made first, so that the bytes counted are the views' alone.
    let sources = Vec::from_iter(std::iter::successors(Some(all), shorter));
    let calls = Calls::default();
    let bytes_after = |sources: &[Snapshot<u32>]| {
        let follow = || {
            let mut views = (calls.evens(&sources[0]), calls.sorted(&sources[0]));
            for source in sources {
                views.0.update(source);
                views.1.update(source);
            }
            views
        };
        pool(1).install(|| Usage::of_this_thread(follow).0.kept)
    };
    let (shrunk, fresh) = (
        bytes_after(&sources),
        bytes_after(&sources[sources.len() - 1..]),
    );
    assert!(shrunk < 3 * fresh, "{shrunk} bytes, and {fresh} when new");
}
