//! Tests of both backends that take long to build or to run. `.ci/full` runs them.

#[path = "../common/mod.rs"]
mod common;

mod key_sorts;
mod large;
mod odd_types;
mod shapes;
mod work_stealing;
mod write_clones;
