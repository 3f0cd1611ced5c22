//! Links each row of a sorted view to its place in the source.
//!
//! Ties stand in the order of the source. That survives a fresh sort, and it lets a binary search
//! find one row among any number of ties. But indices shift with every edit, so each row has an *id*
//! that stays, and each id a *label* that ascends through the source:
//!
//! ```text
//! source      b   a   b   a          view      a   a   b   b
//! in_source   0   3   1   2          in_view   3   2   0   1
//! label      20  30  40  60          label    30  60  20  40
//! ```
//!
//! A new row takes a label between those of its neighbours. Where there is none, the labels around it
//! are spread out, as in Dietz and Sleator's order maintenance. Nothing here runs the user's code.

use crate::{Change, Patch, Snapshot};
use std::ops::Range;

pub(super) type Id = u32;

/// Panics unless each of `len` rows can have an id.
pub(super) fn check_len(len: usize) {
    Id::try_from(len).expect("capacity overflow: a sorted view holds fewer than 2^32 rows");
}

pub(super) struct Ids {
    in_source: Snapshot<Id>,
    in_view: Snapshot<Id>,
    /// By id. Never 0 or `u64::MAX`, which stand for the two ends.
    labels: Vec<u64>,
    unused: Vec<Id>,
}

impl Ids {
    /// `indices` says where each row of the view stands in the source. They become the ids.
    pub(super) fn new(indices: Vec<Id>) -> Self {
        let len = indices.len();
        let step = u64::MAX / (len as u64 + 2);
        Self {
            in_source: Vec::from_iter(0..len as Id).into(),
            in_view: indices.into(),
            labels: (1..len as u64 + 1).map(|number| number * step).collect(),
            unused: Vec::new(),
        }
    }

    pub(super) fn label_in_source(&self, index: usize) -> u64 {
        self.label(self.in_source.get(index))
    }

    pub(super) fn label_in_view(&self, index: usize) -> u64 {
        self.label(self.in_view.get(index))
    }

    fn label(&self, id: Option<&Id>) -> u64 {
        id.map_or(u64::MAX, |&id| self.labels[id as usize])
    }

    pub(super) fn source_index(&self, in_view: usize) -> Option<usize> {
        let label = self.label(Some(self.in_view.get(in_view)?));
        Some((self.in_source).partition_point(|id| self.label(Some(id)) < label))
    }

    /// For each row of the view that `changes` of the source keep, in order, its index in the new
    /// source. O(n).
    pub(super) fn kept_indices(&self, changes: &[Change]) -> Vec<Id> {
        let mut index_of = vec![None; self.labels.len()];
        let (len, mut old_start, mut new_start) = (self.in_source.len(), 0, 0);
        let (old, new) = (len..len, 0..0);
        for Change { old, new } in changes.iter().chain([&Change { old, new }]) {
            for (&id, index) in self.in_source.range(old_start..old.start).zip(new_start..) {
                index_of[id as usize] = Some(index as Id);
            }
            (old_start, new_start) = (old.end, new.end);
        }
        let kept = self.in_view.iter().filter_map(|&id| index_of[id as usize]);
        kept.collect()
    }

    /// Follows `changes` of the source, and the `patch` of the view that they cause. Its elements are
    /// indices of the new source.
    pub(super) fn update(&mut self, changes: &[Change], patch: Patch<usize>) {
        // A row that replaces another takes over its id and its label. Ids are freed first, so that
        // there are never more of them than one of the sources has rows.
        let surplus = |Change { old, new }: &Change| old.end.min(old.start + new.len())..old.end;
        for change in changes {
            self.unused.extend(self.in_source.range(surplus(change)));
        }
        let mut of_source = Patch::new(self.in_source.len());
        for change in changes {
            let added = (change.old.len()..change.new.len()).map(|_| self.new_id(change.old.end));
            of_source.push(surplus(change), added);
        }
        let inserted = Vec::from_iter(of_source.changes().iter().map(|change| change.new.clone()));
        of_source.apply_in_place(&mut self.in_source);
        for indices in inserted.into_iter().filter(|indices| !indices.is_empty()) {
            self.spread_labels(indices);
        }
        (patch.map(|index| self.in_source[index])).apply_in_place(&mut self.in_view);

        // Numbering the rows again gives back the memory of the unused ids.
        if self.unused.len() > self.in_source.len() / 2 {
            *self = Self::new(self.kept_indices(&[]));
        }
    }

    /// An id for a row that goes before `index` of the source. It borrows the label of the row there,
    /// so that labels never descend while it waits for its own.
    fn new_id(&mut self, index: usize) -> Id {
        let id = self.unused.pop().unwrap_or_else(|| {
            self.labels.push(0);
            (self.labels.len() - 1) as Id
        });
        self.labels[id as usize] = self.label_in_source(index);
        id
    }

    /// Labels the rows at `indices` of the source, and as many around them as leave gaps that are no
    /// smaller than their number. That takes amortized O(log n) for each new row.
    fn spread_labels(&mut self, mut indices: Range<usize>) {
        let len = self.in_source.len();
        let (mut label, step) = loop {
            let before = indices.start.checked_sub(1);
            let low = before.map_or(0, |index| self.label_in_source(index));
            let count = indices.len();
            let step = (self.label_in_source(indices.end) - low) / (count as u64 + 2);
            if step >= count as u64 || count == len {
                break (low, step);
            }
            indices = indices.start.saturating_sub(count)..len.min(indices.end + count);
        };
        for &id in self.in_source.range(indices) {
            label += step;
            self.labels[id as usize] = label;
        }
    }
}
