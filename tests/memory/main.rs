//! How much memory a list holds. A binary of its own, because it counts every allocation.

#[path = "../common/mod.rs"]
mod common;

mod footprint;
mod garbage;
mod heap;
mod live_elements;
mod reservations;
mod sorts;
mod waits;
