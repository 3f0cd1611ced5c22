//! Sorts integers from many slices into many slices, by counting or by radix as the data suits.
//!
//! Reading and writing are two steps, so that the output can reuse the input's memory.

use super::bucket_sort::{self, Integer, counts_to_starts, first_descent, scatter};
use super::{parallel, scan};
use std::mem;

/// Reads the input, none of whose slices is empty, and returns the step that writes it out, unless
/// it is in order already.
pub(crate) type Sorter<T> = fn(&[&[T]]) -> Option<WriteSorted<T>>;

/// Fills the slices, which must have the input's total length, in ascending order.
pub(crate) type WriteSorted<T> = Box<dyn FnOnce(Vec<&mut [T]>)>;

/// A block and its partitioned copy fit in a core's L2 cache together.
const BLOCK_BYTES: usize = 256 << 10;
/// The bucket length that partitioning aims at.
const BUCKET_LEN: usize = 8 << 10;
const MAX_BUCKET_BITS: u32 = 11;
const MAX_BUCKETS: usize = 1 << MAX_BUCKET_BITS;
const MAX_COUNTING_BITS: u32 = 16;

/// Sorts one slice, with extra memory for about one copy of it.
pub(super) fn sort<T: Integer>(keys: &mut [T]) {
    if keys.len() <= 2 * BUCKET_LEN {
        bucket_sort::sort(keys, &mut Vec::new());
    } else {
        sort_slices(vec![keys]);
    }
}

/// Sorts slices, none of them empty, as if they were one.
fn sort_slices<T: Integer>(slices: Vec<&mut [T]>) {
    let input: Vec<_> = slices.iter().map(|slice| &**slice).collect();
    if let Some(write_sorted) = plan(&input) {
        write_sorted(slices);
    }
}

pub(crate) fn plan<T: Integer>(input: &[&[T]]) -> Option<WriteSorted<T>> {
    let is_sorted = input.iter().all(|slice| first_descent(slice).is_none())
        && input.is_sorted_by(|before, after| before.last() <= after.first());
    (!is_sorted).then(|| plan_unsorted(input))
}

fn plan_unsorted<T: Integer>(input: &[&[T]]) -> WriteSorted<T> {
    let len = total_len(input);
    if len <= 2 * BUCKET_LEN {
        let mut keys = input.concat();
        bucket_sort::sort(&mut keys, &mut Vec::new());
        return Box::new(move |output| Output::new(output).copy(&keys));
    }
    let threads = parallel::threads_for(len, BUCKET_LEN);
    let block_len = BLOCK_BYTES / size_of::<T>();
    let parts = input.iter().flat_map(|slice| slice.chunks(block_len));
    let blocks = parallel::batches(parts, block_len, |part| part.len());

    let first = (input[0][0], input[0][0]);
    let bounds = parallel::map(threads, blocks.iter().collect(), |block| {
        block
            .iter()
            .fold(first, |bounds, part| scan::bounds(part, bounds))
    });
    let (min, max) = bounds
        .into_iter()
        .fold(first, |a, b| (a.0.min(b.0), a.1.max(b.1)));
    let bits = max.bits_above(min);
    if bits <= MAX_COUNTING_BITS.min(len.ilog2()) {
        let counts = count_values(threads, blocks, min, bits);
        return Box::new(move |output| write_counted(threads, &counts, min, output));
    }
    let bucket_bits = (len / BUCKET_LEN).ilog2().clamp(4, MAX_BUCKET_BITS);
    let blocks = parallel::map(threads, blocks, |block| {
        Partitioned::new(&block, min, bits - bucket_bits, 1 << bucket_bits)
    });
    Box::new(move |output| write_buckets(threads, blocks, output))
}

fn total_len<T>(slices: &[&[T]]) -> usize {
    slices.iter().map(|slice| slice.len()).sum()
}

/// How often each value from `min` up occurs.
fn count_values<T: Integer>(
    threads: usize,
    blocks: Vec<Vec<&[T]>>,
    min: T,
    bits: u32,
) -> Vec<usize> {
    // Neighbouring keys use different counters. Otherwise, in a stretch of equal keys, each increment
    // would wait for the one before it.
    const LANES: usize = 4;
    let shares = blocks.chunks(blocks.len().div_ceil(threads * 2)).collect();
    let tallies = parallel::map(threads, shares, |share: &[Vec<&[T]>]| {
        let mut tally = vec![[0; LANES]; 1 << bits];
        for part in share.iter().flatten() {
            let groups = part.chunks_exact(LANES);
            let rest = groups.remainder();
            for group in groups {
                for (lane, key) in group.iter().enumerate() {
                    tally[key.digits(min, 0)][lane] += 1;
                }
            }
            rest.iter()
                .for_each(|key| tally[key.digits(min, 0)][0] += 1);
        }
        tally
    });
    let count = |value: usize| tallies.iter().flat_map(|tally| tally[value]).sum();
    (0..1 << bits).map(count).collect()
}

