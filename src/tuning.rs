//! Sizes and thresholds.
//!
//! Unit tests and loom models get the second, tiny value of each, so that a handful of
//! elements reaches every edge. The tests in `tests/` run on the shipped values.

const fn pick(shipped: usize, tiny: usize) -> usize {
    if cfg!(test) { tiny } else { shipped }
}

/// Children of one directory node.
pub(crate) const FANOUT: usize = pick(32, 4);

/// The most elements in one page, which bounds what one edit shifts or copies.
pub(crate) const PAGE_LEN: usize = pick(1024, 16);

/// The most pieces in a patched page. An edit adds up to two, so a full page is copied at
/// most once in 15 edits: under 70 clones an edit.
pub(crate) const MAX_PIECES: usize = pick(32, 5);

/// Bytes of primitives in one task of a parallel scan.
pub(crate) const SCAN_TASK_BYTES: usize = pick(128 << 10, 64);

/// A scan of fewer bytes than this is likely to run from the last-level cache.
pub(crate) const CACHED_BYTES: usize = pick(8 << 20, 512);

/// Elements in one task that calls the user's code for each.
pub(crate) const TASK_LEN: usize = pick(4096, 16);

/// Work of fewer tasks than this stays on the calling thread.
pub(crate) const MIN_PARALLEL_TASKS: usize = pick(8, 2);

/// How often a caller polls for its helpers before it sleeps. Waking costs more than a task.
pub(crate) const HELPER_POLLS: usize = pick(2000, 0);

/// How often a writer tries a held lock again before it sleeps.
pub(crate) const LOCK_RETRIES: usize = pick(8, 0);

/// Retired bytes at which an `EpochList` starts a grace period.
pub(crate) const GARBAGE_BATCH_BYTES: usize = pick(64 << 10, 1);

/// Retired bytes that an `EpochList` of any length may keep before its writers wait.
pub(crate) const GARBAGE_LIMIT_BYTES: usize = 4 << 20;

/// Versions, and nodes of each kind, that an `EpochList` keeps for reuse: two batches' worth.
pub(crate) const SPARES: usize = 64;

/// Lost races after which an `update` asks other writers to pause.
pub(crate) const UPDATE_PATIENCE: usize = pick(8, 1);
