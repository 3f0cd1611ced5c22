//! Decides where changes stand among equal elements.
//!
//! A diff is short, but several diffs can be equally short. `0000` becomes `0900` by one `set`, and also
//! by an insertion and a removal. A merge that took the second reading would shift the other side's
//! changes. So sets are preferred, and an insertion or a removal goes as late as it can.

use crate::snapshot::{Change, Snapshot};
use std::collections::HashMap;
use std::{iter, ptr};

/// How often a stretch may be compared in vain, in the search for sets.
const PASSES: usize = 16;

/// Another reading of `changes`, which lead from `old` to `new`. None goes past `end` in `old`.
pub(super) fn settle<T: PartialEq>(
    old: &Snapshot<T>,
    new: &Snapshot<T>,
    changes: &[Change],
    end: usize,
) -> Vec<Change> {
    let sides = Sides { old, new };
    let with_sets = |changes: &[Change]| {
        let mut settled = Vec::new();
        for group in changes.chunk_by(|a, b| sides.reach(a, b.old.start) == b.old.start) {
            sides.prefer_sets(group, &mut settled);
        }
        settled
    };
    // A slide can bring equal elements into a run, and so show that it is sets after all.
    with_sets(&sides.slide(with_sets(changes), end))
}

struct Sides<'a, T> {
    old: &'a Snapshot<T>,
    new: &'a Snapshot<T>,
}

impl<T: PartialEq> Sides<'_, T> {
    /// The start of the first page after `change` that both sides share, or else `end`. Such a page
    /// proves how far its elements have shifted, so no other reading may cross it.
    fn reach(&self, change: &Change, end: usize) -> usize {
        let mut index = change.old.end;
        for (page, positions, _) in self.old.view().pages(index..end) {
            let across = change.new.end + (index - change.old.end);
            if positions.start == 0 && ptr::eq(page.get(0), &self.new[across]) {
                break;
            }
            index += positions.len();
        }
        index
    }

    /// Whether the elements are equal, pair by pair from these two indices on.
    fn equalities(&self, old: usize, new: usize) -> impl Iterator<Item = bool> {
        iter::zip(self.old.range(old..), self.new.range(new..)).map(|(old, new)| old == new)
    }

    /// Adds `group` to `settled`, with sets in place of each run of changes that they explain as well.
    fn prefer_sets(&self, group: &[Change], settled: &mut Vec<Change>) {
        // For each change, the first one from there on that brings the shift back to what it was.
        let (mut closers, mut by_shift) = (vec![None; group.len()], HashMap::new());
        for (number, Change { old, new }) in group.iter().enumerate().rev() {
            by_shift.insert(new.end.wrapping_sub(old.end), number);
            closers[number] = by_shift.get(&new.start.wrapping_sub(old.start)).copied();
        }
        let mut allowed =
            PASSES.saturating_mul(group[group.len() - 1].old.end - group[0].old.start);
        let mut first = 0;
        while first < group.len() {
            let closer = closers[first].filter(|&last| last == first || allowed > 0);
            let run = &group[first..=closer.unwrap_or(first)];
            let sets = closer.and_then(|_| self.as_sets(run, &mut allowed));
            settled.extend_from_slice(sets.as_deref().unwrap_or(&run[..1]));
            first += sets.map_or(1, |_| run.len());
        }
    }

    /// The sets that do what `run` does, if they keep an element and take no more edits.
    fn as_sets(&self, run: &[Change], allowed: &mut usize) -> Option<Vec<Change>> {
        let (old, new) = (run[0].old.start, run[0].new.start);
        let len = run[run.len() - 1].old.end - old;
        let edits = |change: &Change| change.old.len().max(change.new.len());
        let mut spare = run.iter().map(edits).sum::<usize>().min(len - 1);
        let mut sets = Vec::<Change>::new();
        for (offset, is_equal) in (0..len).zip(self.equalities(old, new)) {
            *allowed = allowed.saturating_sub(1);
            if !is_equal {
                spare = spare.checked_sub(1)?;
                let [old, new] = [old, new].map(|start| start + offset..start + offset + 1);
                push_joined(&mut sets, Change { old, new });
            }
        }
        Some(sets)
    }

    /// Moves each insertion and removal towards the end, while equal elements allow. In a replacement,
    /// what one side has more of counts as one.
    fn slide(&self, changes: Vec<Change>, end: usize) -> Vec<Change> {
        let mut slid = Vec::new();
        for (number, change) in changes.iter().enumerate() {
            push_joined(&mut slid, change.clone());
            let Change { old, new } = slid[slid.len() - 1].clone();
            if old.len() == new.len() {
                continue;
            }
            let next = changes.get(number + 1).map_or(end, |next| next.old.start);
            let paired = old.len().min(new.len());
            let (old_start, new_start) = (old.start + paired, new.start + paired);
            let room = self.reach(change, next) - old.end;
            let ahead = self.equalities(old_start, new_start).take(room);
            let steps = ahead.take_while(|&is_equal| is_equal).count();
            if steps > 0 {
                slid.pop();
                if paired > 0 {
                    let (old, new) = (old.start..old_start, new.start..new_start);
                    slid.push(Change { old, new });
                }
                let old = old_start + steps..old.end + steps;
                let new = new_start + steps..new.end + steps;
                slid.push(Change { old, new });
            }
        }
        slid
    }
}

/// Keeps `changes` from touching.
fn push_joined(changes: &mut Vec<Change>, next: Change) {
    match changes.last_mut() {
        Some(last) if last.old.end == next.old.start => {
            (last.old.end, last.new.end) = (next.old.end, next.new.end);
        }
        _ => changes.push(next),
    }
}
