//! `merge_changes` gives what a plain three-way merge does, or changes nothing.

use std::ops::Range;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Wake, Waker};

use chunk_list::prelude::*;

use super::{repeated, splice_at_random};
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::probe::{Call, Tracker};
use crate::common::{assert_panics_with, checked_layout, numbers};

tests_on_both_backends!(
    each_rule_holds,
    it_agrees_with_a_plain_merge,
    only_a_change_wakes_followers,
    a_panic_changes_nothing,
    a_panic_in_drop_comes_after_the_merge,
    a_list_stays_sorted_only_if_it_is,
    changes_may_be_longer_than_memory,
);

/// The merged list, or the ranges of the conflict.
type Outcome = Result<Vec<u32>, Vec<Range<usize>>>;

fn merge(list: &dyn ChunkList<u32>, base: &Snapshot<u32>, edited: &Snapshot<u32>) -> Outcome {
    let before = list.snapshot();
    let merged = list.merge_changes(base, edited);
    let after = list.snapshot();
    assert_eq!(after.ptr_eq(&before), after == before);
    assert!(merged.is_ok() || after == before);
    checked_layout(list);
    (merged.map(|()| after.to_vec())).map_err(|conflict| conflict.ranges().to_vec())
}

#[allow(clippy::single_range_in_vec_init, reason = "they are lists of ranges")]
fn each_rule_holds<B: Backend>() {
    let letters = |text: &str| Vec::from_iter(text.chars().map(u32::from));
    for (ours, theirs, expected) in [
        ("aBcdef", "abCdef", Ok("aBCdef")),
        ("abXcdef", "abYcdef", Ok("abXYcdef")),
        ("abcdefX", "abcdefX", Ok("abcdefXX")),
        ("aef", "abf", Ok("af")),
        ("aef", "abdef", Ok("aef")),
        ("aef", "aXbcdYef", Ok("aXYef")),
        ("abXcdef", "abCdef", Ok("abXCdef")),
        ("abCdef", "abXcYdef", Ok("abXCYdef")),
        ("", "", Ok("")),
        ("aBcdef", "aBcdef", Err(vec![1..2])),
        ("aBcdef", "adef", Err(vec![1..3])),
        ("aef", "abXcdef", Err(vec![1..4])),
        ("abcXdef", "abYef", Err(vec![2..4])),
        ("AbcdeF", "XbCdeY", Err(vec![0..1, 5..6])),
        ("aBcDef", "aXf", Err(vec![1..5])),
    ] {
        let (list, base) = (B::shared(2, letters(ours)), letters("abcdef").into());
        let merged = merge(&*list, &base, &letters(theirs).into());
        assert_eq!(merged, expected.map(letters), "{ours} and {theirs}");
    }
    let list = B::shared(2, letters("AbcdeF"));
    let conflict = list.merge_changes(&letters("abcdef").into(), &Snapshot::default());
    let message = "the changes conflict at indices 0..6 of the base";
    assert_eq!(conflict.unwrap_err().to_string(), message);
}

/// The stretches of `0..len` that `side` lacks, each with what it has there instead.
fn plain_changes(len: u32, side: &[u32]) -> Vec<(Range<usize>, Vec<u32>)> {
    let (mut changes, mut start, mut added) = (Vec::new(), 0, Vec::new());
    for &number in side.iter().chain(&[len]) {
        if number > len {
            added.push(number);
            continue;
        }
        if start < number || !added.is_empty() {
            changes.push((start as usize..number as usize, std::mem::take(&mut added)));
        }
        start = number + 1;
    }
    changes
}

/// For a base of `0..len`, to which both sides add only greater numbers.
fn plain_merge(len: u32, ours: &[u32], theirs: &[u32]) -> Outcome {
    let [ours, theirs] = [ours, theirs].map(|side| plain_changes(len, side));
    let mut clashes = Vec::new();
    for (a, a_added) in &ours {
        for (b, b_added) in &theirs {
            if a.start < b.end && b.start < a.end && a_added.len() + b_added.len() > 0 {
                clashes.push(a.start.min(b.start)..a.end.max(b.end));
            }
        }
    }
    clashes.sort_by_key(|clash| clash.start);
    clashes.dedup_by(|next, last| {
        let overlaps = next.start < last.end;
        last.end = last.end.max(if overlaps { next.end } else { 0 });
        overlaps
    });
    if !clashes.is_empty() {
        return Err(clashes);
    }
    let mut pieces = Vec::from_iter((0..len).map(|number| (number as usize, true, vec![number])));
    for (range, added) in ours.into_iter().chain(theirs) {
        pieces[range.clone()]
            .iter_mut()
            .for_each(|kept| kept.2.clear());
        pieces.push((range.start, !range.is_empty(), added));
    }
    pieces.sort_by_key(|&(index, is_element, _)| (index, is_element));
    Ok(pieces.into_iter().flat_map(|piece| piece.2).collect())
}

fn it_agrees_with_a_plain_merge<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (chunk_size, len, edits, cases) in [
        (2, 10, (3, 3), 1500),
        (16, 200, (12, 2), 200),
        (1000, 5000, (2, 1500), 40),
    ] {
        let mut conflicts = 0;
        for case in 0..rounds(cases) {
            let [list, fork] = [(); 2].map(|()| B::shared(chunk_size, 0..len));
            // In every other case, the base shares nothing with the list.
            let base = [&list, &fork][case % 2].snapshot();
            fork.restore(&base);
            let fresh = &mut (len + 1..u32::MAX);
            splice_at_random(&*list, edits, fresh, &mut rng);
            splice_at_random(&*fork, edits, fresh, &mut rng);
            let expected = plain_merge(len, &list.to_vec(), &fork.to_vec());
            conflicts += usize::from(expected.is_err());
            assert_eq!(merge(&*list, &base, &fork.snapshot()), expected, "{case}");
        }
        assert!(conflicts < rounds(cases) && (conflicts > 0 || len > 200));
    }
}

