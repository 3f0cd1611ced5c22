//! A diff that gives up early on snapshots that have little in common.

use crate::snapshot::{Change, Snapshot};
use crate::tuning::TASK_LEN;
use std::ops::Range;

/// It is always worth following this many rows, however short the source is.
pub(super) const ALWAYS_FEW: usize = 16;

/// Each pair of equal rows adds this many comparisons to the diff's budget. Where edits are dense, the
/// diff makes about 33 for each, so this is enough if every other row of a stretch is edited.
const RENEWAL: usize = 40;

/// The changes from `old` to `new`, or `None` if there are so many that a view should start afresh.
pub(super) fn few_changes<T: PartialEq>(
    old: &Snapshot<T>,
    new: &Snapshot<T>,
) -> Option<Vec<Change>> {
    let most = ALWAYS_FEW.max(new.len() / 2);
    if old.len().abs_diff(new.len()) > most {
        return None;
    }
    // One long stretch of edits can use up the budget before the diff reaches any equal rows.
    let changes = diff_within(old, new, new.len().saturating_add(TASK_LEN))
        .or_else(|| look_alike(old, new).then(|| diff_within(old, new, usize::MAX))?)?;
    let new_len: usize = changes.iter().map(|change| change.new.len()).sum();
    (new_len <= most).then_some(changes)
}

/// The diff, unless its comparisons use up `budget`.
fn diff_within<T: PartialEq>(
    old: &Snapshot<T>,
    new: &Snapshot<T>,
    mut budget: usize,
) -> Option<Vec<Change>> {
    // A diff of unrelated lists takes many passes. Once all rows count as equal, it ends in one.
    let changes = old.diff_by(new, |old, new| {
        budget == 0 || {
            let is_same = old == new;
            budget = (budget - 1).saturating_add(usize::from(is_same) * RENEWAL);
            is_same
        }
    });
    (budget > 0).then_some(changes)
}

/// Whether half of the rows lie in shared pages, or half of a sample have an equal row at about the same
/// distance from the start or from the end.
fn look_alike<T: PartialEq>(old: &Snapshot<T>, new: &Snapshot<T>) -> bool {
    let len = old.len().min(new.len());
    let (sample, reach) = ((0..len).step_by((len / 64) | 1), len / 1024);
    let is_near = |row: &T, at: usize| {
        new.range(at.saturating_sub(reach)..=at + reach)
            .any(|new| row == new)
    };
    let (old_skip, new_skip) = (old.len() - len, new.len() - len);
    let is_kept =
        |&at: &usize| is_near(&old[at], at) || is_near(&old[old_skip + at], new_skip + at);
    old.unshared_len(new) <= len || sample.clone().filter(is_kept).count() > sample.len() / 2
}

/// The rows of `source` in each of `ranges`.
pub(super) fn rows_in<T>(
    source: &Snapshot<T>,
    ranges: impl IntoIterator<Item = Range<usize>>,
) -> Vec<&T> {
    let mut rows = Vec::new();
    for range in ranges {
        rows.reserve(range.len());
        source.range(range).for_each(|row| rows.push(row));
    }
    rows
}
