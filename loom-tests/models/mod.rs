//! The models, and what they share.

#[allow(dead_code, reason = "the other tests share it")]
#[path = "../../tests/common/depth.rs"]
mod depth;
mod element;
mod operation;
mod scenario;
mod start;

mod pinning;
mod reclamation;

#[cfg(not(crossbeam_loom))]
mod hazard_slots;
#[cfg(not(crossbeam_loom))]
mod overwrites;
#[cfg(not(crossbeam_loom))]
mod ownership;
#[cfg(not(crossbeam_loom))]
mod pairs;
#[cfg(not(crossbeam_loom))]
mod progress;
#[cfg(not(crossbeam_loom))]
mod repeats;
#[cfg(not(crossbeam_loom))]
mod segments;
#[cfg(not(crossbeam_loom))]
mod sequences;
#[cfg(not(crossbeam_loom))]
mod sharing;
#[cfg(not(crossbeam_loom))]
mod team;
#[cfg(not(crossbeam_loom))]
mod triples;
#[cfg(not(crossbeam_loom))]
mod waiting;
