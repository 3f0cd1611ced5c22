//! A parallel stable sort that moves elements, and keeps them all if the comparison panics.
//!
//! Each thread sorts one run. Neighbouring runs are then merged in rounds. A merge is cut into
//! independent merges by a rotation, and each is left to the standard library's stable sort,
//! which finds the two runs and merges them in linear time.

use super::parallel;
use crate::tuning::TASK_LEN;
use std::cmp::Ordering;

pub(crate) fn sort_by<T: Send>(slice: &mut [T], compare: &(impl Fn(&T, &T) -> Ordering + Sync)) {
    // Sorting costs many comparisons an element, so it pays for threads sooner than a scan.
    let threads = parallel::threads_for(slice.len(), TASK_LEN / 4);
    let sort_each =
        |parts: Vec<&mut [T]>| parallel::map(threads, parts, |part| part.sort_by(compare));

    let mut run = slice.len().div_ceil(threads).max(1);
    sort_each(slice.chunks_mut(run).collect());
    let task_len = run;
    while run < slice.len() {
        let mut merges = Vec::new();
        for pair in slice.chunks_mut(2 * run).filter(|pair| pair.len() > run) {
            cut_merge(pair, run, task_len, compare, &mut merges);
        }
        sort_each(merges);
        run *= 2;
    }
}

/// Cuts the merge of `slice[..middle]` with `slice[middle..]` into merges of at most `task_len`.
fn cut_merge<'a, T>(
    slice: &'a mut [T],
    middle: usize,
    task_len: usize,
    compare: &impl Fn(&T, &T) -> Ordering,
    merges: &mut Vec<&'a mut [T]>,
) {
    if middle == 0 || middle == slice.len() {
        return;
    }
    if slice.len() <= task_len {
        return merges.push(slice);
    }
    let half = slice.len() / 2;
    let (left, right) = slice.split_at(middle);
    // Find how many of the lowest `half` come from the left run, which wins ties.
    let (mut low, mut high) = (half.saturating_sub(right.len()), half.min(left.len()));
    while low < high {
        let taken = low.midpoint(high);
        if compare(&right[half - taken - 1], &left[taken]).is_lt() {
            high = taken;
        } else {
            low = taken + 1;
        }
    }
    slice[low..middle + half - low].rotate_left(middle - low);
    let (lower, upper) = slice.split_at_mut(half);
    cut_merge(lower, low, task_len, compare, merges);
    cut_merge(upper, middle - low, task_len, compare, merges);
}
