//! Which prices on the screen have just gone up or down.
//!
//! The previous frame's snapshot still has the old prices, so the orders need not record them.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::time::{Duration, Instant};

use chunk_list::Snapshot;

use crate::order::{self, Order};

/// How long a mark stays.
pub const LIFETIME: Duration = Duration::from_millis(600);

#[derive(Clone, Copy)]
pub enum Mark {
    Up,
    Down,
}

/// For each id, its latest mark and when that was made.
#[derive(Default)]
pub struct Marks(HashMap<u32, (Mark, Instant)>);

impl Marks {
    /// Marks each order of `shown` that had another price in `before`, and forgets old marks.
    pub fn update(
        &mut self,
        before: &Snapshot<Order>,
        shown: impl Iterator<Item = Order>,
        time: Instant,
    ) {
        self.0.retain(|_, &mut (_, made)| time < made + LIFETIME);
        for order in shown {
            let old = order::find(before, order.id);
            let mark = match old.map(|old| order.price.cmp(&old.price)) {
                Some(Ordering::Greater) => Mark::Up,
                Some(Ordering::Less) => Mark::Down,
                Some(Ordering::Equal) | None => continue,
            };
            self.0.insert(order.id, (mark, time));
        }
    }

    pub fn of(&self, order: &Order) -> Option<Mark> {
        self.0.get(&order.id).map(|&(mark, _)| mark)
    }
}
