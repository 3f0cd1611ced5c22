//! Making the changes of a diff, for patches and merges.

use super::Transaction;
use crate::page::{Element, Removed};
use crate::scope::Loose;
use crate::snapshot::{Change, Snapshot};
use crate::tuning::PAGE_LEN;
use std::ops::Range;

/// The new elements of one change.
pub(crate) enum Inserted<T> {
    Elements(Vec<T>),
    /// The list shares their pages, so there may be more than memory holds.
    Shared(Snapshot<T>),
}

impl<T: Clone + Send + Sync + 'static> Transaction<'_, T> {
    /// Makes `changes`, which ascend. `inserted` gives the new elements of each, by its number.
    pub(crate) fn splice_all(
        &mut self,
        changes: &[Change],
        mut inserted: impl FnMut(usize) -> Inserted<T>,
    ) {
        // Those that shorten the list go first, so that it is never longer than at the start or the
        // end.
        let shortens = |(_, change): &(usize, &Change)| change.new.len() < change.old.len();
        for (number, change) in changes.iter().enumerate().rev().filter(shortens) {
            inserted(number).replace(change.old.clone(), self);
        }
        for (number, Change { old, new }) in changes.iter().enumerate().filter(|c| !shortens(c)) {
            inserted(number).replace(new.start..new.start + old.len(), self);
        }
    }
}

impl<T: Element> Inserted<T> {
    fn replace(self, mut range: Range<usize>, list: &mut Transaction<'_, T>) {
        let elements = match self {
            Self::Shared(part) => return list.paste(range, &part),
            Self::Elements(elements) => Loose(elements),
        };
        // A long range is cut out whole, so that the rollback need not keep each of its elements.
        if range.len() > PAGE_LEN {
            list.paste(range.clone(), &Snapshot::default());
            range.end = range.start;
        }
        list.replace_many(range, elements.into_vec(), Removed::Unwanted);
    }
}
