//! Bringing the edits of a fork back into a list that has changed too: by key, by position, and by a
//! plain merge of three vectors.

use std::collections::HashMap;
use std::mem;

use chunk_list::prelude::*;
use foldhash::fast::RandomState;

use super::grid::Row;
use crate::contenders::Backend;
use crate::harness::{Suite, rounds, timed};
use crate::input::{Element, K, M, Setup, values};

/// Takes out `removed` rows at an index of the base, which is 0 or 1, and puts in `row`.
#[derive(Clone, Copy)]
struct Edit {
    index: usize,
    removed: usize,
    row: Option<Row>,
}

impl Edit {
    fn overwrite(index: usize) -> Self {
        let mut row = Row::nth(index);
        row.key = !row.key;
        Self {
            row: Some(row),
            ..Self::remove(index)
        }
    }

    fn insert(index: usize) -> Self {
        Self {
            index,
            removed: 0,
            row: Some(Row::nth(M + index)),
        }
    }

    fn remove(index: usize) -> Self {
        Self {
            index,
            removed: 1,
            row: None,
        }
    }
}

/// What the list and its fork did to the base, each by ascending index. They never touch one row.
struct Sides {
    list: Vec<Edit>,
    fork: Vec<Edit>,
}

impl Sides {
    /// Each side overwrites, inserts and removes in turn, at scattered places.
    fn scattered(changes: usize) -> Self {
        let (mut rng, stretch) = (fastrand::Rng::with_seed(1), M / changes / 2);
        let [list, fork] = [0, 1].map(|side| {
            let edit = |number: usize| {
                // The margin keeps two edits from touching.
                let index = (2 * number + side) * stretch + rng.usize(..stretch - 2);
                [Edit::overwrite, Edit::insert, Edit::remove][number % 3](index)
            };
            (0..changes).map(edit).collect()
        });
        Self { list, fork }
    }

    /// The list only gains a last row, since `merge_changes` would refuse any other change.
    fn every_row() -> Self {
        Self {
            list: vec![Edit::insert(M)],
            fork: (0..M).map(Edit::overwrite).collect(),
        }
    }

    fn merged(&self) -> Vec<Row> {
        let mut both = [&self.list[..], &self.fork].concat();
        both.sort_by_key(|edit| edit.index);
        edited_vec(&both)
    }
}

fn edited_vec(edits: &[Edit]) -> Vec<Row> {
    let (mut rows, mut next) = (Vec::new(), 0);
    for edit in edits {
        rows.extend((next..edit.index).map(Row::nth).chain(edit.row));
        next = edit.index + edit.removed;
    }
    rows.extend((next..M).map(Row::nth));
    rows
}

fn edited_snapshot(list: &dyn ChunkList<Row>, edits: &[Edit]) -> Snapshot<Row> {
    for edit in edits.iter().rev() {
        assert!(match (edit.removed, edit.row) {
            (0, Some(row)) => list.insert(edit.index, row).is_ok(),
            (_, Some(row)) => list.set(edit.index, row).is_ok(),
            (_, None) => list.remove_at(edit.index).is_some(),
        });
    }
    list.snapshot()
}

fn by_id(rows: &[Row]) -> HashMap<u64, &Row, RandomState> {
    rows.iter().map(|row| (row.id, row)).collect()
}

/// Where both sides changed a row, the list wins. It does not look for rows that the fork moved.
fn plain_merge(base: &[Row], current: &[Row], edited: &[Row]) -> Vec<Row> {
    let [in_base, in_current, in_edited] = [base, current, edited].map(by_id);
    // The rows that the fork added, under the id of the next row that all three have.
    let (mut added_before, mut added) = (HashMap::<_, _, RandomState>::default(), Vec::new());
    for row in edited {
        if !in_base.contains_key(&row.id) {
            added.extend((!in_current.contains_key(&row.id)).then_some(*row));
        } else if !added.is_empty() && in_current.contains_key(&row.id) {
            added_before.insert(row.id, mem::take(&mut added));
        }
    }
    let mut merged = Vec::with_capacity(current.len().max(edited.len()) + current.len() / 50);
    for row in current {
        merged.extend(added_before.get(&row.id).into_iter().flatten());
        match in_base.get(&row.id) == Some(&row) {
            true => merged.extend(in_edited.get(&row.id).copied()),
            false => merged.push(*row),
        }
    }
    merged.append(&mut added);
    merged
}

fn of_vecs(suite: &mut Suite, case: &str, sides: &dyn Fn() -> Sides) {
    suite.bench(case, "Vec+3_hash_maps").time(|| {
        let sides = sides();
        let [base, current, edited] = [&[][..], &sides.list, &sides.fork].map(edited_vec);
        let expected = sides.merged();
        rounds(move || {
            let (time, merged) = timed(|| plain_merge(&base, &current, &edited));
            assert!(merged == expected, "the plain merge is wrong");
            time
        })
    });
}

fn of_list<L: Backend<Row>>(suite: &mut Suite, work: &str, sides: &dyn Fn() -> Sides) {
    type Merge<L> = fn(&L, &Snapshot<Row>, &Snapshot<Row>);
    let merges: [(_, Merge<L>); 2] = [
        ("by_key", |list, base, edited| {
            list.merge_by_key(base, edited, |row| row.id, |clash| clash.current.copied());
        }),
        ("by_position", |list, base, edited| {
            list.merge_changes(base, edited).expect("nothing clashes");
        }),
    ];
    for (name, merge) in merges {
        suite.bench(&case(name, work), L::NAME).time(|| {
            let (sides, list) = (sides(), L::from(values(M)));
            let base = list.snapshot();
            let edited = edited_snapshot(&L::from(base.clone()), &sides.fork);
            let current = edited_snapshot(&list, &sides.list);
            // A merge changes its list, so each round gets a new one that shares `current`'s pages.
            let round = move || {
                let list = L::from(current.clone());
                (timed(|| merge(&list, &base, &edited)).0, list)
            };
            let is_right = round().1.to_vec() == sides.merged();
            assert!(is_right, "{} merges wrongly {name}", L::NAME);
            rounds(move || round().0)
        });
    }
}

fn case(merge: &str, work: &str) -> String {
    Setup::of(M).case::<Row>(&format!("{merge}_{work}"))
}

fn contest(suite: &mut Suite, work: &str, sides: &dyn Fn() -> Sides) {
    of_vecs(suite, &case("by_key", work), sides);
    each!(of_list(suite, work, sides) for CoarseList<Row>, EpochList<Row>);
}

pub fn run(suite: &mut Suite) {
    for changes in [1, 100, 10 * K] {
        contest(suite, &changes.to_string(), &|| Sides::scattered(changes));
    }
    contest(suite, "every_row", &Sides::every_row);
}
