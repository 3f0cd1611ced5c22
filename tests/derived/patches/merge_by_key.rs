//! `merge_by_key` gives the rows, the order and the conflicts of a plain merge of three maps.

use std::collections::{BTreeMap, BTreeSet};

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::checked_layout;
use crate::common::depth::rounds;

tests_on_both_backends!(
    each_rule_holds,
    it_agrees_with_a_merge_of_three_maps,
    repeated_keys_leave_a_whole_list,
    a_list_stays_sorted_only_if_it_is,
);

/// A row is a number. Its low byte is its value, and the rest is its key.
pub(super) fn id(row: &u32) -> u32 {
    row >> 8
}

/// A row in the base, in the list and in `edited`.
type Versions = [Option<u32>; 3];

/// Merges, and returns the conflicts in the order of their rows.
pub(super) fn merge(
    list: &dyn ChunkList<u32>,
    [base, edited]: [&Snapshot<u32>; 2],
    resolve: fn(Versions) -> Option<u32>,
) -> Vec<Versions> {
    let mut conflicts = Vec::new();
    list.merge_by_key(base, edited, id, |conflict| {
        let versions = [conflict.base, conflict.current, conflict.edited].map(|row| row.copied());
        conflicts.push(versions);
        resolve(versions)
    });
    conflicts.sort();
    conflicts
}

/// Gives each kind of answer, by the row's key.
pub(super) fn resolve_somehow([_, current, edited]: Versions) -> Option<u32> {
    let row = current.or(edited).unwrap();
    [current, edited, None, Some(row | 0xff)][id(&row) as usize % 4]
}

/// A letter is a key. A capital is an edit, and `!` marks a row that `resolve` gave.
fn rows(text: &str) -> Vec<u32> {
    let mut rows = Vec::new();
    for letter in text.chars() {
        match letter {
            '!' => *rows.last_mut().unwrap() |= 0xff,
            _ => rows.push(
                u32::from(letter.to_ascii_lowercase()) << 8 | u32::from(letter.is_uppercase()),
            ),
        }
    }
    rows
}

fn each_rule_holds<B: Backend>() {
    for (ours, theirs, expected) in [
        ("aBcdef", "abCdef", "aBCdef"),
        ("acdef", "abdef", "adef"),
        ("acdef", "acdef", "acdef"),
        // Conflicts, which leave the row where the list has it, if it does.
        ("aBcdef", "aBcdef", "ab!cdef"),
        ("acdef", "aBcdef", "ab!cdef"),
        ("acdeBf", "acdef", "acdeb!f"),
        ("xabcdef", "abcdefx", "x!abcdef"),
        // A move is not an edit.
        ("aBcdef", "acdebf", "acdeBf"),
        ("acdebf", "aBcdef", "acdeBf"),
        ("acdef", "acdebf", "acdef"),
        ("acdebf", "acdef", "acdef"),
        ("bcdaef", "bcdefa", "bcdefa"),
        // Both swap the same neighbours, and the two moves do not cancel out.
        ("acbdef", "acbdef", "acbdef"),
        ("xaCbdef", "acBdefy", "xaCBdefy"),
        // The one row that a diff can match is the one that moved.
        ("abxcdef", "fABCDE", "fABxCDE"),
        ("fABCDE", "abxcdef", "fABxCDE"),
        // New rows go before the next row that stayed on both sides.
        ("abxcdef", "abyzcdef", "abxyzcdef"),
        ("abxef", "abycdef", "abxyef"),
        ("abdefc", "abycdef", "abydefc"),
        ("abcdx", "abcdyef", "abcdxy"),
        ("", "xaBy", "xb!y"),
    ] {
        let list = B::shared(2, rows(ours));
        let sides = [&rows("abcdef").into(), &rows(theirs).into()];
        let conflicts = merge(&*list, sides, |[_, a, b]| a.or(b).map(|row| row | 0xff));
        assert_eq!(list.to_vec(), rows(expected), "{ours} and {theirs}");
        assert_eq!(conflicts.len(), expected.matches('!').count());
    }
    // A row that `resolve` removes still marks its place.
    let list = B::shared(2, rows("aBxc"));
    merge(&*list, [&rows("abc").into(), &rows("ayBc").into()], |_| {
        None
    });
    assert_eq!(list.to_vec(), rows("ayxc"));
}

