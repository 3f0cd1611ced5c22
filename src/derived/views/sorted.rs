//! A sorted list that follows another.

use super::changes::{ALWAYS_FEW, few_changes, rows_in};
use super::ids::{Id, Ids, check_len};
use super::order::{ByComparing, ByKey, Order, cloned, merged};
use crate::kernel::{merge_sort, parallel};
use crate::{Change, Patch, Snapshot};
use std::cmp::Ordering;
use std::sync::Arc;
use std::{fmt, mem};

/// To find and move one row costs about as much as to merge this many.
const EDIT_WEIGHT: usize = 32;

/// The rows of a snapshot in another order, kept up to date without sorting them all again.
///
/// Rows that tie stand in the source's order, as after a stable sort. So an updated view always
/// equals a new view of the same source. If you only need the keys of the rows in order, a `Ranking`
/// is faster and smaller: see [how to choose](crate::patterns#ranking-or-views).
///
/// Rows that are `==` count as unchanged, so `==` must cover every field that matters. A row with a
/// NaN is not equal to itself, so it counts as changed whenever its page is copied. The result is
/// still right, but with many such rows a single write can make the view sort everything again. To
/// avoid that, write a `PartialEq` that compares floats with [`f64::to_bits`].
///
/// The view holds a clone of each row, and keeps the source's snapshot alive. Beside each row, a new
/// view holds 16 bytes, and about 24 once the source has grown. The memory is given back as the source
/// shrinks. The source's writers do no work for the view.
///
/// ```
/// use chunk_list::{SortedView, prelude::*};
///
/// let scores = CoarseList::from([("ada", 7), ("bo", 9), ("cy", 4)]);
/// let mut best = SortedView::new(&scores.snapshot(), |a, b| b.1.cmp(&a.1));
/// assert_eq!(best.snapshot()[0], ("bo", 9));
///
/// scores.set(2, ("cy", 8))?;
/// best.update(&scores.snapshot());
/// assert_eq!(best.snapshot().to_vec(), [("bo", 9), ("cy", 8), ("ada", 7)]);
/// assert_eq!((best.source_index(0), best.view_index(0)), (Some(1), Some(2)));
/// # Ok::<(), OutOfBounds<(&str, i32)>>(())
/// ```
///
/// # Panics
/// An ordering that is not total may give any order or a panic, as in [`slice::sort_by`], but loses
/// no row. A source of 2<sup>32</sup> rows or more panics with "capacity overflow".
pub struct SortedView<T> {
    order: Arc<dyn Order<T>>,
    source: Snapshot<T>,
    rows: Snapshot<T>,
    ids: Ids,
}

