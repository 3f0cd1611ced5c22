//! Filtered and sorted lists that follow another.
//!
//! A view diffs its source against the next one, turns the changes into a patch of its own rows, and
//! applies that. Where most rows differ, it starts afresh. Either way all of the user's code runs
//! before the view changes, so a panic leaves it as it was.

mod filtered;
mod ids;
mod order;
mod sorted;

pub use filtered::FilteredView;
pub use sorted::SortedView;

use super::parts::{PART_LEN, in_parts, joined};
use crate::snapshot::{Change, Snapshot};
use crate::tuning::TASK_LEN;

/// The changes from `old` to `new`, unless starting afresh costs less than finding or making them.
/// To remove or insert a row costs `weight` times its share of a fresh start.
fn few_changes<T: PartialEq>(
    old: &Snapshot<T>,
    new: &Snapshot<T>,
    weight: usize,
) -> Option<Vec<Change>> {
    const ALWAYS_FEW: usize = 16;
    let most = ALWAYS_FEW.max(new.len() / weight);
    if old.len().abs_diff(new.len()) > most {
        return None;
    }
    // A diff of unrelated lists takes many passes. Once all rows count as equal, it ends in one.
    let mut mismatches_left = new.len().saturating_add(TASK_LEN);
    let changes = old.diff_by(new, |old, new| {
        let is_same = mismatches_left == 0 || old == new;
        mismatches_left -= usize::from(!is_same);
        is_same
    });
    let size = changes
        .iter()
        .map(|Change { old, new }| old.len() + new.len());
    (mismatches_left > 0 && size.sum::<usize>() <= most).then_some(changes)
}
