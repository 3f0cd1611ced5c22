//! `merge_changes`: moves their changes to where they belong after ours.

use super::{Edits, Ours, placement, take};
use crate::list::Inserted;
use crate::list::backend::Backend;
use crate::page::Element;
use crate::snapshot::{Change, Snapshot};
use crate::tuning::PAGE_LEN;
use std::error::Error;
use std::fmt;
use std::ops::Range;

/// The most pairs of a removed element and an inserted one to compare, in the search for moves.
const MAX_PAIRS: usize = 1 << 23;

/// With up to this many elements of one kind the search is linear, so it may compare as many times more.
const FEW: usize = 32;

/// Both sides of a [merge](crate::ChunkList::merge_changes) changed the same elements. The list is
/// unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    ranges: Vec<Range<usize>>,
}

impl Conflict {
    /// For each clash, the indices of the base that either side changed. O(1).
    ///
    /// There is at least one. They ascend, and clashes that overlap are one. If no changes clash, these
    /// are the ranges that both sides removed and in which an element may have moved.
    #[must_use]
    pub fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first = &self.ranges[0];
        write!(f, "the changes conflict at indices {first:?} of the base")?;
        match self.ranges.len() - 1 {
            0 => Ok(()),
            more => write!(f, ", and at {more} more"),
        }
    }
}

impl Error for Conflict {}

pub(in crate::list) fn merge<T: Element + PartialEq>(
    list: &(impl Backend<T> + ?Sized),
    base: &Snapshot<T>,
    edited: &Snapshot<T>,
) -> Result<(), Conflict> {
    let theirs = base.diff(edited);
    if theirs.is_empty() {
        return Ok(());
    }
    let mut ours = Ours::read(list, base);
    let theirs = placement::settle(base, edited, &theirs, base.len());

    // What both sides removed, and has been sought among all but the list's latest insertions.
    let mut sought = Vec::<Range<usize>>::new();
    let mut plan = |ours: &Ours<'_, T>| {
        let Rebased {
            edits,
            removed_twice,
        } = rebase(&theirs, &ours.changes)?;
        let is_known = |range: &Range<usize>| {
            let found = sought.binary_search_by_key(&range.start, |known| known.start);
            found.is_ok_and(|number| range.end <= sought[number].end)
        };
        let (known, fresh): (Vec<_>, Vec<_>) = removed_twice.iter().cloned().partition(is_known);
        refuse_moves(base, known, &[(&ours.seen, &ours.latest)])?;
        refuse_moves(
            base,
            fresh,
            &[(&ours.seen, &ours.changes), (edited, &theirs)],
        )?;
        sought = removed_twice;
        Ok(edits)
    };

    let mut inserted = Vec::new();
    // The first plan is made outside the lock, which leaves only the latest writes to check under it.
    while !plan(&ours)?.is_empty() {
        inserted.extend(
            theirs[inserted.len()..]
                .iter()
                .map(|change| match change.new.clone() {
                    range if range.len() > PAGE_LEN => Inserted::Shared(edited.slice(range)),
                    range => Inserted::Elements(edited.range(range).cloned().collect()),
                }),
        );
        let outcome = ours.try_commit(list, |ours| {
            let mut edits = Edits::new();
            for (old, source) in plan(ours)? {
                edits.push(old, take(&mut inserted[source]));
            }
            Ok(edits)
        });
        if let Some(merged) = outcome {
            return merged;
        }
    }
    Ok(())
}

/// Fails if an element that both sides `removed` from `base` is among those that `sides` inserted. It
/// may have moved, and would then come back or be there twice. Also fails if there are too many pairs
/// to compare.
fn refuse_moves<T: PartialEq>(
    base: &Snapshot<T>,
    mut removed: Vec<Range<usize>>,
    sides: &[(&Snapshot<T>, &[Change])],
) -> Result<(), Conflict> {
    let inserted = sides
        .iter()
        .flat_map(|&(side, changes)| changes.iter().map(move |change| (side, change.new.clone())));
    let inserted = Vec::from_iter(inserted.filter(|(_, range)| !range.is_empty()));
    let removed_len: usize = removed.iter().map(Range::len).sum();
    let inserted_len: usize = inserted.iter().map(|(_, range)| range.len()).sum();
    let pairs = removed_len.saturating_mul(inserted_len);
    if pairs == 0 {
        return Ok(());
    }
    if pairs <= MAX_PAIRS || (removed_len.min(inserted_len) <= FEW && pairs <= FEW * MAX_PAIRS) {
        let inserted = Vec::from_iter(
            inserted
                .into_iter()
                .flat_map(|(side, range)| side.range(range)),
        );
        removed.retain(|range| base.range(range.clone()).any(|old| inserted.contains(&old)));
    }
    match removed.is_empty() {
        true => Ok(()),
        false => Err(Conflict { ranges: removed }),
    }
}

#[derive(Default)]
struct Rebased {
    /// Ranges of the list, each with the number of their change that replaces it.
    edits: Vec<(Range<usize>, usize)>,
    /// The ranges of the base that both sides removed.
    removed_twice: Vec<Range<usize>>,
}

/// Moves `theirs` to where they belong after `ours`, and leaves out what is removed already.
fn rebase(theirs: &[Change], mut ours: &[Change]) -> Result<Rebased, Conflict> {
    let (mut rebased, mut clashes) = (Rebased::default(), Vec::<Range<usize>>::new());
    // Where the last of ours that was passed ends.
    let (mut base_end, mut list_end) = (0, 0);
    for (source, their) in theirs.iter().enumerate() {
        // This passes our insertion at the same place too, which so comes first.
        let passed = ours.iter().take_while(|our| our.old.end <= their.old.start);
        if let Some((number, last)) = passed.enumerate().last() {
            (base_end, list_end, ours) = (last.old.end, last.new.end, &ours[number + 1..]);
        }
        let (mut start, mut removed) = (their.old.start, their.old.len());
        for our in ours.iter().take_while(|our| our.old.start < their.old.end) {
            start = start.min(our.old.start);
            if our.new.is_empty() && their.new.is_empty() {
                let both = our.old.start.max(their.old.start)..our.old.end.min(their.old.end);
                removed -= both.len();
                rebased.removed_twice.push(both);
                continue;
            }
            let clash = our.old.start.min(their.old.start)..our.old.end.max(their.old.end);
            match clashes.last_mut() {
                Some(last) if clash.start < last.end => last.end = last.end.max(clash.end),
                _ => clashes.push(clash),
            }
        }
        if clashes.is_empty() && (removed > 0 || !their.new.is_empty()) {
            let start = list_end + (start - base_end);
            rebased.edits.push((start..start + removed, source));
        }
    }
    match clashes.is_empty() {
        true => Ok(rebased),
        false => Err(Conflict { ranges: clashes }),
    }
}
