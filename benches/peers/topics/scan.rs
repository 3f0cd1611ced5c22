//! Sums every element, by `fold` or in a `for` loop. A backend's time includes taking and dropping
//! its snapshot.

use std::hint::black_box;

use crate::contenders::*;
use crate::harness::Suite;
use crate::harness::threads::{Lane, race};
use crate::input::{K, M, Setup, Struct, census, values};

fn scan<C: Contender>(suite: &mut Suite, work: &str, setup: Setup, total: fn(&C) -> u64) {
    suite.bench_of::<C>(work, setup).time(|| {
        let (_, expected) = census(&values::<C::Item>(setup.len));
        let mut lanes: Vec<_> = C::prepare(setup)
            .handles(setup.threads)
            .into_iter()
            .map(Lane)
            .collect();
        move |iterations| {
            race(&mut lanes, iterations, |list| {
                assert_eq!(total(black_box(list)), expected)
            })
        }
    });
}

fn sum<C: Scan>(suite: &mut Suite, setup: Setup) {
    scan(suite, "sum", setup, C::sum_digests);
}

fn for_loop<C: Walk>(suite: &mut Suite, setup: Setup) {
    scan(suite, "for", setup, C::add_up_digests);
}

pub fn run(suite: &mut Suite) {
    let long = Setup::of(M);
    each!(sum(suite, long) for BTreeVec<u64>, Boxcar<u64>, Vec<u64>, Coarse<u64>, Epoch<u64>);
    for setup in [long.ragged(), Setup::of(K), Setup::of(10 * M)] {
        each!(sum(suite, setup) for Vec<u64>, Coarse<u64>, Epoch<u64>);
    }
    each!(sum(suite, long.threads(2)) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(sum(suite, long) for Vec<String>, Coarse<String>, Epoch<String>);
    each!(sum(suite, long) for Vec<Struct>, Coarse<Struct>, Epoch<Struct>);
    for setup in [long, long.edited()] {
        each!(for_loop(suite, setup) for Imbl<Struct>, Vec<Struct>, Coarse<Struct>, Epoch<Struct>);
        each!(for_loop(suite, setup) for Vec<String>, Coarse<String>, Epoch<String>);
    }
}
