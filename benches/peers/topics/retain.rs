//! One `retain` that keeps a given share of the elements, in no pattern.

use crate::contenders::*;
use crate::harness::{Suite, rounds, timed};
use crate::input::{Element, K, M, Setup, Struct, values};

/// True for about `percent` in a hundred. The product spreads the few bits that text varies in.
fn is_kept<T: Element>(value: &T, percent: u64) -> bool {
    value.digest().wrapping_mul(0x9e37_79b9_7f4a_7c15) < u64::MAX / 100 * percent
}

fn keep<C: Retain>(suite: &mut Suite, setup: Setup, percent: u64) {
    let work = format!("keep{percent}");
    suite.bench_of::<C>(&work, setup).time(|| {
        let mut expected = values(setup.len);
        expected.retain(|value| is_kept(value, percent));
        rounds(move || {
            let mut list = C::prepare(setup);
            let (time, ()) = timed(|| list.keep_only(|value| is_kept(value, percent)));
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
    each!(keep(suite, Setup::of(M), 50) for Vec<u64>, Coarse<u64>, Epoch<u64>);
    let setup = Setup::of(500 * K);
    for percent in [1, 50, 99] {
        each!(keep(suite, setup, percent) for Vec<Struct>, Coarse<Struct>, Epoch<Struct>);
    }
    for percent in [50, 99] {
        each!(keep(suite, setup, percent) for Vec<String>, Coarse<String>, Epoch<String>);
    }
}
