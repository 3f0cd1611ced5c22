//! `merge_by_key`: combines the [`Fates`] of the rows on both sides.

use super::fates::Fates;
use super::{Edits, Ours};
use crate::list::Inserted;
use crate::list::backend::Backend;
use crate::page::Element;
use crate::scope::Loose;
use crate::snapshot::Snapshot;
use std::collections::HashMap;
use std::convert::Infallible;
use std::hash::Hash;
use std::ops::Range;

/// A row that both sides of a [`merge_by_key`](crate::ChunkListExt::merge_by_key) have changed.
///
/// At least two of the three are `Some`, and they have the same key.
#[derive(Debug)]
#[non_exhaustive]
pub struct KeyConflict<'a, T> {
    /// The row in `base`, or `None` if both sides added it.
    pub base: Option<&'a T>,
    /// The row in the list, or `None` if the list has removed it.
    pub current: Option<&'a T>,
    /// The row in `edited`, or `None` if `edited` has removed it.
    pub edited: Option<&'a T>,
}

pub(crate) fn merge<T: Element + PartialEq, K: Hash + Eq>(
    list: &(impl Backend<T> + ?Sized),
    base: &Snapshot<T>,
    edited: &Snapshot<T>,
    key: impl Fn(&T) -> K,
    mut resolve: impl FnMut(KeyConflict<'_, T>) -> Option<T>,
) {
    let changes = base.diff(edited);
    if changes.is_empty() {
        return;
    }
    let theirs = Fates::of(base, edited, &changes, &key);
    let keyed = |&index: &usize| (key(&edited[index]), index);
    let their_additions: HashMap<K, usize> = theirs.added.iter().map(keyed).collect();

    let mut plan = |Ours { seen, changes, .. }: &Ours<'_, T>| {
        let ours = Fates::of(base, seen, changes, &key);
        let twin = |&index: &usize| Some((*their_additions.get(&key(&seen[index]))?, index));
        let twins = HashMap::from_iter(ours.added.iter().filter_map(twin));
        let steps = steps([&ours, &theirs], &twins, [base.len(), seen.len()]);
        Ok::<_, Infallible>(edits(&steps, [base, seen, edited], &key, &mut resolve))
    };
    let mut ours = Ours::read(list, base);
    while ours.try_commit(list, &mut plan).is_none() {}
}

/// Rows that follow one another and fared alike, on each side.
#[derive(Clone, Copy)]
struct Rows {
    /// Where they start in the base, in the list and in `edited`, if that has them.
    at: [Option<usize>; 3],
    len: usize,
    /// Which of the three has the result's values, or `None` if `resolve` gives them.
    from: Option<usize>,
}

const BASE: usize = 0;
const CURRENT: usize = 1;
const EDITED: usize = 2;

/// A range of the list, and the rows that take its place.
type Step = (Range<usize>, Option<Rows>);

/// What the merge does to the list, in order. `twins` has the rows that both sides added: from the
/// index in `edited` to that in the list.
fn steps(sides: [&Fates; 2], twins: &HashMap<usize, usize>, lens: [usize; 2]) -> Vec<Step> {
    let ([_, theirs], [base_len, list_len]) = (sides, lens);
    let (mut steps, mut placed) = (Vec::<Step>::new(), Vec::new());
    let mut add = |rows: Rows, they_moved: bool| {
        let [_, current, edited] = rows.at;
        let in_list = current.map(|start| start..start + rows.len);
        if edited.is_some() && (they_moved || current.is_none()) {
            placed.push(rows);
            match (steps.last_mut(), in_list) {
                (Some((last, None)), Some(next)) if last.end == next.start => last.end = next.end,
                (_, in_list) => steps.extend(in_list.map(|range| (range, None))),
            }
        } else if rows.from != Some(CURRENT) {
            steps.extend(in_list.map(|range| (range, Some(rows))));
        }
    };

    // The starts of the rows that neither side added, moved or removed: in `edited`, and in the list.
    let (mut anchors, mut start) = (Vec::new(), 0);
    while start < base_len {
        let [(our_run, our_end), (their_run, their_end)] = sides.map(|side| side.run_at(start));
        let runs = [our_run, their_run];
        let [current, edited] = runs.map(|run| run.map(|run| run.on_side + (start - run.in_base)));
        let from = match runs.map(|run| run.is_none_or(|run| run.is_edited)) {
            [_, false] => Some(CURRENT),
            [false, true] => Some(EDITED),
            [true, true] => None,
        };
        let [we_moved, they_moved] = runs.map(|run| run.is_some_and(|run| run.is_moved));
        anchors.extend(edited.zip(current).filter(|_| !we_moved && !they_moved));
        let len = our_end.min(their_end).min(base_len) - start;
        let at = [Some(start), current, edited];
        add(Rows { at, len, from }, they_moved);
        start += len;
    }
    for &index in &theirs.added {
        let twin = twins.get(&index).copied();
        let at = [None, twin, Some(index)];
        let from = twin.is_none().then_some(EDITED);
        add(Rows { at, len: 1, from }, false);
    }

    placed.sort_unstable_by_key(|rows| rows.at[EDITED]);
    steps.extend(placed.into_iter().map(|rows| {
        let next = anchors.partition_point(|&(edited, _)| Some(edited) < rows.at[EDITED]);
        let index = anchors.get(next).map_or(list_len, |&(_, current)| current);
        (index..index, Some(rows))
    }));
    // Stable, so that the rows before one anchor keep their order.
    steps.sort_by_key(|(range, _)| (range.start, range.end));
    steps
}

/// Clones or resolves the rows of `steps`, and leaves out the edits that would change nothing.
fn edits<T: Element + PartialEq, K: Eq>(
    steps: &[Step],
    snapshots: [&Snapshot<T>; 3],
    key: &impl Fn(&T) -> K,
    resolve: &mut impl FnMut(KeyConflict<'_, T>) -> Option<T>,
) -> Edits<T> {
    let mut edits = Edits::new();
    for touching in steps.chunk_by(|a, b| a.0.end == b.0.start) {
        let mut new = Loose(Vec::new());
        for Rows { at, len, from } in touching.iter().filter_map(|step| step.1) {
            for offset in 0..len {
                let row = |side: usize| at[side].map(|start| &snapshots[side][start + offset]);
                if let Some(side) = from {
                    new.extend(row(side).cloned());
                } else if let Some(resolved) = resolve(KeyConflict {
                    base: row(BASE),
                    current: row(CURRENT),
                    edited: row(EDITED),
                }) {
                    // It goes in first, so that a panic does not drop it under the lock.
                    new.push(resolved);
                    let has_its_key = new.last().map(key) == row(CURRENT).or(row(EDITED)).map(key);
                    assert!(has_its_key, "`resolve` returned a row with another key");
                }
            }
        }
        let old = touching[0].0.start..touching[touching.len() - 1].0.end;
        if old.len() != new.len() || !snapshots[CURRENT].range(old.clone()).eq(new.iter()) {
            edits.push(old, Inserted::Elements(new.into_vec()));
        }
    }
    edits
}
