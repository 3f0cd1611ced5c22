//! One `remove_at` and one `insert`, each at a random index. The time is that of the pair.
//!
//! The warm-up makes every list ragged, so there is no separate case for that.

use crate::contenders::*;
use crate::harness::Suite;
use crate::harness::steady::{self, Caller, Work};
use crate::input::{K, M, Setup};

struct Pairs;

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

pub fn run(suite: &mut Suite) {
    for setup in [K, 100 * K, M].map(Setup::of) {
        each!(pair(suite, setup) for Vec<u64>, Tiered<u64>, BTreeVec<u64>, Coarse<u64>, Epoch<u64>);
    }
    each!(pair(suite, Setup::of(M).threads(2)) for
        LockedVec<u64>, Locked<BTreeVec<u64>>, Coarse<u64>, Epoch<u64>);
    each!(pair(suite, Setup::of(M)) for
        Vec<String>, Tiered<String>, BTreeVec<String>, Coarse<String>, Epoch<String>);
}
