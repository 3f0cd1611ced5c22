//! Sizes and thresholds.
//!
//! Unit tests and loom models get the second, tiny value of each, so that a handful of
//! elements reaches every edge. The tests in `tests/` run on the shipped values.

const fn pick(shipped: usize, tiny: usize) -> usize {
    if crate::TINY { tiny } else { shipped }
}

/// Children of one directory node.
pub(crate) const FANOUT: usize = pick(16, 4);

/// The most elements in one page, which bounds what one edit shifts or copies.
pub(crate) const PAGE_LEN: usize = pick(1024, 16);

/// The most bytes in one page, unless a single element takes more.
pub(crate) const PAGE_BYTES: usize = 32 << 10;

/// The most elements with a destructor in a page that is cloned whole when a snapshot shares it.
pub(crate) const SHORT_PAGE_LEN: usize = pick(63, 5);

/// Elements with a destructor that are worth cloning to merge two pages.
pub(crate) const CHEAP_MERGE_LEN: usize = pick(16, 4);

/// The search index gives a filter to each highest link of at most this many elements.
pub(crate) const FILTER_LEN: usize = pick(2048, 2);

/// Fewer elements than this are not worth a filter's header. The halves of a short page must be.
pub(crate) const MIN_FILTER_LEN: usize = pick(24, 1);

/// Searches that scan an indexed list's last elements after an edit of them, before one hashes them.
pub(crate) const SCANS_BEFORE_HASHING: usize = pick(4, 0);

/// Bytes of primitives in one task of a parallel scan.
pub(crate) const SCAN_TASK_BYTES: usize = pick(128 << 10, 64);

/// Elements in one task that calls the user's code for each.
pub(crate) const TASK_LEN: usize = pick(4096, 16);

/// Work of fewer tasks than this stays on the calling thread.
pub(crate) const MIN_PARALLEL_TASKS: usize = pick(8, 2);

/// How often a caller polls for its helpers before it sleeps. Waking costs more than a task.
pub(crate) const HELPER_POLLS: usize = pick(2000, 0);

/// How often a writer tries a held lock again before it sleeps.
pub(crate) const LOCK_RETRIES: usize = pick(8, 0);

/// How often an overwrite polls for the end of a list-wide write before it makes one itself.
pub(crate) const SEAL_POLLS: usize = pick(200, 0);

/// Old versions that a long `EpochList` gathers before it looks for their readers.
pub(crate) const GARBAGE_BATCH: usize = pick(16, 1);

/// Old versions above which writers wait for a reader that is pinned.
pub(crate) const GARBAGE_LIMIT: usize = pick(1024, 2);

/// Nodes that an `EpochList` keeps for reuse: about a batch's worth.
pub(crate) const SPARE_NODES: usize = 3 * GARBAGE_BATCH;

/// Lost races after which an `update` asks other writers to pause.
pub(crate) const UPDATE_PATIENCE: usize = pick(8, 1);
