//! `merge_by_key`: combines the [`Fates`] of the rows on both sides.

use super::fates::{Fates, Run};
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

pub(in crate::list) fn merge<T: Element + PartialEq, K: Hash + Eq>(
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
    let their_additions = theirs
        .added
        .iter()
        .map(|&index| (key(&edited[index]), index));
    let their_additions = HashMap::<K, usize>::from_iter(their_additions);

    let mut plan = |Ours { seen, changes, .. }: &Ours<'_, T>| {
        let ours = Fates::of(base, seen, changes, &key);
        let twin = |&index: &usize| Some((*their_additions.get(&key(&seen[index]))?, index));
        let twins = HashMap::from_iter(ours.added.iter().filter_map(twin));
        let steps = steps(&ours, &theirs, &twins, base.len(), seen.len());
        Ok::<_, Infallible>(edits(&steps, [base, seen, edited], &key, &mut resolve))
    };
    let mut ours = Ours::read(list, base);
    while ours.try_commit(list, &mut plan).is_none() {}
}

/// Rows that fared alike on each side, by where they start in each snapshot that has them.
#[derive(Clone, Copy)]
struct Rows {
    base: Option<usize>,
    current: Option<usize>,
    edited: Option<usize>,
    len: usize,
    source: Source,
}

/// Where the result's values come from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Current,
    Edited,
    Resolve,
}

/// A range of the list, and the rows that take its place.
type Step = (Range<usize>, Option<Rows>);

/// What the merge does to the list, in order. `twins` has the rows that both sides added: from the
/// index in `edited` to that in the list.
fn steps(
    ours: &Fates,
    theirs: &Fates,
    twins: &HashMap<usize, usize>,
    base_len: usize,
    list_len: usize,
) -> Vec<Step> {
    let (mut steps, mut placed) = (Vec::new(), Vec::new());
    let mut add = |rows: Rows, is_moved: bool| {
        let takes_their_place = rows.edited.is_some() && (is_moved || rows.current.is_none());
        if takes_their_place {
            placed.push(rows);
        }
        if let Some(start) = rows
            .current
            .filter(|_| takes_their_place || rows.source != Source::Current)
        {
            steps.push((
                start..start + rows.len,
                (!takes_their_place).then_some(rows),
            ));
        }
    };

    // The starts of the rows that neither side added, moved or removed: in `edited`, and in the list.
    let mut anchors = Vec::new();
    let (mut start, mut runs) = (0, [&ours.kept[..], &theirs.kept[..]]);
    while start < base_len {
        let [(our, our_end), (their, their_end)] =
            runs.each_mut().map(|runs| run_at(runs, start, base_len));
        let [current, edited] =
            [our, their].map(|run| run.map(|run| run.on_side + (start - run.in_base)));
        let source = match [our, their].map(|run| run.is_none_or(|run| run.is_edited)) {
            [_, false] => Source::Current,
            [true, true] if current.or(edited).is_some() => Source::Resolve,
            [_, true] => Source::Edited,
        };
        let moves = [our, their].map(|run| run.is_some_and(|run| run.is_moved));
        anchors.extend(edited.zip(current).filter(|_| moves == [false; 2]));
        let (base, len) = (Some(start), our_end.min(their_end) - start);
        add(
            Rows {
                base,
                current,
                edited,
                len,
                source,
            },
            moves[1],
        );
        start += len;
    }
    for &index in &theirs.added {
        let current = twins.get(&index).copied();
        let source = current.map_or(Source::Edited, |_| Source::Resolve);
        add(
            Rows {
                base: None,
                current,
                edited: Some(index),
                len: 1,
                source,
            },
            false,
        );
    }

    placed.sort_unstable_by_key(|rows| rows.edited);
    for rows in placed {
        let next = anchors.partition_point(|&(edited, _)| Some(edited) < rows.edited);
        let index = anchors.get(next).map_or(list_len, |&(_, current)| current);
        steps.push((index..index, Some(rows)));
    }
    // Stable, so that the rows before one anchor keep their order.
    steps.sort_by_key(|(range, _)| (range.start, range.end));
    steps
}

/// The run that has the base's row at `index`, unless that was removed, and the index up to which the
/// answer is the same. It takes the runs before that row off `runs`.
fn run_at(runs: &mut &[Run], index: usize, base_len: usize) -> (Option<Run>, usize) {
    if runs
        .first()
        .is_some_and(|run| run.in_base + run.len == index)
    {
        *runs = &runs[1..];
    }
    match runs.first() {
        Some(&run) if run.in_base <= index => (Some(run), run.in_base + run.len),
        next => (None, next.map_or(base_len, |run| run.in_base)),
    }
}

/// Clones or resolves the rows of `steps`, and leaves out the edits that would change nothing.
fn edits<T: Element + PartialEq, K: Eq>(
    steps: &[Step],
    [base, current, edited]: [&Snapshot<T>; 3],
    key: &impl Fn(&T) -> K,
    resolve: &mut impl FnMut(KeyConflict<'_, T>) -> Option<T>,
) -> Edits<T> {
    let mut edits = Edits::new();
    for touching in steps.chunk_by(|a, b| a.0.end == b.0.start) {
        let mut new = Loose(Vec::new());
        for rows in touching.iter().filter_map(|step| step.1) {
            let sides = [
                (base, rows.base),
                (current, rows.current),
                (edited, rows.edited),
            ];
            let rows_of = |side: usize| {
                sides[side]
                    .1
                    .map(|start| sides[side].0.range(start..start + rows.len))
            };
            match rows.source {
                Source::Current => new.extend(rows_of(1).into_iter().flatten().cloned()),
                Source::Edited => new.extend(rows_of(2).into_iter().flatten().cloned()),
                Source::Resolve => {
                    let mut sides = [0, 1, 2].map(rows_of);
                    for _ in 0..rows.len {
                        let [base, current, edited] =
                            sides.each_mut().map(|rows| rows.as_mut()?.next());
                        if let Some(row) = resolve(KeyConflict {
                            base,
                            current,
                            edited,
                        }) {
                            new.push(row);
                            let has_its_key = new.last().map(key) == current.or(edited).map(key);
                            assert!(has_its_key, "`resolve` returned a row with another key");
                        }
                    }
                }
            }
        }
        let old = touching[0].0.start..touching[touching.len() - 1].0.end;
        if old.len() != new.len() || !current.range(old.clone()).eq(new.iter()) {
            edits.push(old, Inserted::Elements(new.into_vec()));
        }
    }
    edits
}
