//! The keys that left and came between two snapshots.

use super::keys::Key;
use crate::kernel::parallel;
use crate::snapshot::{Change, Snapshot};

/// Both ascend, and no key is in both.
pub(super) struct Moves<K> {
    pub(super) left: Vec<K>,
    pub(super) came: Vec<K>,
}

impl<K: Ord + Send + Sync> Moves<K> {
    /// `None` if a scan of `new` would call `key` less often.
    pub(super) fn between<T: PartialEq>(
        old: &Snapshot<T>,
        new: &Snapshot<T>,
        key: &dyn Key<T, K>,
    ) -> Option<Self> {
        let changes = old.diff(new);
        let named = changes.iter().map(|c| c.old.len() + c.new.len());
        if named.sum::<usize>() > new.len() {
            return None;
        }
        let (mut left, mut came) = (Vec::new(), Vec::new());
        for change in changes {
            key.of_rows(old, change.old, &mut left);
            key.of_rows(new, change.new, &mut came);
        }
        parallel::sort_unstable_by(&mut left, K::cmp);
        parallel::sort_unstable_by(&mut came, K::cmp);

        let (mut arrivals, mut came) = (came.into_iter().peekable(), Vec::new());
        left.retain(|key| {
            came.extend(std::iter::from_fn(|| arrivals.next_if(|new| new < key)));
            arrivals.next_if(|new| new.cmp(key).is_eq()).is_none()
        });
        came.extend(arrivals);
        Some(Self { left, came })
    }

    /// Whether two sorted snapshots have the same keys. It compares none in the pages that they share.
    pub(super) fn are_none(old: &Snapshot<K>, new: &Snapshot<K>) -> bool {
        old.len() == new.len() && {
            let changes = old.diff(new);
            let left = changes
                .iter()
                .flat_map(|Change { old: at, .. }| old.range(at.clone()));
            left.eq(changes
                .iter()
                .flat_map(|change| new.range(change.new.clone())))
        }
    }
}
