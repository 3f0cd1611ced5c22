//! Work on a whole snapshot, in parts that threads share out.

use crate::kernel::parallel;
use crate::tuning::TASK_LEN;
use std::ops::Range;

/// The rows in one part: whole chunks, and enough that joining the results costs little.
pub(super) const PART_LEN: usize = 16_000;

/// Runs `task` in parallel on the parts of `0..len`, and keeps their order.
pub(super) fn in_parts<R: Send>(len: usize, task: &(dyn Fn(Range<usize>) -> R + Sync)) -> Vec<R> {
    let parts = (0..len).step_by(PART_LEN);
    let parts = parts
        .map(|start| start..len.min(start + PART_LEN))
        .collect();
    parallel::map(parallel::threads_for(len, TASK_LEN), parts, task)
}
