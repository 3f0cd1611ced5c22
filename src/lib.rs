//! A list that threads can share: the Chunk List of Daniel Szelogowski's
//! [paper](https://arxiv.org/abs/2101.00172), made safe for concurrent use. It comes in two backends
//! behind one trait, and their synchronization is checked with [loom](https://docs.rs/loom).
//!
//! You insert, remove, search, sort and take snapshots through `&self`. Every operation is
//! *linearizable*: it takes effect at one instant, so no thread ever sees it half done.
//!
//! - [`CoarseList`] has one readers-writer lock, and the cheapest writes.
//! - [`EpochList`] has lock-free reads, so a reader never waits for a writer.
//!
//! If other threads follow the list through snapshots, or if you use it from async code, pick
//! `EpochList`. Otherwise pick `CoarseList`.
//!
//! The trait [`ChunkList`] has the methods of both backends, and its extension [`ChunkListExt`] has the
//! generic ones. The [`prelude`] imports both traits and both lists.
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
//! # Overview
//! To change a list, there are `Vec`'s usual methods, and also these:
//!
//! - [`update_sorted_by_key`](ChunkListExt::update_sorted_by_key),
//!   [`upsert_sorted_by_key`](ChunkListExt::upsert_sorted_by_key) and
//!   [`remove_sorted_by_key`](ChunkListExt::remove_sorted_by_key) are the *writes by key*, for a list
//!   that is kept in the order of a key such as an id. Each finds its row and writes it at the same
//!   instant. Use them instead of a search followed by a write by index, since another thread can shift
//!   the rows between two calls.
//! - [`retain_mut`](ChunkListExt::retain_mut) changes every element and removes some, in one parallel
//!   pass.
//! - A [`Transaction`] makes several edits that take effect together, or not at all.
//! - [`merge_by_key`](ChunkListExt::merge_by_key) is a three-way merge. You edit a private copy of the
//!   list for as long as you like, and then merge it with what other threads have written meanwhile.
//!   [`merge_changes`](ChunkList::merge_changes) does that for elements that have no id.
//!
//! To read a whole list, take a [`Snapshot`]: an immutable copy that is made in O(1). You can iterate
//! over it, keep it, [slice](Snapshot::slice) it, [compare](Snapshot::diff) it with another, or
//! [restore](ChunkList::restore) the list to it. [`changed`](ChunkList::changed) waits for the next
//! write and returns a new snapshot, in async code or by blocking.
//!
//! A reader that *follows* a list takes a snapshot now and then, at its own pace, and uses it to bring
//! the values below up to date. That costs the reader in proportion to the
//! [pages](#chunks-pages-and-edits) that changed. Writers pay for the snapshot, but nothing for what is
//! derived from it.
//!
//! - A [`Ranking`] is a secondary index: the sorted keys of the rows that pass a filter, or only the
//!   first few of them.
//! - A [`Summary`] keeps totals, and finds the index at which a running total reaches a given value.
//! - A [`FilteredView`] and a [`SortedView`] keep a filtered or a sorted copy of the list.
//! - A [`Patch`] holds the changes between two snapshots, and applies them to a replica.
//!
//! The [`patterns`] page has small, complete programs to start from. To find a method, see
//! [the methods by job](CoarseList#methods-by-job) or [Coming from `Vec`](ChunkList#coming-from-vec).
//!
//! # Chunks, pages and edits
//! - A *chunk* is a group of consecutive elements, and a list is a sequence of chunks. **The chunk size
//!   is the one that you can tune**, with a [`Sizing`]. By default a chunk holds at most 1000
//!   elements.
//! - A *page* is the piece of memory that holds a chunk's elements, or some of them. It has at most
//!   1024 elements and 32 KiB, or else a single element that is larger. These limits are fixed. Pages
//!   are what a list shares with its snapshots, and what it copies, so they decide most costs.
//! - An *edit* is the insertion, removal or replacement of one element. It costs O(log n) to find the
//!   place, plus amortized work on one page. The methods state [their costs](ChunkList#costs) in edits.
//!
//! # Elements
//! A list sometimes clones the elements of a page, if a snapshot or a lock-free reader shares that
//! page. So put an element in an `Arc` if it has interior mutability, such as a `Mutex` or an atomic,
//! or if it is very costly to clone.
//!
//! Elements are passed by value, on the stack. In a release build, elements of 256 KiB fit on a thread
//! with the default stack size. Put anything larger in a `Box`.
//!
//! If the elements of a list own other lists, dropping it is recursive, and each level takes more stack
//! than it would with a `Vec`. Lists nested 2,000 deep can overflow a 2 MiB stack, where `Vec`s manage
//! 16,000 levels. Take such a chain apart in a loop.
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
