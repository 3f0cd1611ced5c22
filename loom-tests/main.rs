//! Model checks of the shipped source. `docs/checks.md` says what they cover.
//!
//! The library's files are mounted here as they are, beside a `sync` module made of loom's types.

#![allow(
    dead_code,
    unused_imports,
    reason = "the models do not call all that they mount"
)]

#[path = "../src/block/mod.rs"]
mod block;
#[path = "../src/coarse/mod.rs"]
mod coarse;
#[path = "../src/epoch/mod.rs"]
mod epoch;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/kernel/mod.rs"]
mod kernel;
#[path = "../src/list/mod.rs"]
mod list;
#[path = "../src/page/mod.rs"]
mod page;
#[path = "../src/scope.rs"]
mod scope;
#[path = "../src/sizing/mod.rs"]
mod sizing;
#[path = "../src/snapshot/mod.rs"]
mod snapshot;
#[path = "../src/store/mod.rs"]
mod store;
#[path = "../src/tree/mod.rs"]
mod tree;
#[path = "../src/tuning.rs"]
mod tuning;

#[cfg_attr(not(any(crossbeam_loom, shuttle)), warn(dead_code, unused_imports))]
#[cfg_attr(shuttle, path = "histories/mod.rs")]
mod models;
#[cfg_attr(not(any(crossbeam_loom, shuttle)), warn(dead_code, unused_imports))]
mod sync;

const TINY: bool = true;
