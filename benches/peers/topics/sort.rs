//! Sorts random elements. The peers' sorts are unstable, but for rayon's by a cached key.

use std::sync::Arc;

use chunk_list::prelude::*;
use rayon::slice::ParallelSliceMut;

use crate::contenders::*;
use crate::harness::{Routine, Suite, rounds, timed};
use crate::input::{Element, K, M, Setup, Struct, log_line, url};

/// Every round sorts the same input, and a check can take longer than the sort, so only the first
/// round has one. `nth` makes the elements, and `sort` must put them in the order of `Ord`.
fn sorting<C: Contender>(
    setup: Setup,
    nth: fn(usize) -> C::Item,
    sort: fn(&mut C),
) -> impl Routine {
    let input = move || Vec::from_iter((0..setup.len).map(nth));
    let mut expected = Some(input());
    expected.iter_mut().for_each(|all| all.par_sort_unstable());
    rounds(move || {
        let mut list = C::build(input());
        let (time, ()) = timed(|| sort(&mut list));
        if let Some(expected) = expected.take() {
            assert!(list.contents() == expected, "{} sorted wrongly", C::name());
        }
        time
    })
}

fn sort<C: Sort>(suite: &mut Suite, setup: Setup) {
    (suite.bench_of::<C>("random", setup)).time(|| sorting(setup, C::Item::nth, C::sort_all));
}

fn common_start<C: Sort<Item = String>>(suite: &mut Suite, setup: Setup) {
    (suite.bench_of::<C>("urls", setup)).time(|| sorting(setup, url, C::sort_all));
    (suite.bench_of::<C>("log-lines", setup)).time(|| sorting(setup, log_line, C::sort_all));
}

type Shared = Arc<Struct>;

/// The keys are distinct and come first, so their order is the elements' own.
fn by_key(suite: &mut Suite, setup: Setup) {
    let case = setup.case::<Shared>("by-key");
    let rayon = |vec: &mut Vec<Shared>| vec.par_sort_by_cached_key(|element| element.key);
    let coarse = |ours: &mut Coarse<Shared>| ours.list.sort_by_cached_key(|element| element.key);
    let epoch = |ours: &mut Epoch<Shared>| ours.list.sort_by_cached_key(|element| element.key);
    (suite.bench(&case, &RayonVec::<Shared>::name())).time(|| sorting(setup, Shared::nth, rayon));
    (suite.bench(&case, &Coarse::<Shared>::name())).time(|| sorting(setup, Shared::nth, coarse));
    (suite.bench(&case, &Epoch::<Shared>::name())).time(|| sorting(setup, Shared::nth, epoch));
}

pub fn run(suite: &mut Suite) {
    each!(sort(suite, Setup::of(K)) for Vec<u64>, Coarse<u64>, Epoch<u64>);
    each!(sort(suite, Setup::of(100 * K)) for
        Authors<u64>, Vec<u64>, RayonVec<u64>, RadixVec<false>, Coarse<u64>, Epoch<u64>);
    for setup in [M, 10 * M].map(Setup::of) {
        each!(sort(suite, setup) for
            Vec<u64>, RayonVec<u64>, RadixVec<false>, RadixVec<true>, Coarse<u64>, Epoch<u64>);
    }
    each!(sort(suite, Setup::of(500 * K)) for Vec<i32>, Coarse<i32>, Epoch<i32>);
    each!(sort(suite, Setup::of(M)) for RayonVec<String>, Coarse<String>, Epoch<String>);
    each!(common_start(suite, Setup::of(M)) for RayonVec<String>, Coarse<String>, Epoch<String>);
    by_key(suite, Setup::of(M));
}
