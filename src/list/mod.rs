//! The operations of a list, written once for both backends.
//!
//! The two traits, in [`operations`] and [`generic`], hold the docs. A body of more than a few lines
//! is in the module for its job, and is built on the primitives in [`backend`].

pub(crate) mod backend;
mod changed;
mod conversions;
mod generic;
mod insertion;
mod keyed;
mod merge;
mod operations;
mod overwrite;
mod ranges;
mod removal;
mod search;
mod splices;
mod transaction;

pub use changed::Changed;
pub(crate) use conversions::common_impls;
pub use generic::ChunkListExt;
pub use merge::{Conflict, KeyConflict};
pub use operations::ChunkList;
use splices::Inserted;
pub use transaction::Transaction;
