//! Kinds of fault that other containers have had.
//!
//! Races are in the `threads` binary, and unbounded memory in the `memory` binary.

mod calling_back;
mod odd_types;
pub mod panics;
mod shapes;
mod work_stealing;
