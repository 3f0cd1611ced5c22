//! How much memory a list holds. A binary of its own, because it counts every allocation.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/heap.rs"]
mod heap;

mod footprint;
mod garbage;
mod key_sorts;
mod live_elements;
mod reservations;
mod waiting_for_changes;
