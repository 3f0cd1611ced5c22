//! Counts the calls of `measure` and `combine`, and the bytes.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use chunk_list::Summary;
use chunk_list::prelude::*;

use crate::common::backend::{Backend, Element, Epoch, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::heap::Usage;

tests_on_both_backends!(
    an_update_measures_what_differs_and_a_query_measures_little,
    an_update_of_a_list_ten_times_as_long_costs_about_the_same,
    a_summary_takes_under_two_bytes_an_element,
);

const LEN: usize = 300_000;

/// A sum, with counts of the calls that it makes.
struct Counted {
    summary: Summary<u32, u64>,
    calls: Arc<[AtomicUsize; 2]>,
}

impl Counted {
    fn new(snapshot: &Snapshot<u32>) -> Self {
        let calls = Arc::<[AtomicUsize; 2]>::default();
        let (measures, combines) = (calls.clone(), calls.clone());
        let measure = move |&number: &u32| {
            measures[0].fetch_add(1, Relaxed);
            u64::from(number)
        };
        let combine = move |a: &u64, b: &u64| {
            combines[1].fetch_add(1, Relaxed);
            a + b
        };
        let summary = Summary::new(snapshot, 0, measure, combine);
        Self { summary, calls }
    }

    /// The calls of `measure`, and those of `combine`.
    fn during(&mut self, work: impl FnOnce(&mut Summary<u32, u64>)) -> [usize; 2] {
        self.calls.iter().for_each(|count| count.store(0, Relaxed));
        work(&mut self.summary);
        self.calls.each_ref().map(|count| count.load(Relaxed))
    }

    #[track_caller]
    fn assert_update_measures_at_most(&mut self, most: usize, list: &dyn ChunkList<u32>) {
        let [measures, _] = self.during(|summary| summary.update(&list.snapshot()));
        assert!(measures <= most, "{measures} calls of `measure`");
    }
}

fn numbers_up_to<B: Backend>(len: usize) -> B::List<u32> {
    Vec::from_iter(0..len as u32).into()
}

fn an_update_measures_what_differs_and_a_query_measures_little<B: Backend>() {
    let (list, mut rng) = (numbers_up_to::<B>(LEN), fastrand::Rng::with_seed(1));
    let list: &dyn ChunkList<u32> = &list;
    let mut counted = Counted::new(&list.snapshot());
    let mut total = counted.summary.total();
    for round in 0..rounds(1500) {
        let index = rng.usize(..list.len());
        let (added, removed) = match round % 6 {
            0 => (7, list.set(index, 7).ok()),
            1 => (7, list.insert(index, 7).ok().and(None)),
            2 => (0, list.remove_at(index)),
            3 => (7, list.insert(list.len(), 7).ok().and(None)),
            4 => (0, list.pop()),
            _ => (0, list.pop_front()),
        };
        total = total + added - u64::from(removed.unwrap_or(0));
        counted.assert_update_measures_at_most(2_100, list);
        assert_eq!(counted.summary.total(), total);
        assert_eq!(counted.during(|sum| sum.update(&list.snapshot())), [0, 0]);

        let target = rng.u64(..total);
        let [measures, _] = counted.during(|summary| {
            let (found, before) = summary.seek(|&sum| sum > target).unwrap();
            assert_eq!(before + summary.total_of(found..), total);
        });
        assert!(measures <= 400, "{measures} calls of `measure`");
    }
    for _ in 0..rounds(100) {
        let start = rng.usize(..LEN / 3);
        let cut = list.remove_range(start..start + LEN / 2);
        (list.insert_snapshot(rng.usize(..=list.len()), &cut)).unwrap();
        counted.assert_update_measures_at_most(8_000, list);
        assert_eq!(counted.summary.total(), total);
    }
}

fn an_update_of_a_list_ten_times_as_long_costs_about_the_same<B: Backend>() {
    let [short, long] = [LEN / 30, LEN / 3].map(|len| {
        let list = B::shared(32, 0..len as u32);
        let mut counted = Counted::new(&list.snapshot());
        list.remove_at(len / 2);
        counted.during(|summary| summary.update(&list.snapshot()))[1]
    });
    assert!(long <= short + 2 * 32, "{short} and {long} calls");
}

/// The snapshots differ in one page, which appears 65,536 times, and they share subtrees at every
/// level. That is few enough that a walk of every place would end, and fail the counts.
#[test]
fn a_node_that_appears_many_times_is_opened_once() {
    let list = Epoch::shared(50, [0; 200]);
    let mut common = list.snapshot();
    let mut sides = [1, 2].map(|number| {
        list.set(75, number).unwrap();
        list.snapshot()
    });
    for _ in 0..8 {
        let spread =
            |side: &Snapshot<u32>| side.concat(side).concat(&common).concat(side).concat(side);
        (sides, common) = (sides.each_ref().map(spread), spread(&common));
    }
    let mut counted = Counted::new(&sides[0]);
    let (usage, [_, combines]) =
        Usage::of_this_thread(|| counted.during(|summary| summary.update(&sides[1])));
    assert_eq!(counted.summary.total(), 2 << 16);
    assert!(combines <= 30_000, "{combines} calls of `combine`");
    // Opening an old node calls no closure, but it does take memory.
    assert!(usage.allocated <= 10 << 20, "{} bytes", usage.allocated);
}

#[test]
fn a_push_or_a_patch_measures_only_the_blocks_that_it_touches() {
    let list = Epoch::shared(1024, 0..5_000);
    let mut counted = Counted::new(&list.snapshot());
    list.set(100, 7).unwrap();
    counted.assert_update_measures_at_most(64, &*list);
    list.set(200, 7).unwrap();
    list.set(900, 7).unwrap();
    counted.assert_update_measures_at_most(128, &*list);
    list.push(7);
    counted.summary.update(&list.snapshot());
    for _ in 0..100 {
        list.push(7);
        counted.assert_update_measures_at_most(64, &*list);
    }
}

#[test]
fn find_all_is_lazy_and_skips_what_fails() {
    let snapshot: Snapshot<u32> = (0..50_000).map(|n| u32::from(n % 20_000 == 99)).collect();
    let mut counted = Counted::new(&snapshot);
    let first = |sum: &mut Summary<_, _>| assert_eq!(sum.find_all(|&n| n > 0).next(), Some(99));
    assert!(counted.during(first)[0] <= 64);
    let all = |sum: &mut Summary<_, _>| assert!(sum.find_all(|&n| n > 0).eq([99, 20_099, 40_099]));
    assert!(counted.during(all)[0] <= 3 * 64);
}

fn a_summary_takes_under_two_bytes_an_element<B: Backend>() {
    for chunk_size in [1, 30, 100, 1024] {
        assert_small_through_edits(&*B::shared(chunk_size, []), 7_u64);
    }
    // These have a destructor, so a `CoarseList` keeps them in short pages.
    assert_small_through_edits(&*B::shared(1024, []), Arc::new(7));
}

/// The list is too short for other threads to help, so this one allocates all.
fn assert_small_through_edits<T: Element>(list: &dyn ChunkList<T>, element: T) {
    list.append(vec![element.clone(); 1_600]);
    let pairs = |a: &(u64, u64), b: &(u64, u64)| (a.0 + b.0, a.1 + b.1);
    let mut rng = fastrand::Rng::with_seed(1);
    for phase in ["pushes", "insertions", "removals", "removals", "removals"] {
        let edit = |_| {
            for _ in 0..8 {
                match phase {
                    "pushes" => drop(list.push(element.clone())),
                    "insertions" => drop(list.insert(rng.usize(..list.len()), element.clone())),
                    _ => drop(list.remove_at(rng.usize(..list.len()))),
                }
            }
            list.snapshot()
        };
        // They are made first, so that the bytes counted are the summary's alone.
        let snapshots: Vec<_> = (0..100).map(edit).collect();
        let (usage, _summary) = Usage::of_this_thread(|| {
            let mut summary = Summary::new(&snapshots[0], (0, 0), |_| (1, 2), pairs);
            (snapshots.iter()).for_each(|snapshot| summary.update(snapshot));
            summary
        });
        let (bytes, len) = (usage.kept, list.len());
        let case = format!("{len} in chunks of {}, after {phase}", list.chunk_size());
        assert!(bytes < 2 * len, "{bytes} bytes for {case}");
    }
}
