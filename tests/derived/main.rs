//! What readers derive from snapshots. These are one target, so that the lists' generic code is
//! compiled once for all of them.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/heap.rs"]
mod heap;

mod patches;
mod ranking;
mod summaries;
mod views;
