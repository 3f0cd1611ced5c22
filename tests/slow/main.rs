//! Tests of both backends that take long to build or to run. `.ci/full` runs them.

#[path = "../common/mod.rs"]
mod common;

mod clones_per_write;
mod element_layouts;
mod key_sorts;
mod large_inputs;
mod work_stealing;
mod worst_cases;
