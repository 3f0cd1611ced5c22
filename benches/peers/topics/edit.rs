//! One `remove_at` and one `insert`, each at a random index. The time is that of the pair.
//!
//! The warm-up makes every list ragged, so there is no separate case for that.

use crate::contenders::*;
use crate::harness::Suite;
use crate::harness::steady::{self, Caller, Work};
use crate::input::{Element, K, M, Setup, Struct};

pub struct Pairs;

impl<C: Edit> Work<C> for Pairs {
    const NAME: &str = "pair";

    #[inline]
    fn step(caller: &mut Caller<C>) {
        caller.edit();
        caller.edit();
    }
}

pub fn pair<C: Edit>(suite: &mut Suite, setup: Setup) {
    steady::bench::<Pairs, C>(suite, setup);
}

fn long_pairs<T: Element>(suite: &mut Suite) {
    each!(pair(suite, Setup::of(M)) for
        Vec<T>, Tiered<T>, BTreeVec<T>, Mutexed<BTreeVec<T>>, Coarse<T>, Epoch<T>);
}

pub fn run(suite: &mut Suite) {
    for setup in [K, 100 * K].map(Setup::of) {
        each!(pair(suite, setup) for Vec<u64>, Tiered<u64>, BTreeVec<u64>, Coarse<u64>, Epoch<u64>);
    }
    each!(long_pairs(suite) for u64, Struct, String);
    each!(pair(suite, Setup::of(M).threads(2)) for
        LockedVec<u64>, Mutexed<Imbl<u64>>, Mutexed<BTreeVec<u64>>, Coarse<u64>, Epoch<u64>);
}
