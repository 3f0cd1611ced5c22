//! The keys of a snapshot's rows, kept in order by its reader.

mod keys;
mod moves;

use crate::snapshot::Snapshot;
use keys::{Key, Keys};
use moves::Moves;
use std::{fmt, mem};

/// The fewest spare keys that [`Ranking::smallest`] begins with.
const MIN_SPARES: usize = 64;

/// A secondary index over a list's snapshots: the keys of the rows that pass a filter, in ascending
/// order.
///
/// You make a ranking from a snapshot, its *source*, and a closure `key` that returns a row's sort key,
/// or `None` to leave the row out. Then [`update`](Self::update) brings it up to date with a later
/// snapshot.
///
/// A ranking stores only keys, and no copies of rows. So put the row's id in the key, and use it to
/// look up the few rows on screen in the source. `key` may run on several threads, and on the rows in
/// any order. To change the filter or the order, make a new ranking.
///
/// A ranking belongs to the reader that made it, and the list's writers do no work for it.
/// [Ranking or views](crate::patterns#ranking-or-views) compares it with
/// [`FilteredView`](crate::FilteredView) and [`SortedView`](crate::SortedView).
///
/// ```
/// use chunk_list::{Ranking, prelude::*};
///
/// #[derive(Clone, PartialEq)]
/// struct Order {
///     id: u32,
///     price: u32,
///     is_open: bool,
/// }
/// let order = |id, price, is_open| Order { id, price, is_open };
///
/// let orders = EpochList::from([order(1, 70, true), order(2, 20, false), order(3, 50, true)]);
/// let mut by_price = Ranking::new(&orders.snapshot(), |o| o.is_open.then_some((o.price, o.id)));
/// assert_eq!(by_price.snapshot().to_vec(), [(50, 3), (70, 1)]);
///
/// orders.upsert_sorted_by_key(order(2, 20, true), |o| o.id);
/// let now = orders.snapshot();
/// by_price.update(&now);
///
/// let (_, cheapest) = by_price.snapshot()[0];
/// let index = now.binary_search_by_key(&cheapest, |o| o.id).unwrap();
/// assert_eq!(now[index].price, 20);
/// ```
///
/// # What `key` and `==` must do
/// `key` must give the same answer each time it sees a row. Rows that are `==` count as unchanged, so `==`
/// must cover every field that `key` reads. A row with a NaN may count as changed when it is not, which
/// costs two calls of `key`. Equal keys may repeat, and the ranking does not tell them apart.
///
/// If `key` or the keys' `Ord` gives inconsistent answers, the ranking may not find the key of a row
/// that has gone. It then rebuilds itself from the new source.
#[doc(alias = "index", alias = "top_k", alias = "leaderboard")]
pub struct Ranking<T, K> {
    key: Box<dyn Key<T, K>>,
    source: Snapshot<T>,
    keys: Keys<K>,
    /// `None` if all the keys are shown.
    window: Option<Window<K>>,
}

/// What a ranking of the smallest keys shows.
struct Window<K> {
    shown: Snapshot<K>,
    count: usize,
    /// How many keys a scan keeps beyond `count`.
    spares: usize,
}

