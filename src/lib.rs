//! A list that threads can share. Insert, remove, search, sort and take snapshots through `&self`;
//! every operation is linearizable.
//!
//! - [`CoarseList`] has one lock and the cheapest writes. Pick it by default.
//! - [`EpochList`] has lock-free reads, for when readers must never wait.
//! - [`ChunkList`] and [`ChunkListExt`] have the methods of both, and [`prelude`] imports them.
//! - A [`Transaction`] makes several edits at one instant.
//! - A [`Snapshot`] is an O(1) copy to iterate over, keep, [slice](Snapshot::slice),
//!   [compare](Snapshot::diff) or [restore](ChunkList::restore).
//! - [`changed`](ChunkList::changed) waits for the next write, in async code or by blocking.
//!
//! Each reader derives what it needs from snapshots, at its own pace. Writers pay for the snapshot,
//! and nothing for what is derived from it:
//!
//! - A [`Summary`] keeps totals, and finds the index at which a running total is reached.
//! - A [`FilteredView`] and a [`SortedView`] keep lists that follow another.
//! - A [`Patch`] keeps a replica in step, and [`merge_changes`](ChunkList::merge_changes) brings a fork
//!   back.
//!
//! Start with the [`patterns`]. To find a method, see [the methods by job](CoarseList#methods-by-job)
//! or [Coming from `Vec`](ChunkList#coming-from-vec).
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
//! # Elements
//! A list is a sequence of chunks, whose size a [`Sizing`] bounds. It stores them in *pages* of at
//! most 1024 elements and 32 KiB, or of one element that is larger. It clones a page's elements now
//! and then, if a snapshot or a lock-free reader shares it. So elements that change through `&self`
//! belong in an `Arc`, and so do those that are very costly to clone.
//!
//! Elements pass through the stack. In a release build those of 256 KiB work on a default thread;
//! box anything larger.
//!
//! Dropping a list whose elements own lists recurses, and takes more stack for each level than a
//! `Vec` does. Lists nested 2,000 deep can overflow a 2 MiB stack, where `Vec`s manage 16,000. Take
//! such a chain apart in a loop.
//!
//! # Features
//! With the `serde` feature, lists and snapshots serialize and deserialize as a `Vec` does, a
//! [`Sizing`] as a plain enum, a [`Change`] as a plain struct, and a [`Patch`] in
//! [a form of its own](Patch#stored-form).

#![deny(unsafe_code)]
#![warn(missing_docs, unreachable_pub)]

mod block;
mod coarse;
#[cfg(doctest)]
#[path = "tests/compile_fail.rs"]
mod compile_fail;
mod derived;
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
pub use derived::{FilteredView, Patch, Ranking, SortedView, Summary, WrongLength};
pub use epoch::EpochList;
pub use error::OutOfBounds;
pub use list::{Changed, ChunkList, ChunkListExt, Conflict, KeyConflict, Transaction};
pub use sizing::Sizing;
pub use snapshot::{Change, Cloned, Iter, ParIter, Slices, Snapshot};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

// A page of the docs. No program can name it.
#[cfg(doc)]
#[doc = include_str!("patterns/lists.md")]
#[doc = include_str!("patterns/tables.md")]
#[doc = include_str!("patterns/summaries.md")]
#[doc = include_str!("patterns/views.md")]
pub mod patterns {}

/// The traits that bring every method into scope, and the types that go with them.
pub mod prelude {
    pub use crate::{
        ChunkList, ChunkListExt, CoarseList, EpochList, OutOfBounds, Sizing, Snapshot,
    };
}
