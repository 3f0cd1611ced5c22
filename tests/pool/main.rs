//! Lists in a process whose threads are busy, scarce or greedy. Each test has a process to itself.

#[path = "../common/heap.rs"]
mod heap;

mod global_pool;
mod own_process;
mod starvation;
mod unanswered_requests;

use chunk_list::prelude::*;

/// Long enough for a scan to want helpers.
const LONG: u64 = 200_000;

fn both_backends(len: u64) -> [Box<dyn ChunkList<u64>>; 2] {
    [
        Box::new(CoarseList::from_iter(0..len)),
        Box::new(EpochList::from_iter(0..len)),
    ]
}
