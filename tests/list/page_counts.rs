//! Edits leave few pages.

use chunk_list::prelude::*;

use crate::common::backend::{Backend, Coarse, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::probe::Tracker;

tests_on_both_backends!(
    small_cuts_and_pastes_leave_few_pages,
    small_joins_leave_few_pages,
    removals_between_snapshots_leave_few_pages,
    one_reclaim_is_enough,
    a_restore_leaves_short_pages_as_they_are,
);

fn pages<T: Clone + Send + Sync + 'static>(list: &dyn ChunkList<T>) -> usize {
    list.snapshot().slices().count()
}

fn move_about(list: &dyn ChunkList<u8>, moves: usize) {
    let (mut rng, mut vec) = (fastrand::Rng::with_seed(1), list.to_vec());
    for _ in 0..moves {
        let len = rng.usize(1..=200);
        let (from, to) = (rng.usize(..vec.len() - len), rng.usize(..vec.len() - len));
        (list.insert_snapshot(to, &list.remove_range(from..from + len))).unwrap();
        match from < to {
            true => vec[from..to + len].rotate_left(len),
            false => vec[to..from + len].rotate_right(len),
        }
    }
    assert!(list.to_vec() == vec);
}

fn small_cuts_and_pastes_leave_few_pages<B: Backend>() {
    let list = B::shared(1000, (0..20_000).map(|n| n as u8));
    move_about(&*list, rounds(10_000));
    assert!(pages(&*list) <= 80, "{} pages", pages(&*list));
}

fn small_joins_leave_few_pages<B: Backend>() {
    let (list, two) = (B::shared(1000, []), Snapshot::from([1_u8, 2]));
    for _ in 0..rounds(20_000) {
        list.insert_snapshot(list.len() / 2, &two).unwrap();
    }
    assert!(pages(&*list) <= list.len() / 200, "{} pages", pages(&*list));
}

/// Each page's neighbours are shared whenever it shrinks, so that an edit in place cannot merge them.
fn removals_between_snapshots_leave_few_pages<B: Backend>() {
    let list = B::shared(1000, (0..63 * 100).map(Box::new));
    for kept in 1..=100 {
        let _held = list.snapshot();
        list.splice(kept..kept + 62, Vec::new()).unwrap();
    }
    assert!(list.iter().map(|n| *n).eq((0..100).map(|n| 63 * n)));
    let is_patched = B::LOCK_FREE_READS;
    assert!(is_patched || pages(&*list) <= 16, "{} pages", pages(&*list));
}

fn one_reclaim_is_enough<B: Backend>() {
    let list = B::shared(1000, (0..20_000).map(|n| n as u8));
    move_about(&*list, 300);
    list.reclaim();
    assert_eq!(pages(&*list), list.chunk_count());
}

fn a_restore_leaves_short_pages_as_they_are<B: Backend>() {
    let tracker = Tracker::new();
    let origin = CoarseList::from(tracker.probes(0..126));
    for range in [68..126, 5..63] {
        let _held = origin.snapshot();
        origin.splice(range, Vec::new()).unwrap();
    }
    let (short, list) = (origin.snapshot(), B::shared(1000, []));
    assert_eq!(short.slices().count(), 2);
    let adopt = || (list.restore(&short), B::of_snapshot(short.clone()));
    assert_eq!(tracker.clones_during(adopt), 0);
    assert!(list.snapshot().ptr_eq(&short));
}

#[test]
fn long_pages_do_not_let_short_ones_pile_up() {
    let tracker = Tracker::new();
    let list = Coarse::shared(usize::MAX, tracker.probes(0..63 * 400));
    for page in (100..400).rev() {
        let _held = list.snapshot();
        list.splice(63 * page + 1..63 * (page + 1), Vec::new())
            .unwrap();
    }
    let clones = tracker.clones_during(|| list.snapshot().slice(63 * 100..));
    assert!(clones <= 64, "{clones} clones");
}
