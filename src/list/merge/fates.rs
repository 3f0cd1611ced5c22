//! What one side of a merge by key did to each row of the base.
//!
//! A diff aligns values. It may name rows that have not changed, and it takes an edited row for a new
//! one. So it only says which rows to look at. Their keys pair them up, and the fewest rows that
//! explain the new order count as moved.

use crate::snapshot::{Change, Snapshot};
use std::collections::HashMap;
use std::hash::Hash;
use std::ptr;

/// Rows that follow one another both in the base and on the side, and that fared alike.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) in_base: usize,
    pub(super) on_side: usize,
    pub(super) len: usize,
    pub(super) is_edited: bool,
    pub(super) is_moved: bool,
}

pub(super) struct Fates {
    /// In the order of the base. The rows between them were removed.
    pub(super) kept: Vec<Run>,
    /// The side's indices of the rows that the base lacks.
    pub(super) added: Vec<usize>,
}

impl Fates {
    /// No row is paired twice, even if keys repeat.
    pub(super) fn of<T: PartialEq, K: Hash + Eq>(
        base: &Snapshot<T>,
        side: &Snapshot<T>,
        changes: &[Change],
        key: &impl Fn(&T) -> K,
    ) -> Self {
        let rows = |change: &Change| change.old.clone().zip(base.range(change.old.clone()));
        let mut unpaired = Vec::from_iter(changes.iter().flat_map(rows).map(Some));
        let (mut kept, mut added, mut by_key) = (Vec::new(), Vec::new(), None);
        let (mut base_end, mut side_end, mut next) = (0, 0, 0);
        for Change { old, new } in changes {
            keep(&mut kept, base_end, side_end, old.start - base_end, false);
            (base_end, side_end) = (old.end, new.end);
            for (index, row) in new.clone().zip(side.range(new.clone())) {
                // Rows that were edited in place come in order, and need no hashing.
                let (sought, key_at) = (key(row), |number: usize| {
                    Some(key(unpaired.get(number)?.as_ref()?.1))
                });
                let number = match key_at(next).is_some_and(|key| key == sought) {
                    true => Some(next),
                    false => (by_key.get_or_insert_with(|| numbers_by_key(unpaired.len(), key_at)))
                        .get(&sought)
                        .copied(),
                };
                match number.and_then(|number| unpaired[number].take()) {
                    Some((in_base, old)) => keep(
                        &mut kept,
                        in_base,
                        index,
                        1,
                        !ptr::eq(old, row) && old != row,
                    ),
                    None => added.push(index),
                }
                next = number.map_or(next, |number| number + 1);
            }
        }
        keep(&mut kept, base_end, side_end, base.len() - base_end, false);
        if !kept.is_sorted_by_key(|run| run.in_base) {
            kept = with_moves(&kept);
        }
        Self { kept, added }
    }
}

fn numbers_by_key<K: Hash + Eq>(
    len: usize,
    key_at: impl Fn(usize) -> Option<K>,
) -> HashMap<K, usize> {
    let mut numbers = HashMap::with_capacity(len);
    numbers.extend((0..len).filter_map(|number| Some((key_at(number)?, number))));
    numbers
}

/// Adds `len` rows to `runs`, which are in the side's order.
fn keep(runs: &mut Vec<Run>, in_base: usize, on_side: usize, len: usize, is_edited: bool) {
    let ends = |run: &Run| (run.in_base + run.len, run.on_side + run.len, run.is_edited);
    match runs.last_mut() {
        Some(last) if ends(last) == (in_base, on_side, is_edited) => last.len += len,
        _ if len == 0 => {}
        _ => runs.push(Run {
            in_base,
            on_side,
            len,
            is_edited,
            is_moved: false,
        }),
    }
}

/// Takes `runs` from the side's order to the base's, and marks as moved all but a heaviest increasing
/// subsequence.
///
/// Among equally heavy ones, the earliest rows of the base stay. So when both sides swap the same
/// neighbours, they agree on which one moved. If they did not, the two moves would cancel out.
fn with_moves(runs: &[Run]) -> Vec<Run> {
    // Ranks count down from the side's last run, which has rank 1.
    let mut ranked = Vec::from_iter(runs.iter().rev().copied().zip(1_usize..));
    ranked.sort_unstable_by_key(|(run, _)| run.in_base);

    // The most rows that can stay from each run on, by a Fenwick tree of maxima over the ranks.
    let (mut weights, mut tree) = (vec![0; runs.len()], vec![0; runs.len() + 1]);
    for (&(run, rank), weight) in ranked.iter().zip(&mut weights).rev() {
        let (mut below, mut above) = (rank, rank);
        while below > 0 {
            *weight = (*weight).max(tree[below] + run.len);
            below &= below - 1;
        }
        while above < tree.len() && tree[above] < *weight {
            tree[above] = *weight;
            above += above & above.wrapping_neg();
        }
    }

    let (mut left, mut side_end) = (weights.iter().copied().max().unwrap_or(0), 0);
    let mark = |((mut run, _), weight): ((Run, usize), usize)| {
        run.is_moved = weight != left || run.on_side < side_end;
        if !run.is_moved {
            (left, side_end) = (left - run.len, run.on_side + run.len);
        }
        run
    };
    ranked.into_iter().zip(weights).map(mark).collect()
}
