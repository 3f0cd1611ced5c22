//! Sums every element. A backend's time includes taking and dropping its snapshot.

use std::hint::black_box;

use crate::contenders::*;
use crate::harness::Suite;
use crate::harness::threads::{Lane, race};
use crate::input::{K, M, Setup, census, values};

fn sum<C: Scan>(suite: &mut Suite, setup: Setup) {
    let bench = suite.bench(&setup.case::<C::Item>("sum"), &C::name());
    bench.threads(setup.threads).time(|| {
        let (_, expected) = census(&values::<C::Item>(setup.len));
        let mut lanes: Vec<_> = C::prepare(setup)
            .handles(setup.threads)
            .into_iter()
            .map(Lane)
            .collect();
        move |iterations| {
            race(&mut lanes, iterations, |list| {
                assert_eq!(black_box(&*list).sum_digests(), expected)
            })
        }
    });
}

pub fn run(suite: &mut Suite) {
    let long = Setup::of(M);
    each!(sum(suite, long) for
        BTreeVec<u64>, Tiered<u64>, Boxcar<u64>, Orx<u64>, Vec<u64>, Coarse<u64>, Epoch<u64>);
    for setup in [long.ragged(), Setup::of(K), Setup::of(10 * M)] {
        each!(sum(suite, setup) for Vec<u64>, Coarse<u64>, Epoch<u64>);
    }
    each!(sum(suite, long.threads(2)) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(sum(suite, long) for Vec<String>, Coarse<String>, Epoch<String>);
}
