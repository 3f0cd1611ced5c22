//! What snapshots, forks and undone edits leave behind.