/// The keys of the most rows that `side` has in the order of `base`, and the earliest such.
fn unmoved(base: &[u32], side: &[u32]) -> BTreeSet<u32> {
    let places = BTreeMap::from_iter(side.iter().map(id).zip(0..));
    let common = Vec::from_iter(base.iter().filter_map(|row| places.get_key_value(&id(row))));
    // The longest chain from each row on, and the greatest place at which one of each length starts.
    let (mut lens, mut starts) = (vec![0; common.len()], Vec::<i32>::new());
    for (number, &(_, &place)) in common.iter().enumerate().rev() {
        let shorter = starts.partition_point(|&start| start > place);
        starts.splice(shorter..starts.len().min(shorter + 1), [place]);
        lens[number] = shorter + 1;
    }
    let (mut keys, mut last) = (BTreeSet::new(), -1);
    for ((&key, &place), len) in common.into_iter().zip(lens) {
        if keys.len() + len == starts.len() && place > last {
            keys.insert(key);
            last = place;
        }
    }
    keys
}

/// The merged rows and the conflicts, by the documented rules and with no diff.
pub(super) fn plain_merge(sides: [&[u32]; 3]) -> (Vec<u32>, Vec<Versions>) {
    let [base, current, edited] = sides;
    let maps = sides.map(|rows| BTreeMap::from_iter(rows.iter().map(|row| (id(row), *row))));
    let (mut values, mut conflicts) = (BTreeMap::new(), Vec::new());
    for key in BTreeSet::from_iter(maps.iter().flat_map(BTreeMap::keys)) {
        let versions = maps.each_ref().map(|map| map.get(key).copied());
        let value = match versions {
            [base, current, edited] if edited == base => current,
            [base, current, edited] if current == base => edited,
            [_, None, None] => None,
            _ => {
                conflicts.push(versions);
                resolve_somehow(versions)
            }
        };
        values.insert(*key, value);
    }

    let [ours, theirs] = [current, edited].map(|side| unmoved(base, side));
    let (mut before, mut waiting, mut placed) = (BTreeMap::new(), Vec::new(), BTreeSet::new());
    for key in edited.iter().map(id) {
        let is_moved = maps[0].contains_key(&key) && !theirs.contains(&key);
        if ours.contains(&key) && theirs.contains(&key) {
            before.insert(key, std::mem::take(&mut waiting));
        } else if is_moved || !maps[1].contains_key(&key) {
            waiting.push(key);
            placed.insert(key);
        }
    }
    let mut order = Vec::new();
    for key in current.iter().map(id).filter(|key| !placed.contains(key)) {
        order.extend(before.remove(&key).into_iter().flatten().chain([key]));
    }
    order.extend(waiting);
    conflicts.sort();
    (
        order.iter().filter_map(|key| values[key]).collect(),
        conflicts,
    )
}

/// Makes up to `most` edits of every kind. New keys are `fresh`, which both sides draw from.
pub(super) fn edit_at_random(
    list: &dyn ChunkList<u32>,
    most: usize,
    mut fresh: std::ops::Range<u32>,
    rng: &mut fastrand::Rng,
) {
    let kinds = rng.usize(3..=8);
    for _ in 0..rng.usize(..=most) {
        let len = list.len();
        let [a, b] = [(); 2].map(|()| rng.usize(..len.max(1)));
        match rng.usize(..kinds) {
            0 => list
                .insert(rng.usize(..=len), fresh.nth(rng.usize(..2)).unwrap() << 8)
                .unwrap(),
            1 => drop(list.remove_at(a)),
            2 => drop(list.update(a, |row| row ^ 1)),
            3 => drop(list.move_index(a, b)),
            4 => drop(list.swap(a, a + 1)),
            5 => {
                let block = list.remove_range(a.min(b)..a.max(b));
                list.insert_snapshot(rng.usize(..=list.len()), &block)
                    .unwrap();
            }
            // Changes so dense that a diff names rows that are as they were.
            kind => {
                let (range, mut rows) = (a.min(b)..a.max(b), list.to_vec());
                match kind {
                    6 => rows[range]
                        .iter_mut()
                        .for_each(|row| *row ^= rng.u32(..30).min(2)),
                    _ => rng.shuffle(&mut rows[range]),
                }
                list.restore(&rows.into());
            }
        }
    }
}

