//! Sorts integers from many slices into many slices, by counting or by radix as the data suits.
//!
//! Reading and writing are two steps, so that the output can reuse the input's memory.

use super::bucket_sort::{self, Integer, counts_to_starts};
use super::{parallel, scan};
use std::mem;

/// Reads the input, none of whose slices is empty, and returns the step that writes it out.
pub(crate) type Sorter<T> = fn(&[&[T]]) -> WriteSorted<T>;

/// Fills the slices, which must have the input's total length, in ascending order.
pub(crate) type WriteSorted<T> = Box<dyn FnOnce(Vec<&mut [T]>)>;

/// A block and its partitioned copy fit in a core's L2 cache together.
const BLOCK_BYTES: usize = 256 << 10;
/// The bucket length that partitioning aims at.
const BUCKET_LEN: usize = 8 << 10;
const MAX_BUCKET_BITS: u32 = 11;
const MAX_COUNTING_BITS: u32 = 16;

pub(crate) fn plan<T: Integer>(input: &[&[T]]) -> WriteSorted<T> {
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
    Box::new(move |output| write_buckets(threads, &blocks, output))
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
    // Neighbours count in different lanes, or a repeated value would wait for its own counter.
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
        let mut cursors = vec![0; buckets];
        for part in block {
            part.iter()
                .for_each(|key| cursors[key.digits(min, shift)] += 1);
        }
        counts_to_starts(&mut cursors);
        let mut keys = vec![min; total_len(block)];
        for part in block {
            for &key in *part {
                let next = &mut cursors[key.digits(min, shift)];
                keys[*next as usize] = key;
                *next += 1;
            }
        }
        Self {
            keys,
            ends: cursors,
        }
    }

    fn bucket(&self, bucket: usize) -> &[T] {
        let start = bucket.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.keys[start as usize..self.ends[bucket] as usize]
    }
}

fn write_buckets<T: Integer>(threads: usize, blocks: &[Partitioned<T>], output: Vec<&mut [T]>) {
    let pieces = |bucket| blocks.iter().map(move |block| block.bucket(bucket));
    let mut lens = vec![0; blocks[0].ends.len()];
    for block in blocks {
        lens.iter_mut()
            .enumerate()
            .for_each(|(bucket, len)| *len += block.bucket(bucket).len());
    }
    let mut output = Output::new(output);
    let buckets = lens
        .iter()
        .enumerate()
        .map(|(bucket, &len)| (bucket, output.take(len).collect()));
    let tasks = parallel::batches(buckets, 4 * BUCKET_LEN, |&(bucket, _)| lens[bucket]);
    parallel::map(threads, tasks, |task: Vec<(usize, Vec<&mut [T]>)>| {
        let (mut keys, mut scratch) = (Vec::new(), Vec::new());
        for (bucket, target) in task {
            if lens[bucket] > 16 * BUCKET_LEN {
                // Skewed data: this bucket's narrower range gets a plan, and threads, of its own.
                let input: Vec<_> = pieces(bucket).filter(|piece| !piece.is_empty()).collect();
                plan(&input)(target);
            } else {
                keys.clear();
                pieces(bucket).for_each(|piece| keys.extend_from_slice(piece));
                bucket_sort::sort(&mut keys, &mut scratch);
                Output::new(target).copy(&keys);
            }
        }
    });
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

    fn copy(mut self, mut keys: &[T]) {
        for part in self.take(keys.len()) {
            let (head, rest) = keys.split_at(part.len());
            part.copy_from_slice(head);
            keys = rest;
        }
    }
}
