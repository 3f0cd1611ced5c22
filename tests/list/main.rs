//! What a list does, on both backends.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod cloned;
mod clones;
mod compound_edits;
mod drops;
mod hazards;
mod inference;
mod large;
mod layout;
mod model;
mod paper;
mod progress;
mod quiet_reads;
mod search_index;
#[cfg(feature = "serde")]
mod serialization;
mod sharing;
mod sizing;
mod snapshot;
mod sorted;
mod traits;
mod transactions;
mod write_clones;
