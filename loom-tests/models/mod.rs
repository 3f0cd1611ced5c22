//! The models, and what they share.

mod element;
mod operation;
mod scenario;

#[cfg(not(crossbeam_loom))]
mod pairs;
#[cfg(not(crossbeam_loom))]
mod progress;
mod reclamation;
#[cfg(not(crossbeam_loom))]
mod sequences;
#[cfg(not(crossbeam_loom))]
mod team;