#[derive(Default)]
struct Wakes(AtomicUsize);

impl Wake for Wakes {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, Relaxed);
    }
}

/// How often `write` wakes a follower.
pub(super) fn wakes_by(list: &dyn ChunkList<u32>, write: &mut dyn FnMut()) -> usize {
    let (wakes, mut wait) = (Arc::new(Wakes::default()), list.changed(&list.snapshot()));
    let waker = Waker::from(Arc::clone(&wakes));
    let poll = Pin::new(&mut wait).poll(&mut Context::from_waker(&waker));
    assert!(poll.is_pending());
    write();
    wakes.0.load(Relaxed)
}

fn only_a_change_wakes_followers<B: Backend>() {
    let list = B::shared(2, 0..6);
    let base = list.snapshot();
    list.remove_at(2);
    for (edited, is_ok, wakes) in [
        (vec![0, 1, 2, 3, 4, 5], true, 0),
        (vec![0, 1, 3, 4, 5], true, 0),
        (vec![9, 1, 8, 3, 4, 5], false, 0),
        (vec![9, 1, 2, 3, 4, 8], true, 1),
    ] {
        let edited = Snapshot::from(edited);
        let merge = &mut || assert_eq!(merge(&*list, &base, &edited).is_ok(), is_ok);
        assert_eq!(wakes_by(&*list, merge), wakes, "{edited:?}");
    }
}

fn a_panic_changes_nothing<B: Backend>() {
    let tracker = Tracker::new();
    for (len, removed, stride) in [(12, 6..8, 1), (1100, 6..1090, 97)] {
        let list = B::shared(4, tracker.probes((0..len).map(|n| 10 * n)));
        list.sort();
        list.set_indexed(len < 100);
        let base = list.snapshot();
        let fork = B::of_snapshot(base.clone());
        fork.remove_range(removed);
        fork.set(4, tracker.probe(41)).unwrap();
        fork.insert(1, tracker.probe(5)).unwrap();
        list.remove_at(2);
        let (edited, before) = (fork.snapshot(), list.snapshot());

        for nth in (0..).step_by(stride) {
            let merge = || list.merge_changes(&base, &edited);
            let ended = tracker.with_panic_at(nth, |call| call != Call::Drop, merge);
            if ended.is_some() {
                assert_eq!(numbers(&*list)[..6], [0, 5, 10, 30, 41, 50]);
                break;
            }
            assert!(list.snapshot().ptr_eq(&before), "call {nth}");
        }
    }
    tracker.assert_all_dropped_once();
}

fn a_panic_in_drop_comes_after_the_merge<B: Backend>() {
    let tracker = Tracker::new();
    let [base, edited] = [[1, 2, 3], [1, 9, 3]].map(|rows| Snapshot::from(tracker.probes(rows)));
    let list = B::shared(2, tracker.probes(1..5));
    let merge = || (list.merge_changes(&base, &edited), list.reclaim());
    assert_eq!(
        tracker.with_panic_at(0, |call| call == Call::Drop, merge),
        None
    );
    assert_eq!(numbers(&*list), [1, 9, 3, 4]);
}

fn a_list_stays_sorted_only_if_it_is<B: Backend>() {
    for (theirs, is_sorted) in [(16, true), (14, false)] {
        let list = B::shared(2, [10, 20]);
        list.sort();
        let base = list.snapshot();
        list.insert_sorted(15);
        let merged = merge(&*list, &base, &vec![10, theirs, 20].into());
        assert_eq!(merged, Ok(vec![10, 15, theirs, 20]));
        assert_eq!(list.is_known_sorted(), is_sorted);
    }

    // The list is out of order after the first of two edits.
    let list = B::shared(2, [10, 20, 30]);
    list.sort();
    let base = list.snapshot();
    list.remove_at(1);
    assert_eq!(merge(&*list, &base, &[35, 20, 40].into()), Ok(vec![35, 40]));
    assert!(list.is_known_sorted());

    // So many new elements are not read, and must be known to be in order.
    for (last, is_sorted) in [(5000, true), (1000, false)] {
        let [list, fork] =
            [vec![30, last], Vec::from_iter(35..2000)].map(|rows| B::shared(2, rows));
        list.sort();
        fork.sort();
        merge(&*list, &[30].into(), &fork.snapshot()).unwrap();
        assert_eq!(list.is_known_sorted(), is_sorted);
    }
}

fn changes_may_be_longer_than_memory<B: Backend>() {
    let huge = repeated(isize::MAX as usize / 3 * 2);
    let base: Snapshot<u32> = (5000..9000).collect();
    let (list, edited) = (B::of_snapshot(base.clone()), base.concat(&huge));
    list.pop_front();
    list.merge_changes(&base, &edited).unwrap();
    assert_eq!((list.len(), list.first()), (edited.len() - 1, Some(5001)));

    list.restore(&edited);
    assert_panics_with("capacity overflow", || list.merge_changes(&base, &edited));
    assert!(list.snapshot().ptr_eq(&edited));

    list.pop_front();
    list.merge_changes(&edited, &base).unwrap();
    assert_eq!(list.snapshot(), base.slice(1..));
}
