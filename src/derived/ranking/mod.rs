//! The keys of a snapshot's rows, kept in order by its reader.

mod keys;
mod moves;

use crate::snapshot::Snapshot;
use keys::{Key, Keys};
use moves::Moves;
use std::{fmt, mem};

/// The fewest spare keys that [`Ranking::smallest`] begins with.
const MIN_SPARES: usize = 64;

/// The keys of the rows that pass a filter, in ascending order: a secondary index that a reader keeps.
///
/// A ranking holds no row of its own. Put the row's id in the key, and look up the few rows on screen
/// in the source. `key` returns `None` for a row that should be left out. It may run on several threads,
/// and on the rows in any order. To change the filter or the order, make a new ranking.
///
/// The list's writers know nothing of it. [Ranking or views](crate::patterns#ranking-or-views) says
/// when to pick which.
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
/// If a row leaves and its key is missing, because `key` or the keys' `Ord` contradicts itself, the
/// ranking starts afresh.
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
    /// Integer keys take a radix sort, so it pays to pack a small key and an id into one `u64`.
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

    /// As [`new`](Self::new), but shows only the least `count` keys. For the greatest, wrap the key in
    /// [`Reverse`](std::cmp::Reverse). It calls `key` once for each row, in O(n / P + count log count).
    ///
    /// It keeps some spare keys beyond those that it shows, and scans the source again when they run
    /// out. Each such scan doubles the spares. So even taking the least row again and again causes only
    /// O(log n) scans.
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

    /// Brings the ranking to `source`, which may be newer, older or of another list.
    ///
    /// It costs a [`diff`](Snapshot::diff), a call of `key` for each row that the diff names, and a search
    /// and an edit for each key that left or came. If the diff names more rows than `source` has, it scans
    /// `source` instead. The ranking then lets go of the old source.
    ///
    /// It edits its keys in place, but clones the [pages](crate::ChunkList#costs) that it edits while a
    /// clone of its [`snapshot`](Self::snapshot) shares them. A ranking of the
    /// [`smallest`](Self::smallest) always does.
    ///
    /// # Panics
    /// If `key`, `==`, `Ord` or `Clone` does, which leaves the ranking as it was. After a panic in `Drop`
    /// it is right for either the old source or the new one.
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
    /// It [knows that it is sorted](crate::ChunkList#the-sorted-state). After an update that leaves the
    /// same keys showing, it is still [`ptr_eq`](Snapshot::ptr_eq) to what it was, so there is nothing to
    /// draw again.
    pub fn snapshot(&self) -> &Snapshot<K> {
        (self.window.as_ref()).map_or(&self.keys.sorted, |window| &window.shown)
    }
}

impl<T, K: fmt::Debug> fmt::Debug for Ranking<T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ranking").field(self.snapshot()).finish()
    }
}
