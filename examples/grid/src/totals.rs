//! The value of each city's orders, kept up to date from a `diff`.

use chunk_list::{Change, Snapshot};

use crate::order::{CITIES, Order};
use crate::query::Filter;

pub struct Totals {
    filter: Filter,
    by_city: [u64; CITIES.len()],
}

impl Totals {
    pub fn new(orders: &Snapshot<Order>, filter: Filter) -> Self {
        let by_city = [0; CITIES.len()];
        let mut totals = Self { filter, by_city };
        orders.iter().for_each(|order| totals.add(order));
        totals
    }

    /// `seen` is the snapshot that the totals describe so far. An order whose price has changed is
    /// on both sides of a change, so it needs no case of its own.
    pub fn update(&mut self, seen: &Snapshot<Order>, now: &Snapshot<Order>) {
        for Change { old, new } in seen.diff(now) {
            seen.range(old).for_each(|order| self.subtract(order));
            now.range(new).for_each(|order| self.add(order));
        }
    }

    /// In cents, in the order of [`CITIES`].
    pub fn by_city(&self) -> [u64; CITIES.len()] {
        self.by_city
    }

    fn add(&mut self, order: &Order) {
        if self.filter.passes(order) {
            self.by_city[usize::from(order.city)] += u64::from(order.value());
        }
    }

    fn subtract(&mut self, order: &Order) {
        if self.filter.passes(order) {
            self.by_city[usize::from(order.city)] -= u64::from(order.value());
        }
    }
}
