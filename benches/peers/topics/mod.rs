//! One module to a topic.

mod access;
mod diff;
mod edit;
mod editor;
mod event_log;
mod feed;
mod growth;
mod index;
mod latency;
mod leaderboard;
mod memory;
mod mixed;
mod neighbours;
mod push;
mod queue;
mod ranges;
mod retain;
mod scan;
mod search;
mod snapshot;
mod sort;
mod sorted;
mod starvation;
mod traces;
mod transaction;

use crate::harness::Suite;

type Topic = (&'static str, fn(&mut Suite));

/// The last one starts hundreds of threads, which can leave a mark on the process. It runs after
/// every pass over the others.
pub const ALL: [Topic; 25] = [
    ("editor", editor::run),
    ("feed", feed::run),
    ("event_log", event_log::run),
    ("search", search::run),
    ("index", index::run),
    ("sorted", sorted::run),
    ("scan", scan::run),
    ("sort", sort::run),
    ("retain", retain::run),
    ("edit", edit::run),
    ("push", push::run),
    ("queue", queue::run),
    ("access", access::run),
    ("mixed", mixed::run),
    ("snapshot", snapshot::run),
    ("ranges", ranges::run),
    ("diff", diff::run),
    ("transaction", transaction::run),
    ("leaderboard", leaderboard::run),
    ("traces", traces::run),
    ("memory", memory::run),
    ("latency", latency::run),
    ("starvation", starvation::run),
    ("growth", growth::run),
    ("neighbours", neighbours::run),
];
