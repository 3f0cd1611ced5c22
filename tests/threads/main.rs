//! Both backends under real threads. Leaks nothing, so that it can run under a leak detector.

#[path = "../common/mod.rs"]
mod common;

mod atomicity;
mod histories;
mod races;
mod recursive_reads;
mod sleeping_elements;
mod stress;
