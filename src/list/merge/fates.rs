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
    kept: Vec<Run>,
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
        let (mut by_key, mut next) = (HashMap::new(), 0);
        let mut take_old_row = |sought: K| {
            let key_at = |number: usize| Some(key(unpaired.get(number)?.as_ref()?.1));
            // Rows that were edited in place come in order, and need no hashing.
            if key_at(next).is_none_or(|key| key != sought) {
                if by_key.is_empty() {
                    by_key.reserve(unpaired.len() - next);
                    by_key.extend((next..unpaired.len()).filter_map(|at| Some((key_at(at)?, at))));
                }
                next = *by_key.get(&sought)?;
            }
            next += 1;
            unpaired[next - 1].take()
        };

        let (mut kept, mut added) = (Vec::new(), Vec::new());
        let (mut base_end, mut side_end) = (0, 0);
        for Change { old, new } in changes {
            keep(&mut kept, base_end, side_end, old.start - base_end, false);
            (base_end, side_end) = (old.end, new.end);
            for (index, row) in new.clone().zip(side.range(new.clone())) {
                let Some((in_base, old_row)) = take_old_row(key(row)) else {
                    added.push(index);
                    continue;
                };
                let is_edited = !ptr::eq(old_row, row) && old_row != row;
                keep(&mut kept, in_base, index, 1, is_edited);
            }
        }
        keep(&mut kept, base_end, side_end, base.len() - base_end, false);
        if !kept.is_sorted_by_key(|run| run.in_base) {
            kept = with_moves(&kept);
        }
        Self { kept, added }
    }

    /// The run that has the base's row at `index`, unless that was removed, and the index up to which the
    /// answer is the same.
    pub(super) fn run_at(&self, index: usize) -> (Option<Run>, usize) {
        let number = (self.kept).partition_point(|run| run.in_base + run.len <= index);
        match self.kept.get(number) {
            Some(&run) if run.in_base <= index => (Some(run), run.in_base + run.len),
            next => (None, next.map_or(usize::MAX, |run| run.in_base)),
        }
    }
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
