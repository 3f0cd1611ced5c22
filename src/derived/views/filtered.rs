//! A filtered and mapped list that follows another.

use super::changes::{few_changes, rows_in};
use super::joined;
use super::passed::Passed;
use crate::Snapshot;
use crate::derived::parts::in_parts;
use std::fmt;
use std::sync::Arc;

type Filter<T, U> = dyn Fn(&T) -> Option<U> + Send + Sync;

/// The rows of a snapshot that pass a filter, kept up to date without filtering them all again.
///
/// The filter works like that of [`Iterator::filter_map`], so it can also turn a row into something
/// else. It may run on several threads, and on the rows in any order. To change it, make a new view.
/// If you only need the keys of the rows in sorted order, a `Ranking` is faster: see
/// [how to choose](crate::patterns#ranking-or-views).
///
/// Rows that are `==` count as unchanged, so `==` must cover every field that matters. A row with a
/// NaN is not equal to itself, so it counts as changed whenever its page is copied. The result is
/// still right, but many such rows can make this view, and those that follow it, start afresh after
/// a single write. To avoid that, write a `PartialEq` that compares floats with [`f64::to_bits`].
///
/// Beside its own rows, the view holds about two bytes for each row of the source. It also keeps the
/// source's snapshot alive. The source's writers do no work for it.
///
/// ```
/// use chunk_list::{FilteredView, prelude::*};
///
/// let log = EpochList::from(["ok: start", "error: no disk", "ok: retry"]);
/// let mut errors = FilteredView::new(&log.snapshot(), |line| line.strip_prefix("error: "));
///
/// log.push("error: no network");
/// errors.update(&log.snapshot());
/// assert_eq!(errors.snapshot().to_vec(), ["no disk", "no network"]);
/// assert_eq!(errors.source_index(1), Some(3));
/// assert_eq!((errors.view_index(3), errors.view_index(2)), (Some(1), None));
/// ```
pub struct FilteredView<T, U> {
    filter: Arc<Filter<T, U>>,
    source: Snapshot<T>,
    rows: Snapshot<U>,
    passed: Passed,
}

impl<T, U> FilteredView<T, U>
where
    T: PartialEq + Send + Sync + 'static,
    U: Clone + Send + Sync + 'static,
{
    /// Calls `filter` once for each row of `source`, and keeps what it returns. O(n / P).
    pub fn new(
        source: &Snapshot<T>,
        filter: impl Fn(&T) -> Option<U> + Send + Sync + 'static,
    ) -> Self {
        Self::afresh(source, Arc::new(filter))
    }

    fn afresh(source: &Snapshot<T>, filter: Arc<Filter<T, U>>) -> Self {
        let parts = in_parts(source.len(), &|part| {
            let (rows, flags) = sift(&rows_in(source, Some(part)), &*filter);
            (Snapshot::from(rows), flags)
        });
        let (rows, flags) = parts.into_iter().unzip();
        Self {
            filter,
            source: source.clone(),
            rows: joined(rows),
            passed: Passed::new(flags),
        }
    }

    /// Brings the view to `source`, which may be newer, older or of another list.
    ///
    /// It costs a [`diff`](Snapshot::diff), one call of the filter for each new row that the diff
    /// names, and an edit for each change. So the cost follows the [pages](crate::ChunkList#costs)
    /// that changed: the diff may compare all the rows of such a page, and an edit clones a page of
    /// the view if another snapshot shares it.
    ///
    /// If more than about a quarter of the rows have changed, it may start afresh, and filter them
    /// all. With a very cheap filter and many changes, [`new`](Self::new) is several times as fast
    /// as an update. Afterwards the view holds neither the old source nor the rows that left.
    ///
    /// # Panics
    /// If the filter, `==` or `Clone` panics, the view stays as it was. If `Drop` does, the view is
    /// either as it was or fully updated, and nothing leaks.
    pub fn update(&mut self, source: &Snapshot<T>) {
        let Some(changes) = few_changes(&self.source, source) else {
            *self = Self::afresh(source, self.filter.clone());
            return;
        };
        let came = rows_in(source, changes.iter().map(|change| change.new.clone()));
        let (mut rows, mut flags) = (Vec::new(), Vec::new());
        for mut part in in_parts(came.len(), &|part| sift(&came[part], &*self.filter)) {
            rows.append(&mut part.0);
            flags.append(&mut part.1);
        }
        let (passed, patch) = self.passed.after(&changes, &flags);
        let _removed = self.rows.splice_all(patch.changes(), rows);
        self.passed = passed;
        self.source = source.clone();
    }
}

impl<T, U> FilteredView<T, U> {
    /// What the filter returned for the rows that passed, in the source's order. O(1).
    ///
    /// It can be diffed, summarized or viewed in turn. Unless the last update started afresh, it
    /// shares its unchanged pages with the snapshot from before that update, and it is
    /// [`ptr_eq`](Snapshot::ptr_eq) to that one if all the rows that the diff named are hidden.
    pub fn snapshot(&self) -> &Snapshot<U> {
        &self.rows
    }

    /// Where the row at `index` of the view stands in the source, or `None` past the end. O(log n).
    pub fn source_index(&self, index: usize) -> Option<usize> {
        self.passed.source_index(index)
    }

    /// Where the row at `index` of the source stands in the view, or `None` if the filter hides it
    /// or `index` is past the end. O(log n), and it does not call the filter.
    pub fn view_index(&self, index: usize) -> Option<usize> {
        self.passed.view_index(index)
    }
}

/// What `filter` returns for `rows`, and whether each passed.
fn sift<T, U>(rows: &[&T], filter: &Filter<T, U>) -> (Vec<U>, Vec<bool>) {
    let (mut kept, mut flags) = (Vec::new(), Vec::with_capacity(rows.len()));
    for row in rows {
        let row = filter(row);
        flags.push(row.is_some());
        kept.extend(row);
    }
    (kept, flags)
}

impl<T, U: fmt::Debug> fmt::Debug for FilteredView<T, U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FilteredView").field(&self.rows).finish()
    }
}
