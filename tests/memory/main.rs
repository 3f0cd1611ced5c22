//! How much memory a list holds. A binary of its own, because it counts every allocation.

#[path = "../common/mod.rs"]
mod common;

mod garbage;
mod heap;
mod reservations;
