//! What a list does, on both backends.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod borrowed_lookups;
mod clone_counts;
mod compound_edits;
mod diff;
mod drops;
mod hazards;
mod method_docs;
mod model;
mod no_op_writes;
mod owning_iterator;
mod page_counts;
mod paper;
mod ranges;
mod reads_drop_nothing;
mod retain;
mod search_index;
mod shared_storage;
mod sizing;
mod snapshot;
mod snapshot_and_undo_cleanup;
mod sorted_state;
mod source_compatibility;
mod stalled_threads;
mod traits;
mod transactions;
mod vec_methods;
mod waiting_for_changes;
mod with_snapshot;
mod writes_by_key;
