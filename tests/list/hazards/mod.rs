//! Kinds of fault that other containers have had.
//!
//! Races are in the `threads` binary, unbounded memory in `memory`, and the slowest kinds in `slow`.

mod calling_back;
pub mod panics;
