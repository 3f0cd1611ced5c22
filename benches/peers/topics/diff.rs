//! Finding what changed. A `Vec` must compare every element, so it gets two equal ones.

use std::hint::black_box;

use chunk_list::Change;

use crate::contenders::*;
use crate::harness::{Suite, timed};
use crate::input::{Element, M, Setup, Struct, values};

/// The diffs in one iteration, each of edits at other places.
const PAIRS: usize = 12;

fn compare_vecs<T: Element>(suite: &mut Suite, work: &str, setup: Setup) {
    suite.bench_of::<Vec<T>>(work, setup).time(|| {
        let (old, new) = (values::<T>(setup.len), values::<T>(setup.len));
        move |iterations| {
            timed(|| (0..iterations).for_each(|_| assert!(black_box(&old) == black_box(&new)))).0
        }
    });
}

/// Makes one edit in each of `edits` equal stretches, and returns what a diff should say.
fn edit<T: Element, L: Backend<T>>(list: &L, edits: usize, seed: usize) -> Vec<Change> {
    let mut rng = fastrand::Rng::with_seed(seed as u64);
    let (len, mut shift) = (list.len(), 0);
    let edit = |number: usize| {
        // The margin keeps two edits from touching.
        let old = number * (len / edits) + rng.usize(..len / edits - 2);
        let new = old.wrapping_add_signed(shift);
        let value = T::nth(2 * len + seed * edits + number);
        let (removed, added) = match (seed + number) % 3 {
            0 => list.set(new, value).ok().map(|_| (1, 1)),
            1 => list.insert(new, value).ok().map(|()| (0, 1)),
            _ => list.remove_at(new).map(|_| (1, 0)),
        }
        .expect("in bounds");
        shift += added as isize - removed as isize;
        let (old, new) = (old..old + removed, new..new + added);
        Change { old, new }
    };
    (0..edits).map(edit).collect()
}

fn diff<T: Element, L: Backend<T>>(suite: &mut Suite, work: &str, setup: Setup, edits: usize) {
    let bench = suite.bench_of::<Ours<T, L>>(work, setup);
    bench.operations(PAIRS).time(|| {
        let list = L::from(values(setup.len));
        let pair = |seed| (list.snapshot(), edit(&list, edits, seed), list.snapshot());
        let pairs: Vec<_> = (0..PAIRS).map(pair).collect();
        move |iterations| {
            let diff_all = |_| {
                for (old, expected, new) in &pairs {
                    assert!(old.diff(new) == *expected, "{} diffed wrongly", L::NAME);
                }
            };
            timed(|| (0..iterations).for_each(diff_all)).0
        }
    });
}

fn contest<T: Element>(suite: &mut Suite, work: &str, edits: usize) {
    let setup = Setup::of(M);
    compare_vecs::<T>(suite, work, setup);
    diff::<T, chunk_list::CoarseList<T>>(suite, work, setup, edits);
    diff::<T, chunk_list::EpochList<T>>(suite, work, setup, edits);
}

pub fn run(suite: &mut Suite) {
    each!(contest(suite, "one_edit", 1) for u64, Struct, String);
    each!(contest(suite, "100_edits", 100) for u64, String);
}