impl<T: PartialEq + Clone + Send + Sync + 'static> SortedView<T> {
    /// Sorts the rows of `source` by `compare`. O(n log n / P).
    pub fn new(
        source: &Snapshot<T>,
        compare: impl Fn(&T, &T) -> Ordering + Send + Sync + 'static,
    ) -> Self {
        Self::afresh(source, Arc::new(ByComparing(compare)))
    }

    /// Sorts the rows of `source` by `key`. O(n log n / P).
    ///
    /// Integer and text keys use the radix sort of
    /// [`sort_by_cached_key`](crate::ChunkListExt::sort_by_cached_key). The keys are not kept, so an
    /// update calls `key` twice for each comparison.
    pub fn by_key<K: Ord + Send + Sync + 'static>(
        source: &Snapshot<T>,
        key: impl Fn(&T) -> K + Send + Sync + 'static,
    ) -> Self {
        Self::afresh(source, Arc::new(ByKey(key)))
    }

    fn afresh(source: &Snapshot<T>, order: Arc<dyn Order<T>>) -> Self {
        check_len(source.len());
        let (rows, indices) = order.sort(source);
        Self {
            order,
            source: source.clone(),
            rows,
            ids: Ids::new(indices),
        }
    }

    /// Brings the view to `source`, which may be newer, older or of another list.
    ///
    /// It costs a [`diff`](Snapshot::diff), and O(log n) comparisons and an edit for each row that
    /// left or came, however many rows tie with it. A row that moves in the source counts as one that
    /// left and one that came. The cost follows the [pages](crate::ChunkList#costs) that changed: the
    /// diff may compare all the rows of such a page, and an edit clones a page of the view if another
    /// snapshot shares it.
    ///
    /// Once a 32nd of the rows have left or come, it sorts the new rows and merges them with the
    /// others. That takes no more comparisons, but it clones every row. If more than about a quarter
    /// of the rows have changed, it may start afresh, and sort them all. Afterwards the view holds
    /// neither the old source nor the rows that left.
    ///
    /// # Panics
    /// If the ordering, `==` or `Clone` panics, the view stays as it was. If `Drop` does, the view is
    /// either as it was or fully updated, and nothing leaks.
    pub fn update(&mut self, source: &Snapshot<T>) {
        check_len(source.len());
        if let Some(changes) = few_changes(&self.source, source) {
            let size: usize = changes.iter().map(|c| c.old.len() + c.new.len()).sum();
            if size > ALWAYS_FEW.max(source.len() / EDIT_WEIGHT) {
                return self.merge(&changes, source);
            }
            if let Some(patch) = self.patch_for(&changes, source) {
                let with_rows = patch.clone().map(|index| source[index].clone());
                let _removed = with_rows.apply_in_place(&mut self.rows);
                self.ids.update(&changes, patch);
                self.source = source.clone();
                return;
            }
        }
        *self = Self::afresh(source, self.order.clone());
    }

    /// Sorts the rows that `changes` insert, and merges them with those that stay.
    fn merge(&mut self, changes: &[Change], source: &Snapshot<T>) {
        let all = rows_in(source, Some(0..source.len()));
        let new = changes.iter().flat_map(|change| change.new.clone());
        let new = Vec::from_iter(new.map(|index| index as Id));
        let (_, mut sorted) = self.order.sort(&cloned(&all, &new));
        sorted.iter_mut().for_each(|at| *at = new[*at as usize]);
        let compare = |a: Id, b: Id| self.order.compare(all[a as usize], all[b as usize]);
        let indices = merged(&self.ids.kept_indices(changes), &sorted, &compare);
        let _old_rows = mem::replace(&mut self.rows, cloned(&all, &indices));
        (self.ids, self.source) = (Ids::new(indices), source.clone());
    }

    /// What `changes` do to the view, with each new row as its index in `source`. `None` if a row is
    /// not where the ordering says, as when that contradicts itself.
    fn patch_for(&self, changes: &[Change], source: &Snapshot<T>) -> Option<Patch<usize>> {
        let (mut left, mut came, mut indices) = (Vec::new(), Vec::new(), Vec::new());
        for Change { old, new } in changes {
            let label = |index| self.ids.label_in_source(index);
            for index in old.clone() {
                left.push((&self.source[index], label(index)));
            }
            for index in new.clone() {
                came.push((&source[index], label(old.start)));
                indices.push(index);
            }
        }
        let removed = self.places_of(&left);
        let is_there = |(&place, &(_, label))| self.ids.label_in_view(place) == label;
        let compare = |a: usize, b: usize| self.order.compare(came[a].0, came[b].0);
        (removed.iter().zip(&left).all(is_there)).then_some(())?;
        let patch = patch_of(self.rows.len(), removed, self.places_of(&came), &compare);
        Some(patch.map(|number| indices[number]))
    }

    /// How many rows of the view come before each of these rows, given its label.
    ///
    /// The binary searches of a group take their steps together, so that their cache misses overlap.
    fn places_of(&self, rows: &[(&T, u64)]) -> Vec<usize> {
        const GROUP: usize = 32;
        let search = |group: &[(&T, u64)]| {
            // Each answer is one of the `span` values from its place.
            let (mut places, mut span) = (vec![0; group.len()], self.rows.len() + 1);
            let mut probes = Vec::with_capacity(group.len());
            while span > 1 {
                let step = span / 2;
                span -= step;
                probes.extend(places.iter().map(|place| &self.rows[place + step - 1]));
                for ((place, probe), (row, label)) in
                    places.iter_mut().zip(probes.drain(..)).zip(group)
                {
                    let by_label = || self.ids.label_in_view(*place + step - 1).cmp(label);
                    let order = self.order.compare(probe, row).then_with(by_label);
                    *place += step * usize::from(order.is_lt());
                }
            }
            places
        };
        let threads = parallel::threads_for(rows.len(), GROUP);
        parallel::map(threads, rows.chunks(GROUP).collect(), search).concat()
    }

    /// Where the row at `index` of the source stands in the view, or `None` past the end.
    ///
    /// It is a binary search of the view, so it calls the ordering O(log n) times. If the ordering
    /// contradicts itself, the answer is still right, but may take O(n log n).
    pub fn view_index(&self, index: usize) -> Option<usize> {
        let (row, label) = (self.source.get(index)?, self.ids.label_in_source(index));
        let mut places = self
            .places_of(&[(row, label)])
            .into_iter()
            .chain(0..self.rows.len());
        places.find(|&place| self.ids.label_in_view(place) == label)
    }
}

impl<T> SortedView<T> {
    /// The sorted rows. O(1).
    ///
    /// They can be diffed, summarized or viewed in turn. They share their unchanged pages with the
    /// snapshot from before the last [`update`](Self::update), unless that merged or started afresh.
    pub fn snapshot(&self) -> &Snapshot<T> {
        &self.rows
    }

    /// Where the row at `index` of the view stands in the source, or `None` past the end. O(log n),
    /// and it does not call the ordering.
    pub fn source_index(&self, index: usize) -> Option<usize> {
        self.ids.source_index(index)
    }
}

/// A patch for `len` rows that removes those at `removed`, and inserts each number before the row at
/// `places[number]`. `compare` orders the numbers that go to one place.
fn patch_of(
    len: usize,
    mut removed: Vec<usize>,
    places: Vec<usize>,
    compare: &(dyn Fn(usize, usize) -> Ordering + Sync),
) -> Patch<usize> {
    removed.sort_unstable();
    let mut inserted = Vec::from_iter(places.into_iter().zip(0..));
    merge_sort::sort_by(&mut inserted, &|a, b| {
        a.0.cmp(&b.0).then_with(|| compare(a.1, b.1))
    });
    Patch::of_single_edits(len, removed, inserted)
}

impl<T: fmt::Debug> fmt::Debug for SortedView<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SortedView").field(&self.rows).finish()
    }
}
