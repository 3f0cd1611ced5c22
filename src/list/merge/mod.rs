//! Three-way merges into a list. *Ours* are the list's changes since the base, and *theirs* those
//! that are brought in.
//!
//! The modules `by_position` and `by_key` each work out the [`Edits`] to make. Both use [`Ours`] to
//! catch up with other writers, and to make those edits at one instant.

mod by_key;
mod by_position;
mod fates;
mod placement;

pub use by_key::KeyConflict;
pub(super) use by_key::merge as by_key;
pub use by_position::Conflict;
pub(super) use by_position::merge as by_position;

use super::backend::{Backend, read, write};
use super::{Inserted, Transaction};
use crate::page::Element;
use crate::scope::Loose;
use crate::snapshot::{Change, Snapshot};
use crate::store::Rollback;
use crate::tuning::PAGE_LEN;
use std::cell::RefCell;
use std::mem;
use std::ops::Range;

/// The list's changes since the base, as far as the merge has seen them.
struct Ours<'a, T> {
    base: &'a Snapshot<T>,
    seen: Snapshot<T>,
    /// From `base` to `seen`.
    changes: Vec<Change>,
    /// From the snapshot that was seen before, to `seen`.
    latest: Vec<Change>,
    /// The most elements to diff under the lock. It grows, so that steady writes cannot starve the
    /// merge.
    patience: usize,
}

impl<'a, T: Element + PartialEq> Ours<'a, T> {
    /// This reads the whole list if `base` shares nothing with it. Later diffs start from `seen`.
    fn read(list: &(impl Backend<T> + ?Sized), base: &'a Snapshot<T>) -> Self {
        let seen = read(list, Snapshot::of);
        Self {
            base,
            changes: placement::settle(base, &seen, &base.diff(&seen), base.len()),
            seen,
            latest: Vec::new(),
            patience: 16 * PAGE_LEN,
        }
    }

    fn catch_up(&mut self, now: Snapshot<T>) {
        let (base, seen) = (self.base, &self.seen);
        self.latest = placement::settle(seen, &now, &seen.diff(&now), seen.len());
        let settle = |changes: &[Change], end| placement::settle(base, &now, changes, end);
        self.changes = base.diff_via(&self.changes, &self.latest, &now, settle);
        self.seen = now;
    }

    /// Locks the list, catches up with it, and makes the edits that `plan` gives. If too much has been
    /// written meanwhile, it catches up with the lock released instead, and returns `None`.
    fn try_commit<E>(
        &mut self,
        list: &(impl Backend<T> + ?Sized),
        plan: impl FnOnce(&Self) -> Result<Edits<T>, E>,
    ) -> Option<Result<(), E>> {
        let rollback = RefCell::new(Rollback::new());
        let outcome = write(list, |locked| {
            let now = locked.snapshot();
            if self.seen.unshared_len(&now) > self.patience {
                return Err(now);
            }
            self.catch_up(now);
            Ok(locked.attempt(&rollback, |list| plan(self).map(|edits| edits.apply(list))))
        });
        self.patience = self.patience.saturating_mul(2);
        outcome.map_err(|now| self.catch_up(now)).ok()
    }
}

/// Changes of the list, in ascending order, with the new elements of each.
struct Edits<T: Element> {
    changes: Vec<Change>,
    inserted: Loose<Inserted<T>>,
}

impl<T: Element> Edits<T> {
    fn new() -> Self {
        let (changes, inserted) = (Vec::new(), Loose(Vec::new()));
        Self { changes, inserted }
    }

    fn push(&mut self, old: Range<usize>, inserted: Inserted<T>) {
        let last = self.changes.last();
        let start = last.map_or(old.start, |last| last.new.end + (old.start - last.old.end));
        let new = match &inserted {
            Inserted::Elements(elements) => start..start + elements.len(),
            Inserted::Shared(part) => start..start + part.len(),
        };
        self.changes.push(Change { old, new });
        self.inserted.push(inserted);
    }

    fn apply(mut self, list: &mut Transaction<'_, T>) {
        let order = list.view().store.order;
        let unproven = order.and_then(|_| self.ranges_that_decide_the_order());
        list.splice_all(&self.changes, |number| take(&mut self.inserted[number]));

        // A list can be out of order between two edits, and in order after the last.
        let view = list.view();
        if let (None, Some(order), Some(unproven)) = (view.store.order, order, unproven) {
            let is_in_order = |range: Range<usize>| {
                let with_neighbours = view.clamp(range.start.saturating_sub(1)..=range.end);
                (view.slices(with_neighbours).flatten()).is_sorted_by(|a, b| order(a, b).is_le())
            };
            if unproven.into_iter().all(is_in_order) {
                list.edit_store(|store, _| store.order = Some(order));
            }
        }
    }

    /// A sorted list stays so if these ranges of the result are in order with their neighbours. A
    /// shared part may be too long to read, so it must be known to be sorted.
    fn ranges_that_decide_the_order(&self) -> Option<Vec<Range<usize>>> {
        let mut ranges = Vec::new();
        for (Change { new, .. }, inserted) in self.changes.iter().zip(self.inserted.iter()) {
            match inserted {
                Inserted::Elements(_) => ranges.push(new.clone()),
                Inserted::Shared(part) if part.view().store.order.is_none() => return None,
                Inserted::Shared(_) => ranges.extend([new.start..new.start, new.end..new.end]),
            }
        }
        Some(ranges)
    }
}

fn take<T>(inserted: &mut Inserted<T>) -> Inserted<T> {
    mem::replace(inserted, Inserted::Elements(Vec::new()))
}
