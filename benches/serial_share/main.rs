//! What share of each kind of `EpochList` write holds the list-wide lock, and so cannot overlap with
//! another. By Amdahl's law, no number of cores makes it faster than one over that share.
//!
//! The library's files are mounted here as they are, beside a `sync` module whose mutex times itself.

#![allow(
    dead_code,
    unused_imports,
    reason = "it does not call all that it mounts"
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
mod shares;
mod sync;

const TINY: bool = false;

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let is_filtered_out =
        |argument: &String| argument != "--bench" && !"serial_share".starts_with(argument);
    if !arguments.iter().any(is_filtered_out) {
        shares::print_table();
    }
}
