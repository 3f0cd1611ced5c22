//! What one writer does: it places, reprices and cancels its own orders, always by id.
//!
//! An index would go stale as soon as another thread removed a row. The list is sorted by id, so a
//! `_sorted_by_key` method finds the row and writes it at the same instant. A trader knows nothing
//! of the table on the screen, and notifies nobody.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use chunk_list::prelude::*;

use crate::order::{BUSY_IDS, MAX_PRICE, MIN_PRICE, Order, Orders};

pub struct Trader {
    orders: Orders,
    /// Shared by all traders.
    next_id: Arc<AtomicU32>,
    /// The ids of its open orders. The first `busy` of them are never cancelled.
    ids: Vec<u32>,
    busy: usize,
    /// The share of its price ticks that go to those.
    busy_share: f32,
    rng: fastrand::Rng,
}

impl Trader {
    /// Deals out the orders in the list among `count` traders. At `writes_a_second` by all of them
    /// together, each busy order ticks about once a second.
    pub fn share(orders: &Orders, count: usize, writes_a_second: u32) -> Vec<Self> {
        let open = orders.snapshot();
        let next_id = Arc::new(AtomicU32::new(open.last().map_or(0, |last| last.id + 1)));
        let trader = |number| {
            let own = open.iter().skip(number).step_by(count);
            let ids: Vec<_> = own.map(|order| order.id).collect();
            Self {
                orders: Arc::clone(orders),
                next_id: Arc::clone(&next_id),
                busy: ids.partition_point(|&id| id < BUSY_IDS),
                busy_share: (BUSY_IDS as f32 / writes_a_second as f32).min(0.5),
                ids,
                rng: fastrand::Rng::with_seed(number as u64 + 1),
            }
        };
        (0..count).map(trader).collect()
    }

    /// Of 100 writes, 5 place an order, 5 cancel one, and 90 change a price.
    pub fn write(&mut self) {
        match self.rng.u8(..100) {
            _ if self.ids.is_empty() => self.place(),
            0..5 => self.place(),
            5..10 if self.ids.len() > self.busy => self.cancel(),
            _ if self.busy > 0 && self.rng.f32() < self.busy_share => {
                self.reprice_one_of(self.busy)
            }
            _ => self.reprice_one_of(self.ids.len()),
        }
    }

    /// Another trader may place a later id first, so a `push` could break the order by id.
    fn place(&mut self) {
        let next = |id: u32| id.checked_add(1);
        if let Ok(id) = self.next_id.fetch_update(Relaxed, Relaxed, next) {
            let order = Order::random(id, &mut self.rng);
            self.orders.upsert_sorted_by_key(order, |order| order.id);
            self.ids.push(id);
        }
    }

    fn cancel(&mut self) {
        let index = self.rng.usize(self.busy..self.ids.len());
        let id = self.ids.swap_remove(index);
        self.orders.remove_sorted_by_key(&id, |order| order.id);
    }

    /// Moves the price of one of its first `count` orders by up to 20 cents.
    fn reprice_one_of(&mut self, count: usize) {
        let id = self.ids[self.rng.usize(..count)];
        // The step is drawn out here, because the list may call `tick` more than once.
        let step = self.rng.i32(1..=20) * if self.rng.bool() { 1 } else { -1 };
        let tick = |old: &Order| Order {
            price: (old.price.saturating_add_signed(step)).clamp(MIN_PRICE, MAX_PRICE),
            ..*old
        };
        self.orders
            .update_sorted_by_key(&id, |order| order.id, tick);
    }
}
