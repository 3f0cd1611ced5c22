//! One module to a topic.

mod access;
mod edit;
mod growth;
mod latency;
mod memory;
mod mixed;
mod paper;
mod push;
mod scan;
mod search;
mod sort;
mod sorted;
mod traces;

use crate::harness::Suite;

type Topic = (&'static str, fn(&mut Suite));

pub const ALL: [Topic; 13] = [
    ("paper", paper::run),
    ("search", search::run),
    ("sorted", sorted::run),
    ("scan", scan::run),
    ("sort", sort::run),
    ("edit", edit::run),
    ("push", push::run),
    ("access", access::run),
    ("mixed", mixed::run),
    ("traces", traces::run),
    ("memory", memory::run),
    ("latency", latency::run),
    ("growth", growth::run),
];
