//! The user's ordering, with its type erased only once it is compiled into a sort.

use super::changes::rows_in;
use super::ids::Id;
use super::joined;
use crate::derived::parts::{PART_LEN, in_parts};
use crate::kernel::permutation::Permutation;
use crate::kernel::primitive::{key_sorter, may_be_text, text_bytes};
use crate::kernel::{merge_sort, parallel};
use crate::tuning::TASK_LEN;
use crate::{Snapshot, scope};
use std::cmp::Ordering;

const MOST_BUCKETS: usize = 256;
const SAMPLES_EACH: usize = 16;

pub(super) trait Order<T>: Send + Sync {
    fn compare(&self, a: &T, b: &T) -> Ordering;

    /// Clones of `rows` as a stable sort would arrange them, and the index that each had.
    fn sort(&self, rows: &Snapshot<T>) -> (Snapshot<T>, Vec<Id>);
}

pub(super) struct ByComparing<F>(pub(super) F);

impl<T, F> Order<T> for ByComparing<F>
where
    T: Clone + Send + Sync + 'static,
    F: Fn(&T, &T) -> Ordering + Send + Sync,
{
    fn compare(&self, a: &T, b: &T) -> Ordering {
        self.0(a, b)
    }

    /// A sample sort. Each bucket is cloned, sorted and paged while it is in one core's cache.
    fn sort(&self, rows: &Snapshot<T>) -> (Snapshot<T>, Vec<Id>) {
        // Indices break ties, so an unstable sort gives the stable order.
        let rank = |a: (&T, Id), b: (&T, Id)| self.0(a.0, b.0).then(a.1.cmp(&b.1));
        let (len, count) = (rows.len(), (rows.len() / PART_LEN + 1).min(MOST_BUCKETS));
        let samples = (count - 1) * SAMPLES_EACH;
        let sample = (0..samples).map(|number| len / samples * number);
        let mut sample = Vec::from_iter(sample.map(|index| (&rows[index], index as Id)));
        sample.sort_unstable_by(|&a, &b| rank(a, b));
        let bounds = Vec::from_iter((1..count).map(|bucket| sample[samples * bucket / count]));

        let parts = in_parts(len, &|part| {
            let mut buckets = vec![Vec::new(); count];
            for row in rows.range(part.clone()).zip(part.start as Id..) {
                buckets[bounds.partition_point(|&bound| rank(bound, row).is_lt())].push(row);
            }
            buckets
        });
        let threads = parallel::threads_for(len, TASK_LEN);
        let sorted = parallel::map(threads, (0..count).collect(), |bucket| {
            let mut rows = Vec::with_capacity(parts.iter().map(|part| part[bucket].len()).sum());
            for part in &parts {
                rows.extend(part[bucket].iter().map(|&(row, at)| (row.clone(), at)));
            }
            rows.sort_unstable_by(|a, b| rank((&a.0, a.1), (&b.0, b.1)));
            let (rows, indices): (Vec<T>, Vec<Id>) = rows.into_iter().unzip();
            (Snapshot::from(rows), indices)
        });
        let (rows, indices): (_, Vec<_>) = sorted.into_iter().unzip();
        (joined(rows), indices.concat())
    }
}

pub(super) struct ByKey<F>(pub(super) F);

impl<T: Clone + Send + Sync + 'static, K, F> Order<T> for ByKey<F>
where
    K: Ord + Send + Sync + 'static,
    F: Fn(&T) -> K + Send + Sync,
{
    fn compare(&self, a: &T, b: &T) -> Ordering {
        self.0(a).cmp(&self.0(b))
    }

    fn sort(&self, rows: &Snapshot<T>) -> (Snapshot<T>, Vec<Id>) {
        let rows = rows_in(rows, Some(0..rows.len()));
        let key = |row: &&T| self.0(row);
        let keys = in_parts(rows.len(), &|part| rows[part].iter().map(key).collect());
        let indices = order_of(keys, rows.len());
        (cloned(&rows, &indices), indices)
    }
}

/// The indices of `len` keys, which come in parts of `PART_LEN`, in the order of a stable sort.
fn order_of<K: Ord + Send + Sync + 'static>(keys: Vec<Vec<K>>, len: usize) -> Vec<Id> {
    let parts = Vec::from_iter(keys.iter().map(Vec::as_slice));
    let lens = Vec::from_iter(keys.iter().map(Vec::len));
    let indices = if keys.iter().flatten().is_sorted() {
        Vec::from_iter(0..len as Id)
    } else if let Some(sorter) = key_sorter::<K>() {
        indices_of(sorter(&parts), &lens)
    } else if const { may_be_text::<K>() } && text_bytes(&parts[0][0]).is_some() {
        let text = |part: usize, at: usize| text_bytes(&parts[part][at]).expect("it is text");
        indices_of(Permutation::by_text(lens.clone(), text), &lens)
    } else {
        let mut pairs = Vec::with_capacity(len);
        pairs.extend(keys.into_iter().flatten().zip(0..));
        merge_sort::sort_by(&mut pairs, &|a, b| a.0.cmp(&b.0));
        let indices = pairs.iter().map(|pair| pair.1).collect();
        return scope::drop_then(pairs, indices);
    };
    scope::drop_then(keys, indices)
}

fn indices_of(order: Permutation, lens: &[usize]) -> Vec<Id> {
    let all = Vec::from_iter(0..lens.iter().sum::<usize>() as Id);
    let copied = |part: &[&Id]| Vec::from_iter(part.iter().map(|&&index| index));
    (order.gather(lens, |part, at| &all[part * PART_LEN + at], copied)).concat()
}

/// Clones of the `rows` at `indices`.
pub(super) fn cloned<T: Clone + Send + Sync + 'static>(rows: &[&T], indices: &[Id]) -> Snapshot<T> {
    let row = |&index: &Id| rows[index as usize].clone();
    joined(in_parts(indices.len(), &|part| {
        Vec::from_iter(indices[part].iter().map(row)).into()
    }))
}

/// Merges two sorted lists of indices, with the lower index first in a tie. Each of `new` takes about
/// log(`kept` / `new`) comparisons.
pub(super) fn merged(mut kept: &[Id], new: &[Id], compare: &dyn Fn(Id, Id) -> Ordering) -> Vec<Id> {
    let mut all = Vec::with_capacity(kept.len() + new.len());
    let stride = 1 + kept.len() / (new.len() + 1);
    for &index in new {
        let is_before = |&old: &Id| compare(old, index).then(old.cmp(&index)).is_lt();
        let mut count = 0;
        while kept.get(count + stride - 1).is_some_and(is_before) {
            count += stride;
        }
        count += kept[count..kept.len().min(count + stride - 1)].partition_point(is_before);
        all.extend(&kept[..count]);
        all.push(index);
        kept = &kept[count..];
    }
    all.extend(kept);
    all
}
