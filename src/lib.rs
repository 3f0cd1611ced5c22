//! A list that threads can share. Insert, remove, search, sort and take snapshots through `&self`;
//! every operation is linearizable.
//!
//! - [`CoarseList`] has one lock and the cheapest writes. Pick it by default.
//! - [`EpochList`] has lock-free reads, for when readers must never wait.
//! - [`ChunkList`] and [`ChunkListExt`] have the methods of both, and [`prelude`] imports them.
//! - A [`Snapshot`] is how you iterate.
//!
//! ```
//! use chunk_list::prelude::*;
//!
//! fn total(list: &dyn ChunkList<u32>) -> u32 {
//!     list.snapshot().iter().sum()
//! }
//! assert_eq!(total(&CoarseList::from(vec![1, 2])), 3);
//! assert_eq!(total(&EpochList::from(vec![3, 4])), 7);
//! ```
//!
//! A list is a sequence of chunks, whose size a [`Sizing`] bounds. It stores them in *pages* of at
//! most 1024 elements, which it clones when it must edit one that is shared. So elements that are
//! costly to clone, or that change through `&self`, belong in an `Arc`.
//!
//! With the `serde` feature, lists and snapshots serialize as a `Vec` does, and lists deserialize.

#![deny(unsafe_code)]
#![warn(missing_docs, unreachable_pub)]

mod backoff;
mod block;
mod coarse;
#[cfg(doctest)]
#[path = "tests/compile_fail.rs"]
mod compile_fail;
mod epoch;
mod error;
mod kernel;
mod list;
mod page;
mod scope;
mod sizing;
mod snapshot;
mod store;
mod sync;
#[cfg(test)]
mod tests;
mod tree;
mod tuning;

/// Whether [`tuning`] gives its tiny sizes.
const TINY: bool = cfg!(test);

pub use coarse::CoarseList;
pub use epoch::EpochList;
pub use error::OutOfBounds;
pub use list::{ChunkList, ChunkListExt, Transaction};
pub use sizing::Sizing;
pub use snapshot::{Cloned, Iter, ParIter, Slices, Snapshot};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// The traits that bring every method into scope, and the types that go with them.
pub mod prelude {
    pub use crate::{
        ChunkList, ChunkListExt, CoarseList, EpochList, OutOfBounds, Sizing, Snapshot,
    };
}
