#![doc = include_str!("../README.md")]
#![deny(unsafe_code)]
#![warn(missing_docs, unreachable_pub)]

mod backoff;
mod coarse;
#[cfg(doctest)]
#[path = "tests/compile_fail.rs"]
mod compile_fail;
mod epoch;
mod error;
mod kernel;
mod list;
mod scope;
mod sizing;
mod snapshot;
mod store;
mod sync;
#[cfg(test)]
mod tests;
mod tuning;

pub use coarse::CoarseList;
pub use epoch::EpochList;
pub use error::OutOfBounds;
pub use list::{ChunkList, ChunkListExt};
pub use sizing::Sizing;
pub use snapshot::{Iter, ParIter, Slices, Snapshot};

/// The traits that bring every method into scope, and the types that go with them.
pub mod prelude {
    pub use crate::{
        ChunkList, ChunkListExt, CoarseList, EpochList, OutOfBounds, Sizing, Snapshot,
    };
}
