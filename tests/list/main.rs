//! What a list does, on both backends.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod clones;
mod drops;
mod hazards;
mod large;
mod layout;
mod model;
mod paper;
mod progress;
#[cfg(feature = "serde")]
mod serialization;
mod sizing;
mod snapshot;
mod sorted;
mod traits;
