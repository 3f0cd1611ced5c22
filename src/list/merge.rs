//! A three-way merge into a list. *Ours* are the list's changes since the base, and *theirs* those
//! that are brought in.

use super::Inserted;
use super::backend::{Backend, read, write};
use crate::page::Element;
use crate::snapshot::{Change, Snapshot};
use crate::store::Rollback;
use crate::tuning::PAGE_LEN;
use std::cell::RefCell;
use std::convert::Infallible;
use std::error::Error;
use std::fmt;
use std::ops::Range;

/// Both sides of a [merge](crate::ChunkList::merge_changes) changed the same elements. The list is
/// unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    ranges: Vec<Range<usize>>,
}

impl Conflict {
    /// For each clash, the indices of the base that either side changed. O(1).
    ///
    /// There is at least one. They ascend, and clashes that overlap are one.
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

pub(super) fn changes<T: Element + PartialEq>(
    list: &(impl Backend<T> + ?Sized),
    base: &Snapshot<T>,
    edited: &Snapshot<T>,
) -> Result<(), Conflict> {
    let theirs = base.diff(edited);
    if theirs.is_empty() {
        return Ok(());
    }
    // This diff reads the whole list if `base` shares nothing with it. Later ones start from `seen`.
    let mut seen = read(list, Snapshot::of);
    let mut ours = base.diff(&seen);
    if rebase(&theirs, &ours)?.changes.is_empty() {
        return Ok(());
    }
    let inserted = theirs.iter().map(|change| match change.new.clone() {
        range if range.len() > PAGE_LEN => Some(Inserted::Shared(edited.slice(range))),
        range => Some(Inserted::Elements(edited.range(range).cloned().collect())),
    });
    let (mut inserted, rollback) = (Vec::from_iter(inserted), RefCell::new(Rollback::new()));
    // The most elements to read under the lock. It grows, so that steady writes cannot starve this.
    let mut patience = 16 * PAGE_LEN;
    loop {
        let outcome = write(list, |locked| {
            let now = locked.snapshot();
            if seen.unshared_len(&now) > patience {
                return Err(now);
            }
            let edits = rebase(&theirs, &base.diff_via(&ours, &seen, &now));
            Ok(edits.map(|Edits { changes, sources }| {
                let take =
                    |number: usize| inserted[sources[number]].take().expect("each goes in once");
                let Ok::<_, Infallible>(()) = locked.attempt(&rollback, |list| {
                    list.splice_all(&changes, take);
                    Ok(())
                });
            }))
        });
        match outcome {
            Ok(merged) => return merged,
            Err(now) => (ours, seen) = (base.diff_via(&ours, &seen, &now), now),
        }
        patience = patience.saturating_mul(2);
    }
}

/// Their changes, as changes of the list.
#[derive(Default)]
struct Edits {
    changes: Vec<Change>,
    /// Which of theirs each one is.
    sources: Vec<usize>,
}

impl Edits {
    fn push(&mut self, old: Range<usize>, added: usize, source: usize) {
        let last = self.changes.last();
        let start = last.map_or(old.start, |last| last.new.end + (old.start - last.old.end));
        let new = start..start + added;
        self.changes.push(Change { old, new });
        self.sources.push(source);
    }
}

/// Moves `theirs` to where they belong after `ours`, and leaves out what is removed already.
fn rebase(theirs: &[Change], mut ours: &[Change]) -> Result<Edits, Conflict> {
    let (mut edits, mut clashes) = (Edits::default(), Vec::<Range<usize>>::new());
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
                removed -= our.old.end.min(their.old.end) - our.old.start.max(their.old.start);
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
            edits.push(start..start + removed, their.new.len(), source);
        }
    }
    match clashes.is_empty() {
        true => Ok(edits),
        false => Err(Conflict { ranges: clashes }),
    }
}