fn it_agrees_with_a_merge_of_three_maps<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (chunk_size, len, most, cases) in [(2, 8, 4, 2000), (16, 300, 10, 100), (1000, 3000, 6, 10)]
    {
        for case in 0..rounds(cases) {
            let [list, fork] =
                [(); 2].map(|()| B::shared(chunk_size, (0..len).map(|key| key << 8)));
            // In every other case, the base shares nothing with the list.
            let base = [&list, &fork][case % 2].snapshot();
            fork.restore(&base);
            edit_at_random(&*list, most, len..u32::MAX, &mut rng);
            edit_at_random(&*fork, most, len..u32::MAX, &mut rng);
            let (before, edited) = (list.snapshot(), fork.snapshot());
            let expected = plain_merge([&base.to_vec(), &before.to_vec(), &edited.to_vec()]);

            let conflicts = merge(&*list, [&base, &edited], resolve_somehow);
            assert_eq!((list.to_vec(), conflicts), expected, "case {case} of {len}");
            assert_eq!(list.snapshot().ptr_eq(&before), list.snapshot() == before);
            checked_layout(&*list);

            // Where one side has changed nothing, the result is the other.
            list.restore(&base);
            assert!(merge(&*list, [&base, &edited], resolve_somehow).is_empty());
            assert_eq!(list.snapshot(), edited);
            // Where both have done the same, only a row that both added can end up elsewhere.
            let before = list.snapshot();
            let conflicts = merge(&*list, [&base, &edited], |[_, current, _]| current);
            let both_added = conflicts.iter().any(|[base, ..]| base.is_none());
            assert!(
                both_added || list.snapshot().ptr_eq(&before),
                "case {case} of {len}"
            );
        }
    }
}

fn repeated_keys_leave_a_whole_list<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..rounds(1000) {
        let mut side =
            || Vec::from_iter((0..rng.usize(..12)).map(|_| rng.u32(..4) << 8 | rng.u32(..2)));
        let (base, current, edited) = (side(), side(), side());
        let list = B::shared(3, current.clone());
        merge(
            &*list,
            [&base.into(), &edited.clone().into()],
            |[_, a, b]| b.or(a),
        );
        checked_layout(&*list);
        let count = |rows: &[u32], row| rows.iter().filter(|&&other| other == row).count();
        let merged = list.to_vec();
        for &row in &merged {
            assert!(count(&merged, row) <= count(&current, row) + count(&edited, row));
        }
    }
}

fn a_list_stays_sorted_only_if_it_is<B: Backend>() {
    for (ours, theirs, expected) in [
        ("bdef", "bdfg", "bdefg"),
        ("bdf", "bDf", "bDf"),
        // The list is out of order after the first of two edits.
        ("bf", "gdh", "gh"),
        ("bdfh", "bdfg", "bdfhg"),
        ("bdf", "dfb", "dfb"),
    ] {
        let list = B::shared(2, rows(ours));
        list.sort();
        merge(&*list, [&rows("bdf").into(), &rows(theirs).into()], |_| {
            None
        });
        assert_eq!(list.to_vec(), rows(expected));
        assert_eq!(
            list.is_known_sorted(),
            rows(expected).is_sorted(),
            "{expected}"
        );
    }
}
