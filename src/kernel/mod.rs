//! Scans, sorts and parallel dispatch over slices. Nothing here knows of lists.

mod bucket_sort;
pub(crate) mod halving;
pub(crate) mod instruction_set;
pub(crate) mod integer_sort;
mod key_sort;
pub(crate) mod marks;
pub(crate) mod merge_sort;
pub(crate) mod parallel;
pub(crate) mod permutation;
pub(crate) mod prefetch;
pub(crate) mod primitive;
pub(crate) mod scan;
mod team;
