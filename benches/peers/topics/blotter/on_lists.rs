//! The blotter on this crate: a list in the order of its ids, and readers that follow its snapshots.

use chunk_list::prelude::*;
use chunk_list::{FilteredView, Ranking, SortedView};

use super::market::{Key, Note, Totals, Trade, Write};
use super::{FIRST_ROWS, Reader, Shown, Table};
use crate::contenders::Backend;

impl<N: Note, L: Backend<Trade<N>>> Table<N> for L {
    const NAME: &str = L::NAME;

    fn new(trades: Vec<Trade<N>>) -> Self {
        trades.into()
    }

    fn write(&self, write: Write<N>) {
        let id_of = |trade: &Trade<N>| trade.id;
        assert!(match write {
            Write::Tick { id, price } => {
                let repriced = |old: &Trade<N>| {
                    let mut new = old.clone();
                    new.price = price;
                    new
                };
                self.update_sorted_by_key(&id, id_of, repriced).is_some()
            }
            Write::New(trade) => self.upsert_sorted_by_key(trade, id_of).is_none(),
            Write::Cancel { id } => self.remove_sorted_by_key(&id, id_of).is_some(),
        });
    }
}

/// The totals, and the snapshot that they are the totals of.
struct FollowedTotals<N>(Totals, Snapshot<Trade<N>>);

impl<N: Note> FollowedTotals<N> {
    fn new(now: Snapshot<Trade<N>>) -> Self {
        Self(Totals::of(&now), now)
    }

    fn update(&mut self, now: Snapshot<Trade<N>>) {
        let Self(totals, seen) = self;
        for change in seen.diff(&now) {
            seen.range(change.old).for_each(|old| totals.subtract(old));
            now.range(change.new).for_each(|new| totals.add(new));
        }
        *seen = now;
    }
}

pub fn rank<N: Note>(trades: &Snapshot<Trade<N>>, reader: u32) -> Ranking<Trade<N>, Key> {
    Ranking::new(trades, move |trade| trade.key(reader))
}

/// A reader with a `Ranking` of all its keys, and the totals.
pub struct Ranked<N> {
    pub keys: Ranking<Trade<N>, Key>,
    totals: FollowedTotals<N>,
}

impl<N: Note, L: Backend<Trade<N>>> Reader<L> for Ranked<N> {
    fn open(list: &L, reader: u32) -> Self {
        let now = list.snapshot();
        Self {
            keys: rank(&now, reader),
            totals: FollowedTotals::new(now),
        }
    }

    fn frame(&mut self, list: &L) {
        let now = list.snapshot();
        self.keys.update(&now);
        self.totals.update(now);
    }

    fn shown(&self) -> Shown {
        Shown::All(self.keys.snapshot().to_vec(), self.totals.0.0.clone())
    }
}

/// A reader that wants only its first rows.
pub struct Smallest<N>(pub Ranking<Trade<N>, Key>);

impl<N: Note, L: Backend<Trade<N>>> Reader<L> for Smallest<N> {
    fn open(list: &L, reader: u32) -> Self {
        let key = move |trade: &Trade<N>| trade.key(reader);
        Self(Ranking::smallest(&list.snapshot(), FIRST_ROWS, key))
    }

    fn frame(&mut self, list: &L) {
        self.0.update(&list.snapshot());
    }

    fn shown(&self) -> Shown {
        Shown::First(self.0.snapshot().to_vec())
    }
}

/// The open rows themselves in a reader's order: a filtered view, and a sorted view of that.
pub struct Chain<N>(FilteredView<Trade<N>, Trade<N>>, SortedView<Trade<N>>);

impl<N: Note> Chain<N> {
    pub fn new(trades: &Snapshot<Trade<N>>, reader: u32) -> Self {
        let key = move |trade: &Trade<N>| trade.key(reader);
        let open = FilteredView::new(trades, move |trade| key(trade).map(|_| trade.clone()));
        let sorted = SortedView::by_key(open.snapshot(), key);
        Self(open, sorted)
    }

    pub fn update(&mut self, trades: &Snapshot<Trade<N>>) {
        self.0.update(trades);
        self.1.update(self.0.snapshot());
    }

    pub fn rows(&self) -> &Snapshot<Trade<N>> {
        self.1.snapshot()
    }
}

/// As [`Ranked`], with the views in place of the `Ranking`.
pub struct Viewed<N> {
    reader: u32,
    chain: Chain<N>,
    totals: FollowedTotals<N>,
}

impl<N: Note, L: Backend<Trade<N>>> Reader<L> for Viewed<N> {
    fn open(list: &L, reader: u32) -> Self {
        let now = list.snapshot();
        Self {
            reader,
            chain: Chain::new(&now, reader),
            totals: FollowedTotals::new(now),
        }
    }

    fn frame(&mut self, list: &L) {
        let now = list.snapshot();
        self.chain.update(&now);
        self.totals.update(now);
    }

    fn shown(&self) -> Shown {
        let trades = self.chain.rows().iter();
        let keys = trades.map(|trade| trade.key(self.reader).expect("the row is open"));
        Shown::All(keys.collect(), self.totals.0.0.clone())
    }
}
