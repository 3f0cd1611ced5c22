//! Each single-element operation at 1M and 10M elements, and on 2 and 8 threads. The peer shows
//! what cache misses and a lack of cores cost anyone.

use std::collections::BTreeSet;

use super::access::{get, set};
use super::edit::pair;
use super::push::push;
use super::sorted::contains;
use crate::contenders::*;
use crate::harness::Suite;
use crate::input::{M, Setup};

pub fn run(suite: &mut Suite) {
    let base = Setup::of(M);
    let (lengths, crowds) = (
        [base, Setup::of(10 * M)],
        [base.threads(2), base.threads(8)],
    );
    let all = [lengths, crowds].concat();

    for &setup in &all {
        each!(get(suite, setup) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    }
    for &setup in &all {
        each!(set(suite, setup) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    }
    for &setup in &all {
        each!(pair(suite, setup) for Mutexed<BTreeVec<u64>>, Coarse<u64>, Epoch<u64>);
    }
    // Crowds push twice as many, so that each of eight threads outlasts several time slices.
    for setup in [
        lengths,
        crowds.map(|crowd| Setup {
            len: 2 * M,
            ..crowd
        }),
    ]
    .concat()
    {
        each!(push(suite, setup) for Boxcar<u64>, Coarse<u64>, Epoch<u64>);
    }
    for setup in lengths {
        each!(contains(suite, setup) for BTreeSet<u64>, Coarse<u64>, Epoch<u64>);
    }
}
