//! One module to a topic.

mod access;
mod blotter;
mod diff;
mod edit;
mod editor;
mod event_log;
mod feed;
mod grid;
mod index;
mod latency;
mod lines;
mod memory;
mod merge;
mod patch;
mod push;
mod queue;
mod ranges;
mod retain;
mod scan;
mod search;
mod snapshot;
mod sort;
mod sorted;
mod tick;
mod traces;
mod transaction;
mod views;

use crate::harness::Suite;

type Topic = (&'static str, fn(&mut Suite));

pub const ALL: &[Topic] = &[
    ("blotter", blotter::run),
    ("tick", tick::run),
    ("editor", editor::run),
    ("feed", feed::run),
    ("event_log", event_log::run),
    ("grid", grid::run),
    ("views", views::run),
    ("sums", grid::sweep),
    ("lines", lines::run),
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
    ("snapshot", snapshot::run),
    ("ranges", ranges::run),
    ("diff", diff::run),
    ("patch", patch::run),
    ("merge", merge::run),
    ("transaction", transaction::run),
    ("memory", memory::run),
    ("latency", latency::run),
];
