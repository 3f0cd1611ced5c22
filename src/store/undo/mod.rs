//! How an edit survives a failure.
//!
//! 1. An edit in place makes all its clones before its first change: [`own`].
//! 2. A transaction's closure runs between edits, so it keeps a way back: [`rollback`].

mod boundaries;
mod own;
mod rollback;

pub(super) use boundaries::Boundaries;
pub(crate) use rollback::Rollback;
