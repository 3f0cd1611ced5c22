//! The diff of two snapshots.
