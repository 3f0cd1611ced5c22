//! `get`, `set` and `update` at random indices.

use crate::contenders::*;
use crate::harness::Suite;
use crate::harness::steady::{self, Caller, Work};
use crate::input::{Counted, Element, K, M, Setup, Struct};

pub struct Gets;

impl<C: Get> Work<C> for Gets {
    const NAME: &str = "get";

    #[inline]
    fn step(caller: &mut Caller<C>) {
        caller.get();
    }
}

pub struct Sets;

impl<C: Set> Work<C> for Sets {
    const NAME: &str = "set";

    #[inline]
    fn step(caller: &mut Caller<C>) {
        caller.set();
    }
}

struct SlowUpdates;

impl<C: Update<Item = u64>> Work<C> for SlowUpdates {
    const NAME: &str = "update";

    #[inline]
    fn step(caller: &mut Caller<C>) {
        caller.update_slowly();
    }
}

pub fn get<C: Get>(suite: &mut Suite, setup: Setup) {
    steady::bench::<Gets, C>(suite, setup);
}

pub fn set<C: Set>(suite: &mut Suite, setup: Setup) {
    steady::bench::<Sets, C>(suite, setup);
}

fn update<C: Update<Item = u64>>(suite: &mut Suite, setup: Setup) {
    steady::bench::<SlowUpdates, C>(suite, setup);
}

fn get_after_edits<T: Element>(suite: &mut Suite) {
    for setup in [K, M].map(|len| Setup::of(len).edited()) {
        each!(get(suite, setup) for Coarse<T>, Epoch<T>);
        each!(get(suite, setup.threads(2)) for Epoch<T>, Swapped<Imbl<T>>, LockedVec<T>, Coarse<T>);
    }
}

fn set_on_one_and_two_threads<T: Element>(suite: &mut Suite) {
    let setup = Setup::of(M);
    each!(set(suite, setup) for LockedVec<T>, Coarse<T>, Epoch<T>);
    each!(set(suite, setup.threads(2)) for Epoch<T>, LockedVec<T>, Swapped<Imbl<T>>, Coarse<T>);
}

pub fn run(suite: &mut Suite) {
    let (short, long) = (Setup::of(K), Setup::of(M));

    each!(get(suite, short) for Vec<u64>, LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(get(suite, long) for Vec<u64>, BTreeVec<u64>, LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(get(suite, long.threads(2)) for
        Boxcar<u64>, Orx<u64>, Swapped<Vec<u64>>, Swapped<Imbl<u64>>, LockedVec<u64>, Coarse<u64>,
        Epoch<u64>);
    each!(get(suite, long.threads(2).ragged()) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    each!(get(suite, long.threads(2)) for LockedVec<String>, Coarse<String>, Epoch<String>);
    each!(get_after_edits(suite) for u64, Struct);

    each!(set(suite, long.threads(2)) for Orx<u64>, DashByIndex<u64>, Swapped<Vec<u64>>);
    each!(set_on_one_and_two_threads(suite) for u64, Struct, String, Counted);

    for setup in [long, long.threads(2)] {
        each!(update(suite, setup) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    }
}