fn write_counted<T: Integer>(threads: usize, counts: &[usize], min: T, output: Vec<&mut [T]>) {
    let mut output = Output::new(output);
    let mut fills = Vec::new();
    for (distance, &count) in counts.iter().enumerate() {
        fills.extend(output.take(count).map(|part| (part, min.plus(distance))));
    }
    let tasks = parallel::batches(fills, BLOCK_BYTES, |(part, _)| size_of_val(*part));
    parallel::map(threads, tasks, |task| {
        task.into_iter().for_each(|(part, key)| part.fill(key))
    });
}

/// A block's keys, grouped into buckets by their top bits.
struct Partitioned<T> {
    keys: Vec<T>,
    ends: Vec<u32>,
}

impl<T: Integer> Partitioned<T> {
    fn new(block: &[&[T]], min: T, shift: u32, buckets: usize) -> Self {
        // With a length that the compiler knows, the loops need no bounds check.
        let mut cursors = vec![0; MAX_BUCKETS];
        let bucket = |key: T| key.digits(min, shift) % MAX_BUCKETS;
        for part in block {
            let fours = part.chunks_exact(4);
            (fours.remainder().iter()).for_each(|&key| cursors[bucket(key)] += 1);
            for four in fours {
                for bucket in [four[0], four[1], four[2], four[3]].map(bucket) {
                    cursors[bucket] += 1;
                }
            }
        }
        counts_to_starts(&mut cursors[..buckets]);
        let mut keys = vec![min; total_len(block)];
        for part in block {
            scatter(part, &mut keys, &mut cursors, bucket);
        }
        let ends = cursors[..buckets].to_vec();
        Self { keys, ends }
    }

    fn bucket(&self, bucket: usize) -> &[T] {
        let start = bucket.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.keys[start as usize..self.ends[bucket] as usize]
    }
}

fn write_buckets<T: Integer>(threads: usize, blocks: Vec<Partitioned<T>>, output: Vec<&mut [T]>) {
    let pieces = |bucket| blocks.iter().map(move |block| block.bucket(bucket));
    let mut lens = vec![0; blocks[0].ends.len()];
    for block in &blocks {
        lens.iter_mut()
            .enumerate()
            .for_each(|(bucket, len)| *len += block.bucket(bucket).len());
    }
    let mut output = Output::new(output);
    let buckets = lens
        .iter()
        .enumerate()
        .map(|(bucket, &len)| (bucket, output.take(len).collect()));
    let tasks = parallel::batches(buckets, 2 * BUCKET_LEN, |&(bucket, _)| lens[bucket]);
    // Skewed data gives buckets that outgrow the cache, or whose scratch would add much memory.
    let longest = (lens.iter().sum::<usize>() / 4).min(16 * BUCKET_LEN);
    let unsorted = parallel::map(threads, tasks, |task: Vec<(usize, Vec<&mut [T]>)>| {
        let (mut keys, mut scratch, mut unsorted) = (Vec::new(), Vec::new(), Vec::new());
        for (bucket, mut target) in task {
            let mut output = Output::new(target.iter_mut().map(|part| &mut **part).collect());
            if lens[bucket] > longest {
                pieces(bucket).for_each(|piece| output.copy(piece));
                unsorted.push(target);
            } else {
                keys.clear();
                keys.reserve_exact(lens[bucket]);
                pieces(bucket).for_each(|piece| keys.extend_from_slice(piece));
                bucket_sort::sort(&mut keys, &mut scratch);
                output.copy(&keys);
            }
        }
        unsorted
    });
    // Each long bucket is sorted again as a whole input, in the memory that this drop frees.
    drop(blocks);
    unsorted.into_iter().flatten().for_each(sort_slices);
}

/// Many slices, handed out from the front as if they were one.
struct Output<'a, T> {
    current: &'a mut [T],
    rest: std::vec::IntoIter<&'a mut [T]>,
}

impl<'a, T: Copy> Output<'a, T> {
    fn new(slices: Vec<&'a mut [T]>) -> Self {
        Self {
            current: &mut [],
            rest: slices.into_iter(),
        }
    }

    fn take(&mut self, mut len: usize) -> impl Iterator<Item = &'a mut [T]> {
        std::iter::from_fn(move || {
            if len == 0 {
                return None;
            }
            if self.current.is_empty() {
                self.current = self
                    .rest
                    .next()
                    .expect("the output is as long as the input");
            }
            let taken = len.min(self.current.len());
            let (part, rest) = mem::take(&mut self.current).split_at_mut(taken);
            self.current = rest;
            len -= taken;
            Some(part)
        })
    }

    fn copy(&mut self, mut keys: &[T]) {
        for part in self.take(keys.len()) {
            let (head, rest) = keys.split_at(part.len());
            part.copy_from_slice(head);
            keys = rest;
        }
    }
}
