//! `contains` on an unsorted list: a miss, which reads it all, and a hit halfway along.

use std::hint::black_box;

use crate::contenders::*;
use crate::harness::Suite;
use crate::harness::threads::{Lane, race};
use crate::input::{Element, K, M, Setup};

fn search<C: Search>(suite: &mut Suite, setup: Setup, present: bool) {
    suite
        .bench_of::<C>(if present { "hit" } else { "miss" }, setup)
        .time(|| {
            let list = C::prepare(setup);
            assert!(
                list.has(&Element::nth(setup.len - 1)),
                "{} misses its last element",
                C::name()
            );
            let needle = if present {
                Element::nth(setup.len / 2)
            } else {
                absent(setup.len)
            };
            let mut lanes: Vec<_> = list.handles(setup.threads).into_iter().map(Lane).collect();
            move |iterations| {
                race(&mut lanes, iterations, |list| {
                    assert_eq!(black_box(&*list).has(black_box(&needle)), present);
                })
            }
        });
}

fn absent<T: Element>(len: usize) -> T {
    let is_absent = |candidate: &T| (0..len).all(|n| T::nth(n) != *candidate);
    (len..usize::MAX)
        .map(T::nth)
        .find(is_absent)
        .expect("the type has more values than the list")
}

fn miss<C: Search>(suite: &mut Suite, setup: Setup) {
    search::<C>(suite, setup, false);
}

fn hit<C: Search>(suite: &mut Suite, setup: Setup) {
    search::<C>(suite, setup, true);
}

pub fn run(suite: &mut Suite) {
    for setup in [K, 100 * K, M, 10 * M].map(Setup::of) {
        each!(miss(suite, setup) for RayonVec<u32>, Vec<u32>, Coarse<u32>, Epoch<u32>);
    }
    let long = Setup::of(M);
    each!(miss(suite, long) for
        Authors<u64>, Boxcar<u64>, RayonVec<u64>, Vec<u64>, Coarse<u64>, Epoch<u64>);
    each!(miss(suite, long.ragged()) for Vec<u64>, Coarse<u64>, Epoch<u64>);
    each!(miss(suite, long.threads(2)) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(miss(suite, long) for RayonVec<String>, Vec<String>, Coarse<String>, Epoch<String>);
    each!(hit(suite, long) for Vec<u64>, Coarse<u64>, Epoch<u64>);
}
