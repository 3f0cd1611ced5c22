//! Everything that the reader derives from a snapshot of the orders.
//!
//! A `Ranking` keeps a sorted key for each order, and no copy of the order. Each key ends with the
//! order's id, and only the few rows on the screen are looked up by it.

use std::cmp::Reverse;
use std::ops::Range;

use chunk_list::{Ranking, Snapshot};

use crate::order::{self, Order};
use crate::query::{Key, Query};
use crate::totals::Totals;

/// How many of the largest orders are shown.
pub const LARGEST: usize = 5;

/// The table, the largest orders and the totals all describe `source`, so they always agree.
pub struct Blotter {
    source: Snapshot<Order>,
    query: Query,
    table: Ranking<Order, Key>,
    largest: Ranking<Order, (Reverse<u32>, u32)>,
    totals: Totals,
}

impl Blotter {
    /// Reads every order.
    pub fn new(source: Snapshot<Order>, query: Query) -> Self {
        let filter = query.filter();
        let largest_first = move |order: &Order| {
            let key = (Reverse(order.value()), order.id);
            filter.passes(order).then_some(key)
        };
        Self {
            table: Ranking::new(&source, query.key()),
            largest: Ranking::smallest(&source, LARGEST, largest_first),
            totals: Totals::new(&source, query.filter()),
            source,
            query,
        }
    }

    /// Catches up with `now`. The work follows what has changed, unless the query is new: a
    /// ranking's key is fixed, so another filter or another sort needs a new ranking.
    pub fn update(&mut self, now: Snapshot<Order>, query: &Query) {
        if *query != self.query {
            *self = Self::new(now, query.clone());
            return;
        }
        // The three only read the snapshots, so they can run side by side.
        rayon::join(
            || self.table.update(&now),
            || {
                self.largest.update(&now);
                self.totals.update(&self.source, &now);
            },
        );
        self.source = now;
    }

    pub fn source(&self) -> &Snapshot<Order> {
        &self.source
    }

    pub fn totals(&self) -> &Totals {
        &self.totals
    }

    /// How many rows the table has.
    pub fn len(&self) -> usize {
        self.table.snapshot().len()
    }

    /// Those rows of the table that are in `range`.
    pub fn rows(&self, range: Range<usize>) -> impl Iterator<Item = Order> {
        let keys = self.table.snapshot().range(range);
        keys.map(|&(_, id)| self.order(id))
    }

    pub fn largest(&self) -> impl Iterator<Item = Order> {
        let keys = self.largest.snapshot().iter();
        keys.map(|&(_, id)| self.order(id))
    }

    /// The row where `order` stands, or would stand. `None` if the filter hides it.
    pub fn row_of(&self, order: &Order) -> Option<usize> {
        let key = self.query.key()(order)?;
        let (Ok(row) | Err(row)) = self.table.snapshot().binary_search(&key);
        Some(row)
    }

    fn order(&self, id: u32) -> Order {
        order::find(&self.source, id).expect("the rankings were made from this snapshot")
    }
}
