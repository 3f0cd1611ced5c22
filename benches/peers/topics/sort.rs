//! Sorts random elements. The peers' sorts are unstable: std's, rayon's and radix sorts.

use rayon::slice::ParallelSliceMut;

use crate::contenders::*;
use crate::harness::{Suite, rounds, timed};
use crate::input::{K, M, Setup, values};

fn sort<C: Sort>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("random", setup).time(|| {
        let mut expected = values::<C::Item>(setup.len);
        expected.par_sort_unstable();
        rounds(move || {
            let mut list = C::prepare(setup);
            let (time, ()) = timed(|| list.sort_all());
            assert!(list.contents() == expected, "{} sorted wrongly", C::name());
            time
        })
    });
}

pub fn run(suite: &mut Suite) {
    each!(sort(suite, Setup::of(K)) for Vec<u64>, Coarse<u64>, Epoch<u64>);
    each!(sort(suite, Setup::of(100 * K)) for
        Authors<u64>, Vec<u64>, RayonVec<u64>, RadixVec<false>, Coarse<u64>, Epoch<u64>);
    for setup in [M, 10 * M].map(Setup::of) {
        each!(sort(suite, setup) for
            Vec<u64>, RayonVec<u64>, RadixVec<false>, RadixVec<true>, Coarse<u64>, Epoch<u64>);
    }
    each!(sort(suite, Setup::of(100 * K)) for
        Vec<String>, RayonVec<String>, Coarse<String>, Epoch<String>);
}
