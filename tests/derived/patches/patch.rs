//! A patch turns one snapshot into another, and costs what differs.

use chunk_list::prelude::*;
use chunk_list::{Conflict, Patch, WrongLength};

use super::{repeated, splice_at_random};
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::probe::{Call, Probe, Tracker};
use crate::common::{checked_layout, numbers};

tests_on_both_backends!(
    every_way_of_applying_gives_the_newer_snapshot,
    only_the_new_elements_are_cloned,
    the_result_keeps_the_settings_and_is_sorted_only_if_it_is,
    a_panic_while_a_patch_is_made_or_applied_leaks_nothing,
);

fn every_way_of_applying_gives_the_newer_snapshot<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (chunk_size, len, edits) in [(2, 6, (4, 2)), (16, 300, (30, 3)), (1000, 4000, (4, 1500))] {
        let mut fresh = len..u32::MAX;
        for _ in 0..rounds(40_000 / (400 + len as usize)) {
            let list = B::shared(chunk_size, 0..len);
            splice_at_random(&*list, (3, 2), &mut fresh, &mut rng);
            let old = list.snapshot();
            splice_at_random(&*list, edits, &mut fresh, &mut rng);
            check(&old, &list.snapshot());
        }
    }
}

fn check(old: &Snapshot<u32>, new: &Snapshot<u32>) {
    let (patch, expected) = (old.patch_to(new), new.to_vec());
    assert_eq!(patch.changes(), old.diff(new));

    let applied = patch.apply(old).unwrap();
    assert_eq!(applied.ptr_eq(old), patch.changes().is_empty());
    assert_eq!(applied.to_vec(), expected);
    checked_layout(&CoarseList::from(applied));

    let mut replica = old.to_vec();
    for (change, elements) in patch.edits() {
        let start = change.new.start;
        replica.splice(start..start + change.old.len(), elements.to_vec());
    }
    assert_eq!(replica, expected);

    let mut doubled = Vec::from_iter(old.iter().map(|n| 2 * n));
    let doubling = patch.clone().map(|n| 2 * n);
    doubling.apply_to_vec(&mut doubled).unwrap();
    assert!(doubled.iter().map(|n| n / 2).eq(expected.iter().copied()));

    let mut changes = patch.changes().iter().peekable();
    for (index, element) in old.iter().enumerate() {
        while changes.next_if(|change| change.old.end <= index).is_some() {}
        match changes.peek().filter(|change| change.old.contains(&index)) {
            Some(change) => assert_eq!(patch.map_index(index), Err(change.new.start)),
            None => assert_eq!(expected[patch.map_index(index).unwrap()], *element),
        }
    }
    for index in [old.len(), old.len() + 1, usize::MAX] {
        assert_eq!(patch.map_index(index), Err(new.len()));
    }
}

fn only_the_new_elements_are_cloned<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(1000, tracker.probes(0..10_000));
    let (old, mut vec) = (list.snapshot(), list.to_vec());
    for index in [100, 3100, 6100, 9100] {
        list.insert(index, tracker.probe(20_000)).unwrap();
    }
    let new = list.snapshot();

    assert_eq!(tracker.clones_during(|| old.patch_to(&new)), 4);
    let patch = old.patch_to(&new);
    assert_eq!(tracker.clones_during(|| patch.apply_to_vec(&mut vec)), 4);
    assert!(new.iter().eq(&vec));

    // As many as the list's own edits take, which may copy a short page or split a full one.
    let fork = B::of_snapshot(old.clone());
    let by_edits = tracker.clones_during(|| {
        for (change, elements) in patch.edits() {
            fork.insert(change.new.start, elements[0].clone()).unwrap();
        }
    });
    assert!(tracker.clones_during(|| patch.apply(&old)) <= by_edits);
    let applied = patch.apply(&old).unwrap();
    assert!(tracker.comparisons_during(|| old.diff(&applied)) < 5000);
    assert!(applied == new);
}

