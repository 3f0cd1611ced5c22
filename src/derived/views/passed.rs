//! Which rows of a filtered view's source passed the filter.

use super::joined;
use crate::{Change, Patch, Snapshot, Summary};

/// A flag for each row of the source, with running counts of those that are set.
pub(super) struct Passed(Summary<bool, usize>);

impl Passed {
    pub(super) fn new(parts: Vec<Vec<bool>>) -> Self {
        let flags = joined(parts.into_iter().map(Snapshot::from).collect());
        Self(Summary::new(&flags, 0, |&flag| flag.into(), |a, b| a + b))
    }

    pub(super) fn source_index(&self, in_view: usize) -> Option<usize> {
        Some(self.0.seek(|&count| count > in_view)?.0)
    }

    pub(super) fn view_index(&self, in_source: usize) -> Option<usize> {
        (self.0.snapshot().get(in_source)?).then(|| self.0.total_of(..in_source))
    }

    /// The flags after `changes` of the source, and the changes of the view that those cause. `came`
    /// says whether each of their new rows passed.
    pub(super) fn after(&self, changes: &[Change], mut came: &[bool]) -> (Self, Patch<()>) {
        let (mut flags, mut counts) = (self.0.snapshot().clone(), self.0.clone());
        let (mut of_view, mut of_flags) = (Patch::new(counts.total()), Patch::new(flags.len()));
        for Change { old, new } in changes {
            let new_flags;
            (new_flags, came) = came.split_at(new.len());
            let removed = counts.total_of(old.clone());
            let added = new_flags.iter().filter(|&&flag| flag).count();
            if removed + added > 0 {
                let start = counts.total_of(..old.start);
                of_view.push(start..start + removed, vec![(); added]);
            }
            if !flags.range(old.clone()).eq(new_flags) {
                of_flags.push(old.clone(), new_flags.iter().copied());
            }
        }
        of_flags.apply_in_place(&mut flags);
        counts.update(&flags);
        (Self(counts), of_view)
    }
}
