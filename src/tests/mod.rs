//! Tests that need the crate's insides, or the tiny sizes that `tuning` gives under `cfg(test)`.

mod scan_variants;
mod sorts;
mod structure;