fn the_result_keeps_the_settings_and_is_sorted_only_if_it_is<B: Backend>() {
    let list = B::shared(7, (0..3000).map(|n| 2 * n));
    list.sort();
    list.set_indexed(true);
    let old = list.snapshot();
    for (removed, element, is_sorted) in [(5..6, 11, true), (5..6, 99, false), (5..2000, 11, true)]
    {
        let mut new = old.to_vec();
        new.splice(removed, [element]);
        let applied = B::of_snapshot(old.patch_to(&new.into()).apply(&old).unwrap());
        assert_eq!(applied.is_known_sorted(), is_sorted);
        assert_eq!((applied.chunk_size(), applied.is_indexed()), (7, true));
        assert_eq!(applied.index_of(&element), Some(5));
    }
}

fn a_panic_while_a_patch_is_made_or_applied_leaks_nothing<B: Backend>() {
    let tracker = Tracker::new();
    let kinds: [fn(Call) -> bool; 2] = [|call| call == Call::Drop, |call| call != Call::Drop];
    for counts in kinds {
        for nth in std::iter::successors(Some(0), |nth| Some(nth + 1 + nth / 3)) {
            let list = B::shared(100, tracker.probes((0..300).map(|n| 2 * n)));
            list.sort();
            let old = list.snapshot();
            list.splice(5..7, tracker.probes([11])).unwrap();
            drop(list.remove_range(110..250));
            list.push(tracker.probe(999));
            let new = list.snapshot();
            let applied = tracker.with_panic_at(nth, counts, || {
                let patch = old.patch_to(&new);
                patch.apply(&old).is_ok_and(|applied| applied == new)
            });
            assert_ne!(applied, Some(false));
            assert!(
                numbers(&CoarseList::from(old))
                    .into_iter()
                    .eq((0..300).map(|n| 2 * n))
            );
            drop((list, new));
            tracker.assert_all_dropped_once();
            if applied.is_some() {
                break;
            }
        }
    }
}

#[test]
fn a_wrong_length_is_named_and_changes_nothing() {
    let old = Snapshot::from(vec![1_u32, 2, 3]);
    for patch in [old.patch_to(&old), old.patch_to(&Snapshot::default())] {
        let mut vec = vec![1, 2, 3, 4];
        let error = patch.apply_to_vec(&mut vec).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the patch is for a list of length 3, but this one has length 4"
        );
        assert_eq!(vec, [1, 2, 3, 4]);
        assert_eq!(patch.apply(&vec.into()), Err(error));
    }
}

#[test]
fn a_panic_leaves_a_vec_wholly_old_or_wholly_new() {
    let tracker = Tracker::new();
    let numbers_of = |vec: &[Probe]| numbers(&CoarseList::from(vec.to_vec()));
    let old = Vec::from_iter(0..8);
    // The first is made in place, and the second in a new buffer.
    for new in [
        vec![0, 9, 2, 3, 4, 10, 11, 7],
        vec![9, 10, 1, 3, 5, 11, 6, 7],
    ] {
        let [from, to] = [&old, &new].map(|side| Snapshot::from(tracker.probes(side.clone())));
        let patch = from.patch_to(&to);
        type Counts = fn(Call) -> bool;
        let cases: [(Counts, _); 2] = [
            (|call| call == Call::Clone, &old),
            (|call| call == Call::Drop, &new),
        ];
        for (counts, expected) in cases {
            for nth in 0..3 {
                let mut vec = from.to_vec();
                let ended = tracker.with_panic_at(nth, counts, || patch.apply_to_vec(&mut vec));
                assert_eq!((ended, &numbers_of(&vec)), (None, expected));
            }
        }
    }
    tracker.assert_all_dropped_once();
}

#[test]
fn a_patch_applies_to_a_list_as_long_as_any_can_be() {
    let longest = isize::MAX as usize - 1;
    let old = repeated(longest);
    let list = CoarseList::from(old.clone());
    list.pop();
    list.insert(3, 7777).unwrap();
    let (new, short) = (list.snapshot(), old.slice(..5));

    let applied = old.patch_to(&new).apply(&old).unwrap();
    assert_eq!((applied.len(), applied[3], applied[4]), (longest, 7777, 3));
    assert_eq!(applied.last(), new.last());
    assert_eq!(old.patch_to(&short).apply(&old), Ok(short));
}

const _: () = {
    const fn is_shareable<V: std::fmt::Debug + Send + Sync>() {}
    const fn is_error<E: std::error::Error + Send + Sync>() {}
    is_shareable::<Patch<String>>();
    is_error::<WrongLength>();
    is_error::<Conflict>();
};
