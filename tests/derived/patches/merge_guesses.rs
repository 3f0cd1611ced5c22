//! `merge_changes` sees only values. These tests know what each side really did.

use std::collections::BTreeSet;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::probe::Tracker;

tests_on_both_backends!(
    no_list_is_invented,
    survivors_are_there_once,
    overwrites_never_conflict_falsely,
    sets_among_equal_values_stay_in_place,
    removals_far_apart_in_a_blank_list_both_apply,
    the_search_for_moves_is_bounded,
);

fn no_list_is_invented<B: Backend>() {
    let letters = |text: &str| Vec::from_iter(text.chars().map(u32::from));
    for (base, ours, theirs, expected) in [
        ("0000", "0900", "1002", Ok("1902")),
        // The docs admit this guess: it may be the first zero that was removed.
        ("000", "090", "00", Ok("09")),
        ("aqVtV", "aqV", "AqV", Ok("AqV")),
        ("aVtV", "aV", "AV", Ok("AV")),
        ("a00", "a0", "A0", Ok("A0")),
        ("abcd", "abd", "acbd", Err(2..3)),
        ("abc", "bca", "bca", Err(0..1)),
        ("abcde", "bcde", "bcdea", Err(0..1)),
        ("abcde", "bcdae", "bcdea", Err(0..1)),
        // A move still merges with changes to other elements.
        ("abcde", "abde", "bcdea", Ok("bdea")),
        ("abcde", "abXde", "bcdea", Ok("bXdea")),
    ] {
        for (ours, theirs) in [(ours, theirs), (theirs, ours)] {
            let list = B::shared(2, letters(ours));
            let merged = list.merge_changes(&letters(base).into(), &letters(theirs).into());
            let merged =
                (merged.map(|()| list.to_vec())).map_err(|conflict| conflict.ranges().to_vec());
            let expected = expected.clone().map(letters).map_err(|range| vec![range]);
            assert_eq!(merged, expected, "{ours} and {theirs}");
        }
    }
}

/// Lets `edit` change a list and a fork of `base`, which are sides 0 and 1, and merges them.
fn merged<B: Backend>(
    base: &Snapshot<u32>,
    edit: &mut dyn FnMut(usize, &dyn ChunkList<u32>),
) -> Option<Vec<u32>> {
    let [list, fork] = [(); 2].map(|()| B::of_snapshot(base.clone()));
    edit(0, &list);
    edit(1, &fork);
    let list: &dyn ChunkList<u32> = &list;
    (list.merge_changes(base, &fork.snapshot()).ok()).map(|()| list.to_vec())
}

fn survivors_are_there_once<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(6);
    for (len, most, cases) in [(8, 2, 3000), (60, 5, 500), (3000, 10, 20)] {
        let (base, mut successes) = (Snapshot::from_iter(0..len), 0);
        for case in 0..rounds(cases) {
            let mut survivors = BTreeSet::from_iter(0..len);
            let merged = merged::<B>(&base, &mut |_, list| {
                for _ in 0..rng.usize(1..=most) {
                    let [from, to] = [(); 2].map(|()| rng.usize(..list.len()));
                    match rng.bool() {
                        true => list.move_index(from, to).unwrap(),
                        false => drop(survivors.remove(&list.remove_at(from).unwrap())),
                    }
                }
            });
            if let Some(mut merged) = merged {
                merged.sort();
                assert_eq!(merged, Vec::from_iter(survivors), "case {case} of {len}");
                successes += 1;
            }
        }
        assert!(successes > rounds(cases) / 2, "{successes} of {len} merged");
    }
}

/// Each side sets its `cells` of `base` to `value(index)`. Says whether the merge has exactly those
/// sets, or gives `None` for a conflict.
fn merges_sets<B: Backend>(
    base: &[u32],
    cells: [&[usize]; 2],
    value: &dyn Fn(usize) -> u32,
) -> Option<bool> {
    let mut expected = base.to_vec();
    let merged = merged::<B>(&base.to_vec().into(), &mut |side, list| {
        for &index in cells[side] {
            expected[index] = value(index);
            list.set(index, value(index)).unwrap();
        }
    });
    merged.map(|merged| merged == expected)
}

fn shuffled_cells(len: usize, rng: &mut fastrand::Rng) -> Vec<usize> {
    let mut cells = Vec::from_iter(0..len);
    rng.shuffle(&mut cells);
    cells
}

fn overwrites_never_conflict_falsely<B: Backend>() {
    let merges = |len: usize, cells: [&[usize]; 2]| {
        let base = Vec::from_iter(0..len as u32);
        merges_sets::<B>(&base, cells, &|index| (len + index) as u32) == Some(true)
    };
    assert!(merges(87, [&[33], &Vec::from_iter((0..33).chain(34..87))]));
    let mut rng = fastrand::Rng::with_seed(7);
    for case in 0..rounds(100) {
        let cells = shuffled_cells(rng.usize(30..[200, 1500][case % 2]), &mut rng);
        // Shares close to all are the hard ones.
        let spared = cells.len() >> rng.usize(..8);
        let mut sides = [&cells[spared..], &cells[..rng.usize(..=spared)]];
        rng.shuffle(&mut sides);
        assert!(merges(cells.len(), sides), "case {case}");
    }
}

fn sets_among_equal_values_stay_in_place<B: Backend>() {
    let (mut rng, cases) = (fastrand::Rng::with_seed(8), rounds(300));
    let (mut wrong, mut refused) = (0, 0);
    for case in 0..cases {
        let cells = shuffled_cells(1000, &mut rng);
        for count in [5, 100] {
            let sides = [&cells[..count], &cells[count..2 * count]];
            let merged = merges_sets::<B>(&[0; 1000], sides, &|index| 1 + index as u32 % 9);
            assert_eq!(merged, Some(true), "case {case} of {count}");
        }

        let bits = Vec::from_iter((0..1000).map(|_| rng.u32(..2)));
        let merged = merges_sets::<B>(&bits, [&cells[..20], &cells[20..40]], &|index| {
            bits[index] ^ 1
        });
        wrong += usize::from(merged == Some(false));
        refused += usize::from(merged.is_none());
    }
    assert!(wrong <= cases / 50, "{wrong} of {cases} are wrong");
    assert!(refused <= cases / 20, "{refused} of {cases} are refused");
}

fn removals_far_apart_in_a_blank_list_both_apply<B: Backend>() {
    let merged = merged::<B>(&vec![0; 100_000].into(), &mut |side, list| {
        list.remove_at([10, 90_000][side]);
    });
    assert_eq!(merged.map(|merged| merged.len()), Some(99_998));
}

fn the_search_for_moves_is_bounded<B: Backend>() {
    const LEN: u32 = 4000;
    let tracker = Tracker::new();
    let base = Snapshot::from(tracker.probes(0..2 * LEN));
    let rest = base.slice(LEN as usize..);
    for (added, is_ok) in [(3, true), (LEN, false)] {
        let list = B::shared(1000, []);
        list.restore(&rest);
        let edited = rest.concat(&tracker.probes(2 * LEN..2 * LEN + added).into());
        let merge = || assert_eq!(list.merge_changes(&base, &edited).is_ok(), is_ok);
        let comparisons = tracker.comparisons_during(merge);
        assert!(comparisons < 100 * LEN as usize, "{comparisons}");
        assert_eq!(
            list.snapshot().len(),
            if is_ok { &edited } else { &rest }.len()
        );
    }
}