impl<T, K> Ranking<T, K>
where
    T: PartialEq + Send + Sync + 'static,
    K: Ord + Clone + Send + Sync + 'static,
{
    /// Calls `key` once for each row of `source`, and sorts what it returns. O(n log n / P).
    ///
    /// Integer keys get a radix sort, so it pays to pack a small key and an id into one `u64`.
    pub fn new(
        source: &Snapshot<T>,
        key: impl Fn(&T) -> Option<K> + Send + Sync + 'static,
    ) -> Self {
        Self {
            keys: Keys::scan(source, &key, usize::MAX),
            key: Box::new(key),
            source: source.clone(),
            window: None,
        }
    }

    /// Like [`new`](Self::new), but shows only the `count` smallest keys. For the largest, wrap the key
    /// in [`Reverse`](std::cmp::Reverse). It calls `key` once for each row, in
    /// O(n / P + count log count).
    ///
    /// It keeps some spare keys beyond those that it shows, and scans the source again when they run
    /// out. Each such scan doubles the number of spare keys. So even removing the row with the smallest
    /// key again and again causes only O(log n) scans.
    ///
    /// ```
    /// use chunk_list::{Ranking, prelude::*};
    /// use std::cmp::Reverse;
    ///
    /// let scores = CoarseList::from([("ada", 7), ("bo", 9), ("cy", 4)]);
    /// let mut best = Ranking::smallest(&scores.snapshot(), 2, |row| Some((Reverse(row.1), row.0)));
    /// assert!(best.snapshot().iter().map(|key| key.1).eq(["bo", "ada"]));
    ///
    /// scores.remove_sorted_by_key(&"bo", |row| row.0);
    /// best.update(&scores.snapshot());
    /// assert!(best.snapshot().iter().map(|key| key.1).eq(["ada", "cy"]));
    /// ```
    pub fn smallest(
        source: &Snapshot<T>,
        count: usize,
        key: impl Fn(&T) -> Option<K> + Send + Sync + 'static,
    ) -> Self {
        let spares = count.max(MIN_SPARES);
        let keys = Keys::scan(source, &key, count.saturating_add(spares));
        let shown = keys.sorted.slice(..count);
        Self {
            keys,
            key: Box::new(key),
            source: source.clone(),
            window: Some(Window {
                shown,
                count,
                spares,
            }),
        }
    }

    /// Updates the ranking to match `source`, which may be a newer snapshot, an older one, or one of
    /// another list.
    ///
    /// It costs a [`diff`](Snapshot::diff), a call of `key` for each row that the diff reports, and a
    /// search and an edit for each key that is removed or added. If the diff reports more rows than
    /// `source` has, it scans `source` instead. Afterwards the ranking holds `source`, and drops its
    /// handle to the old one.
    ///
    /// The ranking edits its keys in place. But while you hold a clone of its
    /// [`snapshot`](Self::snapshot), it must first clone each shared [page](crate::ChunkList#costs) of
    /// keys that it edits. A ranking made by [`smallest`](Self::smallest) always clones those pages.
    ///
    /// # Panics
    /// If `key`, `==`, `Ord` or `Clone` panics, which leaves the ranking as it was. After a panic in
    /// `Drop`, the ranking is correct for either the old source or the new one.
    pub fn update(&mut self, source: &Snapshot<T>) {
        let moves = Moves::between(&self.source, source, &*self.key);
        let patch = moves.and_then(|moves| self.keys.patch_for(moves));
        // Whatever is replaced lives to the end, since a destructor may panic.
        let (_removed, _old_keys, _old_window);
        match (patch, &self.window) {
            (Some(patch), _) if patch.changes().is_empty() => {}
            (Some(patch), None) => _removed = patch.apply_in_place(&mut self.keys.sorted),
            (None, None) => {
                let keys = Keys::scan(source, &*self.key, usize::MAX);
                if !Moves::are_none(&self.keys.sorted, &keys.sorted) {
                    _old_keys = mem::replace(&mut self.keys, keys);
                }
            }
            (patch, Some(window)) => {
                // On a copy, since showing the result runs the user's code again.
                let mut keys = patch.map(|patch| self.keys.patched(patch));
                let has_run_out = keys.take_if(|keys| keys.lack(window.count)).is_some();
                let spares = window.spares.saturating_mul(1 + usize::from(has_run_out));
                let most = window.count.saturating_add(spares);
                let mut keys = keys.unwrap_or_else(|| Keys::scan(source, &*self.key, most));
                if keys.sorted.len() / 2 > most {
                    keys = keys.least(most);
                }
                let window = window.showing(&keys, spares);
                _old_window = self.window.replace(window);
                _old_keys = mem::replace(&mut self.keys, keys);
            }
        }
        self.source = source.clone();
    }
}

impl<K: Ord + Clone + Send + Sync + 'static> Window<K> {
    fn showing(&self, keys: &Keys<K>, spares: usize) -> Self {
        let mut shown = keys.sorted.slice(..self.count);
        if Moves::are_none(&self.shown, &shown) {
            shown = self.shown.clone();
        }
        Self {
            shown,
            spares,
            count: self.count,
        }
    }
}

impl<T, K> Ranking<T, K> {
    /// The keys, in ascending order. O(1).
    ///
    /// The snapshot [knows that it is sorted](crate::ChunkList#the-sorted-state). If an update does not
    /// change the keys that the ranking shows, the snapshot stays [`ptr_eq`](Snapshot::ptr_eq) to the
    /// previous one, so a screen that shows only the keys need not be redrawn.
    pub fn snapshot(&self) -> &Snapshot<K> {
        (self.window.as_ref()).map_or(&self.keys.sorted, |window| &window.shown)
    }
}

impl<T, K: fmt::Debug> fmt::Debug for Ranking<T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ranking").field(self.snapshot()).finish()
    }
}
