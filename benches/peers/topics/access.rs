//! `get` and `set` at random indices.

use crate::contenders::*;
use crate::harness::Suite;
use crate::harness::steady::{self, Caller, Work};
use crate::input::{K, M, Setup};

struct Gets;

impl<C: Get> Work<C> for Gets {
    const NAME: &str = "get";

    #[inline]
    fn step(caller: &mut Caller<C>) {
        caller.get();
    }
}

struct Sets;

impl<C: Set> Work<C> for Sets {
    const NAME: &str = "set";

    #[inline]
    fn step(caller: &mut Caller<C>) {
        caller.set();
    }
}

pub fn get<C: Get>(suite: &mut Suite, setup: Setup) {
    steady::bench::<Gets, C>(suite, setup);
}

pub fn set<C: Set>(suite: &mut Suite, setup: Setup) {
    steady::bench::<Sets, C>(suite, setup);
}

pub fn run(suite: &mut Suite) {
    let (short, long) = (Setup::of(K), Setup::of(M));

    each!(get(suite, short) for Vec<u64>, LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(get(suite, long) for
        Vec<u64>, BTreeVec<u64>, Tiered<u64>, Authors<u64>, LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(get(suite, long.threads(2)) for
        Boxcar<u64>, Orx<u64>, DashByIndex<u64>, LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(get(suite, long.threads(2).ragged()) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(get(suite, long.threads(2)) for
        Boxcar<String>, LockedVec<String>, Coarse<String>, Epoch<String>);

    each!(set(suite, long) for
        Vec<u64>, BTreeVec<u64>, Tiered<u64>, LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(set(suite, long.threads(2)) for
        Orx<u64>, DashByIndex<u64>, LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(set(suite, long.threads(2)) for LockedVec<String>, Coarse<String>, Epoch<String>);
}
