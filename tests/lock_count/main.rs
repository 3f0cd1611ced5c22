//! How often an `EpochList`'s writes take the list-wide lock or read a hazard slot, at the shipped
//! sizes.
//!
//! The library's files are mounted here as they are, beside a `sync` module that counts.

#![allow(
    dead_code,
    unused_imports,
    reason = "the tests do not call all that they mount"
)]

#[path = "../../src"]
mod shipped {
    pub(crate) mod block;
    pub(crate) mod coarse;
    pub(crate) mod epoch;
    pub(crate) mod error;
    pub(crate) mod kernel;
    pub(crate) mod list;
    pub(crate) mod page;
    pub(crate) mod scope;
    pub(crate) mod sizing;
    pub(crate) mod snapshot;
    pub(crate) mod sync;
    pub(crate) mod tree;
    pub(crate) mod tuning;
}
use shipped::*;
// It names its own path in `pub(in crate::store)`.
#[path = "../../src/store/mod.rs"]
mod store;

#[warn(dead_code, unused_imports)]
mod overwrites;
#[warn(dead_code, unused_imports)]
mod past_threads;
mod sync;

const TINY: bool = false;
