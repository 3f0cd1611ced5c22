//! One `retain` that keeps about half of the elements, in no pattern.

use crate::contenders::*;
use crate::harness::{Suite, rounds, timed};
use crate::input::{Element, K, M, Setup, Struct, values};

fn is_even<T: Element>(value: &T) -> bool {
    value.digest().is_multiple_of(2)
}

fn half<C: Retain>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("half", setup).time(|| {
        let mut expected = values(setup.len);
        expected.retain(is_even);
        rounds(move || {
            let mut list = C::prepare(setup);
            let (time, ()) = timed(|| list.keep_only(is_even));
            assert!(
                list.contents() == expected,
                "{} kept the wrong elements",
                C::name()
            );
            time
        })
    });
}

pub fn run(suite: &mut Suite) {
    each!(half(suite, Setup::of(M)) for Vec<u64>, Coarse<u64>, Epoch<u64>);
    each!(half(suite, Setup::of(M)) for Vec<Struct>, Coarse<Struct>, Epoch<Struct>);
    each!(half(suite, Setup::of(500 * K)) for Vec<String>, Coarse<String>, Epoch<String>);
}
