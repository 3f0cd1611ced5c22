//! Aligns two stretches of elements in linear time, with nothing but `==`.
//!
//! Myers's algorithm is exact, but its cost grows with the square of the differences. So it runs
//! in *rounds* of a few dozen, each from where the last one ended. A round cannot see past a long
//! insertion or removal, so where rounds lose the trail, a search for a few elements picks it up.

use super::{Change, Match, Snapshot, is_one_slot};
use std::iter;
use std::marker::PhantomData;

/// The insertions and removals after which a round ends.
const ROUND: usize = 32;

/// A match of this length is unlikely to be chance, even in text.
const LONG_MATCH: usize = 12;

/// The comparisons allowed for each element of either side. Once they are spent, only an element
/// in a shared slot still matches.
const COMPARISONS_EACH: usize = 45;

/// The equal elements in `change`, in ascending order.
pub(super) fn matches<T>(
    change: &Change,
    older: &Snapshot<T>,
    newer: &Snapshot<T>,
    same: &mut impl FnMut(&T, &T) -> bool,
) -> Vec<Match> {
    let [mut old, mut new] = [(older, &change.old), (newer, &change.new)].map(|(side, range)| {
        let mut elements = Vec::with_capacity(range.len());
        (side.range(range.clone())).for_each(|element| elements.push(element));
        elements
    });
    let mut allowed = COMPARISONS_EACH.saturating_mul(old.len() + new.len());
    let mut aligner = Aligner {
        same: |old, new| {
            is_one_slot(old, new) || {
                allowed = allowed.saturating_sub(1);
                allowed > 0 && same(old, new)
            }
        },
        elements: PhantomData,
        table: Vec::new(),
    };
    let matches = aligner.align(&mut old, &mut new);
    shifted(matches, change.old.start, change.new.start).collect()
}

fn shifted(matches: Vec<Match>, old: usize, new: usize) -> impl Iterator<Item = Match> {
    matches.into_iter().map(move |found| Match {
        old: old + found.old,
        new: new + found.new,
        len: found.len,
    })
}

/// Where the last of `matches` ends on each side.
fn end_of(matches: &[Match]) -> (usize, usize) {
    (matches.last()).map_or((0, 0), |last| (last.old + last.len, last.new + last.len))
}

struct Aligner<E, F> {
    same: F,
    elements: PhantomData<E>,
    /// A round's triangle: see [`cell`].
    table: Vec<usize>,
}

/// Where the table has the most elements that a path with these insertions and removals matches.
#[inline]
fn cell(insertions: usize, removals: usize) -> usize {
    let differences = insertions + removals;
    differences * (differences + 1) / 2 + insertions
}

impl<E: Copy, F: FnMut(E, E) -> bool> Aligner<E, F> {
    /// Long matches go first, so that chance ones cannot use up the elements that they need.
    fn align(&mut self, old: &mut [E], new: &mut [E]) -> Vec<Match> {
        let mut matches = Vec::new();
        loop {
            let (old_start, new_start) = end_of(&matches);
            let (ahead, is_complete) = self.follow(&old[old_start..], &new[new_start..]);
            matches.extend(shifted(ahead, old_start, new_start));
            if is_complete {
                return matches;
            }

            let (old_start, new_start) = end_of(&matches);
            let (old, new) = (&mut old[old_start..], &mut new[new_start..]);
            let anchor = self.search(old, new);
            let (old_end, new_end) = anchor.map_or((old.len(), new.len()), |at| (at.old, at.new));
            let behind = self.follow_back(&mut old[..old_end], &mut new[..new_end]);
            let (old_end, new_end) =
                (behind.first()).map_or((old_end, new_end), |at| (at.old, at.new));
            let mut found = self.scavenge(&old[..old_end], &new[..new_end]);
            found.extend(behind.into_iter().chain(anchor));
            matches.extend(shifted(found, old_start, new_start));
            if anchor.is_none() {
                return matches;
            }
        }
    }

    /// Runs rounds for as long as each finds a long match. Also says whether they reached the end.
    fn follow(&mut self, old: &[E], new: &[E]) -> (Vec<Match>, bool) {
        let mut matches = Vec::new();
        loop {
            let (old_start, new_start) = end_of(&matches);
            let (mut found, is_complete) = self.round(&old[old_start..], &new[new_start..]);
            if !is_complete {
                let last_long = found.iter().rposition(|found| found.len >= LONG_MATCH);
                found.truncate(last_long.map_or(0, |last| last + 1));
            }
            let is_over = is_complete || found.is_empty();
            matches.extend(shifted(found, old_start, new_start));
            if is_over {
                return (matches, is_complete);
            }
        }
    }

