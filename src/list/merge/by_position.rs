//! `merge_changes`: moves their changes to where they belong after ours.

use super::{Edits, Ours, placement, take};
use crate::list::Inserted;
use crate::list::backend::Backend;
use crate::page::Element;
use crate::snapshot::{Change, Iter, Snapshot};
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

pub(crate) fn merge<T: Element + PartialEq>(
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
        let (splices, removed_twice) = rebase(&theirs, &ours.changes)?;
        let is_known = |range: &Range<usize>| {
            let found = sought.binary_search_by_key(&range.start, |known| known.start);
            found.is_ok_and(|number| range.end <= sought[number].end)
        };
        let (known, fresh) = removed_twice.iter().cloned().partition(is_known);
        let inserted = new_elements(&ours.seen, &ours.changes).chain(new_elements(edited, &theirs));
        refuse_moves(base, fresh, inserted)?;
        refuse_moves(base, known, new_elements(&ours.seen, &ours.latest))?;
        sought = removed_twice;
        Ok(splices)
    };

    // Planning outside the lock first leaves only the latest writes to check under it.
    if plan(&ours)?.is_empty() {
        return Ok(());
    }
    let mut inserted = Vec::from_iter(theirs.iter().map(|change| match change.new.clone() {
        range if range.len() > PAGE_LEN => Inserted::Shared(edited.slice(range)),
        range => Inserted::Elements(edited.range(range).cloned().collect()),
    }));
    loop {
        let outcome = ours.try_commit(list, |ours| {
            let mut edits = Edits::new();
            for (old, source) in plan(ours)? {
                edits.push(old, take(&mut inserted[source]));
            }
            Ok(edits)
        });
        match outcome {
            Some(merged) => return merged,
            None => drop(plan(&ours)?),
        }
    }
}

fn new_elements<'a, T>(side: &'a Snapshot<T>, all: &[Change]) -> impl Iterator<Item = Iter<'a, T>> {
    let insertions = all.iter().filter(|change| !change.new.is_empty());
    insertions.map(|change| side.range(change.new.clone()))
}

/// Fails if an element that both sides `removed` from `base` is among the `inserted`. It may have moved,
/// and would then come back or be there twice. Also fails if there are too many pairs to compare.
fn refuse_moves<'a, T: PartialEq>(
    base: &'a Snapshot<T>,
    mut removed: Vec<Range<usize>>,
    inserted: impl Iterator<Item = Iter<'a, T>>,
) -> Result<(), Conflict> {
    if removed.is_empty() {
        return Ok(());
    }
    let inserted = Vec::from_iter(inserted);
    let removed_len: usize = removed.iter().map(Range::len).sum();
    let inserted_len: usize = inserted.iter().map(Iter::len).sum();
    let is_linear = removed_len.min(inserted_len) <= FEW;
    if removed_len.saturating_mul(inserted_len) <= MAX_PAIRS * if is_linear { FEW } else { 1 } {
        let is_inserted = |old| (inserted.iter()).any(|all| all.clone().any(|new| old == new));
        removed.retain(|range| inserted_len > 0 && base.range(range.clone()).any(is_inserted));
    }
    match removed.is_empty() {
        true => Ok(()),
        false => Err(Conflict { ranges: removed }),
    }
}

/// Ranges of the list, each with the number of their change that replaces it; and the ranges of the base
/// that both sides removed.
type Rebased = (Vec<(Range<usize>, usize)>, Vec<Range<usize>>);

/// Moves `theirs` to where they belong after `ours`, and leaves out what is removed already.
fn rebase(theirs: &[Change], mut ours: &[Change]) -> Result<Rebased, Conflict> {
    let (mut splices, mut removed_twice) = Rebased::default();
    let mut clashes = Vec::<Range<usize>>::new();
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
                removed_twice.push(both);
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
            splices.push((start..start + removed, source));
        }
    }
    match clashes.is_empty() {
        true => Ok((splices, removed_twice)),
        false => Err(Conflict { ranges: clashes }),
    }
}
