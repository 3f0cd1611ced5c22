//! The operations of a list, written once for both backends.

pub(crate) mod backend;
mod changed;
mod closures;
mod conversions;
mod operations;
mod ranges;
mod transaction;
mod undo;

pub use changed::Changed;
pub use closures::ChunkListExt;
pub(crate) use conversions::{common_impls, gather};
pub use operations::ChunkList;
pub use transaction::Transaction;