    /// As [`Self::follow`], from the end.
    fn follow_back(&mut self, old: &mut [E], new: &mut [E]) -> Vec<Match> {
        old.reverse();
        new.reverse();
        let (matches, _) = self.follow(old, new);
        old.reverse();
        new.reverse();
        let mirrored = |found: Match| Match {
            old: old.len() - found.old - found.len,
            new: new.len() - found.new - found.len,
            len: found.len,
        };
        matches.into_iter().rev().map(mirrored).collect()
    }

    /// Runs rounds that keep short matches too, for where edits are dense. While they find
    /// nothing they skip ever further, which makes a shuffle cheap and keeps it one change.
    fn scavenge(&mut self, old: &[E], new: &[E]) -> Vec<Match> {
        let (mut matches, mut skipped) = (Vec::new(), 0);
        loop {
            let (old_end, new_end) = end_of(&matches);
            let (old_start, new_start) = (old_end + skipped, new_end + skipped);
            if old_start >= old.len() || new_start >= new.len() {
                return matches;
            }
            let (found, is_complete) = self.round(&old[old_start..], &new[new_start..]);
            skipped = match found.is_empty() {
                true => skipped + skipped / 4 + ROUND / 2,
                false => 0,
            };
            matches.extend(shifted(found, old_start, new_start));
            if is_complete {
                return matches;
            }
        }
    }

    /// Finds a long match, by seeking a few elements of each side in a window of the other. The
    /// window doubles, so the cost is in proportion to the distance.
    fn search(&mut self, old: &[E], new: &[E]) -> Option<Match> {
        let len = LONG_MATCH;
        let mut window = 2 * ROUND;
        while window < 2 * old.len().max(new.len()) {
            let starts = |side: &[E]| 0..window.min((side.len() + 1).saturating_sub(len));
            // An early element finds the far end of a removal or an insertion, and a late one
            // that of a replacement.
            for share in [64, 8, 2] {
                let (sought_old, sought_new) = (starts(old).end / share, starts(new).end / share);
                let in_new = starts(new).map(|new| (sought_old, new));
                let in_old = starts(old).map(|old| (old, sought_new));
                let found = in_new.chain(in_old).find(|&(old_start, new_start)| {
                    self.match_len(&old[old_start..], &new[new_start..], len) == len
                });
                if let Some((old, new)) = found {
                    return Some(Match { old, new, len });
                }
            }
            window *= 2;
        }
        None
    }

    /// Myers's algorithm, for up to `ROUND` differences or until as many match in a row. Returns the
    /// matches of the path that has the most, and whether no more can follow them.
    fn round(&mut self, old: &[E], new: &[E]) -> (Vec<Match>, bool) {
        self.table.clear();
        for differences in 0..=ROUND {
            for insertions in 0..=differences {
                let removals = differences - insertions;
                let before = self.best_before(insertions, removals);
                let rests = (old.get(before + removals..)).zip(new.get(before + insertions..));
                let len = rests.map_or(0, |(old, new)| self.match_len(old, new, usize::MAX));
                let matched = before + len;
                self.table.push(matched);
                let is_complete = matched == old.len().min(new.len())
                    || (matched + removals >= old.len() && matched + insertions >= new.len());
                if is_complete || len >= ROUND {
                    return (self.path_to(insertions, removals), is_complete);
                }
            }
        }
        let last_row = self.table[cell(0, ROUND)..].iter().zip(0..);
        let (_, insertions) = last_row.max().expect("a row has cells");
        (self.path_to(insertions, ROUND - insertions), false)
    }

    /// The most that a path with one difference fewer matches.
    #[inline]
    fn best_before(&self, insertions: usize, removals: usize) -> usize {
        let path = |insertions, removals| self.table[cell(insertions, removals)];
        let by_insertion = (insertions.checked_sub(1)).map_or(0, |fewer| path(fewer, removals));
        let by_removal = (removals.checked_sub(1)).map_or(0, |fewer| path(insertions, fewer));
        by_insertion.max(by_removal)
    }

    fn path_to(&self, mut insertions: usize, mut removals: usize) -> Vec<Match> {
        let mut matches = Vec::new();
        loop {
            let before = self.best_before(insertions, removals);
            let (old, new) = (before + removals, before + insertions);
            let len = self.table[cell(insertions, removals)] - before;
            matches.extend((len > 0).then_some(Match { old, new, len }));
            if removals > 0 && self.table[cell(insertions, removals - 1)] == before {
                removals -= 1;
            } else if insertions > 0 {
                insertions -= 1;
            } else {
                matches.reverse();
                return matches;
            }
        }
    }

    /// How many elements at the start are equal, up to `most`.
    fn match_len(&mut self, old: &[E], new: &[E], most: usize) -> usize {
        (iter::zip(old, new).take(most))
            .take_while(|&(&old, &new)| (self.same)(old, new))
            .count()
    }
}
