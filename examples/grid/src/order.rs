//! The rows.

use std::sync::Arc;

use chunk_list::prelude::*;

/// Both are in alphabetical order, so an index sorts as its name does.
pub const CITIES: [&str; 12] = [
    "Accra", "Berlin", "Cairo", "Delhi", "Hanoi", "Lagos", "Lima", "Osaka", "Oslo", "Perth",
    "Quito", "Seoul",
];
pub const ITEMS: [&str; 12] = [
    "barley", "cocoa", "coffee", "copper", "cotton", "maize", "nickel", "rice", "sugar", "tea",
    "timber", "wool",
];

/// The orders with ids below this are busy: their prices tick far more often than the others'.
/// If ticks were spread evenly over a million orders, hardly any would land on the screen.
pub const BUSY_IDS: u32 = 2_000;

pub const MAX_QUANTITY: u32 = 9_999;
pub const MIN_PRICE: u32 = 100;
pub const MAX_PRICE: u32 = 99_999;

/// The list that the threads share, on either backend. It is always sorted by id.
pub type Orders = Arc<dyn ChunkList<Order>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order {
    pub id: u32,
    pub city: u8,
    pub item: u8,
    pub quantity: u32,
    /// In cents.
    pub price: u32,
}

impl Order {
    /// Busy orders vary more than the others, so that they stand at both ends of the table,
    /// whether it is sorted by quantity, price or value.
    pub fn random(id: u32, rng: &mut fastrand::Rng) -> Self {
        let (quantity, price) = match id {
            ..BUSY_IDS => (spread(1, MAX_QUANTITY, rng), spread(500, 95_000, rng)),
            _ => (rng.u32(100..1_000), rng.u32(5_000..25_000)),
        };
        Self {
            id,
            city: rng.u8(..CITIES.len() as u8),
            item: rng.u8(..ITEMS.len() as u8),
            quantity,
            price,
        }
    }

    /// In cents.
    pub fn value(&self) -> u32 {
        self.quantity * self.price
    }
}

/// A number from `least` to `most`, which is as likely to have few digits as many.
fn spread(least: u32, most: u32, rng: &mut fastrand::Rng) -> u32 {
    let (least, most) = (f64::from(least), f64::from(most));
    (least * (most / least).powf(rng.f64())) as u32
}

/// Looks up an order by binary search.
pub fn find(orders: &Snapshot<Order>, id: u32) -> Option<Order> {
    let index = orders.binary_search_by_key(&id, |order| order.id).ok()?;
    Some(orders[index])
}
