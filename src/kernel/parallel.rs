//! Parallel loops that are safe to run under a lock and from inside rayon jobs.

use super::team::work_together;
use crate::sync::{AtomicUsize, Mutex, Ordering, pool_size};
use crate::tuning::{MIN_PARALLEL_TASKS, TASK_LEN};
use std::cmp;
use std::ops::Range;

/// How many threads, the caller included, `len` elements in tasks of `task_len` pay for.
pub(crate) fn threads_for(len: usize, task_len: usize) -> usize {
    match len / task_len {
        tasks if tasks < MIN_PARALLEL_TASKS => 1,
        tasks => pool_size().min(tasks / MIN_PARALLEL_TASKS * 2),
    }
}

/// Maps `inputs` on up to `threads` threads, and keeps their order.
pub(crate) fn map<I: Send, R: Send>(
    threads: usize,
    inputs: Vec<I>,
    task: impl Fn(I) -> R + Sync,
) -> Vec<R> {
    // Plain loops, since each chain of iterators would be compiled again for each caller.
    let (len, mut results) = (inputs.len(), Vec::with_capacity(inputs.len()));
    if threads.min(len) <= 1 {
        for input in inputs {
            results.push(task(input));
        }
        return results;
    }
    let mut slots = Vec::with_capacity(len);
    for input in inputs {
        slots.push(Mutex::new((Some(input), None)));
    }
    for_each_index(threads.min(len), len, &|index| {
        let (input, result) = &mut *slots[index].lock();
        *result = Some(task(input.take().expect("each index comes once")));
    });
    for slot in slots {
        results.push(slot.into_inner().1.expect("each task has run"));
    }
    results
}

/// Runs `task` once for each index below `len`, on up to `threads` threads.
fn for_each_index(threads: usize, len: usize, task: &(dyn Fn(usize) + Sync)) {
    let queue = Mutex::new((0..len, true));
    work_together(threads - 1, &|| {
        // The first thread to come works from the front, and the others from the back. A second
        // pass over the same data then finds most of it in the cache of the core that needs it.
        let mut is_first = None;
        let next = || {
            let (indices, is_untouched) = &mut *queue.lock();
            match is_first.get_or_insert_with(|| std::mem::take(is_untouched)) {
                true => indices.next(),
                false => indices.next_back(),
            }
        };
        std::iter::from_fn(next).for_each(task);
    });
}

/// A parallel quicksort. It cuts `slice` at medians into a part for each thread, and sorts those.
pub(crate) fn sort_unstable_by<T: Send>(
    slice: &mut [T],
    compare: impl Fn(&T, &T) -> cmp::Ordering + Sync,
) {
    let (threads, mut parts) = (threads_for(slice.len(), TASK_LEN / 4), vec![slice]);
    while parts.len() < threads {
        let halves = map(threads, parts, |part| {
            let (low, _, high) = part.select_nth_unstable_by(part.len() / 2, &compare);
            [low, high]
        });
        parts = halves.into_flattened();
    }
    map(threads, parts, |part| part.sort_unstable_by(&compare));
}

/// The lowest index that `search` finds in any part of `0..len`. Stops soon after a hit.
pub(crate) fn find_first(
    len: usize,
    task_len: usize,
    search: &(dyn Fn(Range<usize>) -> Option<usize> + Sync),
) -> Option<usize> {
    let threads = threads_for(len, task_len);
    if threads == 1 {
        return search(0..len);
    }
    // An early hit should not pay for waking anyone.
    let head = task_len / 4;
    if let Some(hit) = search(0..head) {
        return Some(hit);
    }
    // Each task starts with cold caches, so a long search takes longer strides.
    let task_len = task_len.max(len / (threads * 16)).min(8 * task_len);
    // Relaxed throughout: `next` only hands out distinct ranges, a stale `lowest` only wastes
    // a task, and `work_together` orders every task before the last load.
    let next = AtomicUsize::new(head);
    let lowest = AtomicUsize::new(len);
    work_together(threads - 1, &|| {
        loop {
            let start = next.fetch_add(task_len, Ordering::Relaxed);
            if start >= lowest.load(Ordering::Relaxed) {
                return;
            }
            if let Some(hit) = search(start..len.min(start + task_len)) {
                lowest.fetch_min(hit, Ordering::Relaxed);
            }
        }
    });
    Some(lowest.load(Ordering::Relaxed)).filter(|&hit| hit < len)
}

/// Groups neighbouring `items` into batches that each weigh at least `weight`, bar the last.
pub(crate) fn batches<I>(
    items: impl IntoIterator<Item = I>,
    weight: usize,
    weigh: impl Fn(&I) -> usize,
) -> Vec<Vec<I>> {
    let (mut batches, mut batch, mut filled) = (Vec::new(), Vec::new(), 0);
    for item in items {
        filled += weigh(&item);
        batch.push(item);
        if filled >= weight {
            batches.push(std::mem::take(&mut batch));
            filled = 0;
        }
    }
    if !batch.is_empty() {
        batches.push(batch);
    }
    batches
}
