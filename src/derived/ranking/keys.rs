//! The keys that a ranking keeps: all of its source's, or the least of them.

use super::moves::Moves;
use crate::Patch;
use crate::derived::parts::in_parts;
use crate::snapshot::Snapshot;
use std::ops::Range;

/// The user's closure, with its type erased only once it is compiled into a loop.
pub(super) trait Key<T, K>: Send + Sync {
    /// Appends the keys of the rows at `range`.
    fn of_rows(&self, source: &Snapshot<T>, range: Range<usize>, keys: &mut Vec<K>);
}

impl<T, K, F: Fn(&T) -> Option<K> + Send + Sync> Key<T, K> for F {
    fn of_rows(&self, source: &Snapshot<T>, range: Range<usize>, keys: &mut Vec<K>) {
        source.range(range).for_each(|row| keys.extend(self(row)));
    }
}

#[derive(Clone)]
pub(super) struct Keys<K> {
    pub(super) sorted: Snapshot<K>,
    /// `Some` if the source has more keys. Then `sorted` has all that are less than this one, and none
    /// that is greater.
    bound: Option<K>,
}

impl<K: Ord + Clone + Send + Sync + 'static> Keys<K> {
    /// The least keys of `source`, up to `most` of them.
    pub(super) fn scan<T: Send + Sync>(
        source: &Snapshot<T>,
        key: &dyn Key<T, K>,
        most: usize,
    ) -> Self {
        // One more key shows that there are others.
        let keep_least = |keys: &mut Vec<K>| {
            if keys.len() > most {
                keys.select_nth_unstable(most);
                keys.truncate(most + 1);
                keys.shrink_to_fit();
            }
        };
        let parts = in_parts(source.len(), &|part| {
            let mut keys = Vec::with_capacity(part.len());
            key.of_rows(source, part, &mut keys);
            keep_least(&mut keys);
            keys
        });
        let mut keys = Vec::with_capacity(parts.iter().map(Vec::len).sum());
        parts.into_iter().for_each(|part| keys.extend(part));
        keep_least(&mut keys);
        let bound = if keys.len() > most { keys.pop() } else { None };
        let sorted = Snapshot::sorted(keys);
        Self { sorted, bound }
    }

    /// Whether the source has some of its least `count` keys that these do not.
    pub(super) fn lack(&self, count: usize) -> bool {
        self.bound.is_some() && self.sorted.len() < count
    }

    /// The first `count` keys, of which there must be more.
    pub(super) fn least(&self, count: usize) -> Self {
        Self {
            sorted: self.sorted.slice(..count),
            bound: Some(self.sorted[count].clone()),
        }
    }

    pub(super) fn patched(&self, patch: Patch<K>) -> Self {
        let mut keys = self.clone();
        patch.apply_in_place(&mut keys.sorted);
        keys
    }

    /// What `moves` do to these keys. `None` if one that left is not where it should be.
    pub(super) fn patch_for(&self, Moves { mut left, mut came }: Moves<K>) -> Option<Patch<K>> {
        let bound = self.bound.as_ref();
        for keys in [&mut left, &mut came] {
            keys.retain(|key| bound.is_none_or(|bound| key <= bound));
        }
        let mut places = Vec::with_capacity(left.len());
        for key in left {
            // Equal keys that leave take the places after the first.
            let next = places.last().map_or(0, |last| last + 1);
            let place = self.sorted.partition_point(|kept| *kept < key).max(next);
            match self.sorted.get(place) {
                Some(kept) if kept.cmp(&key).is_eq() => places.push(place),
                _ if bound.is_some_and(|bound| bound.cmp(&key).is_eq()) => {}
                _ => return None,
            }
        }
        let mut place = 0;
        let inserted = came.into_iter().map(|key| {
            // The places must ascend even if `Ord` contradicts itself.
            place = self.sorted.partition_point(|kept| *kept < key).max(place);
            (place, key)
        });
        Some(Patch::of_single_edits(self.sorted.len(), places, inserted))
    }
}
