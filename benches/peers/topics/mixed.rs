//! 90% `get`, 8% `set`, 1% `insert` and 1% `remove_at`, all at random indices.

use crate::contenders::*;
use crate::harness::Suite;
use crate::harness::steady::{self, Caller, Work};
use crate::input::{K, M, Setup};

struct Mix;

impl<C: Get + Set + Edit> Work<C> for Mix {
    const NAME: &str = "mix";

    #[inline]
    fn step(caller: &mut Caller<C>) {
        match caller.rng.u32(..100) {
            0..90 => caller.get(),
            90..98 => caller.set(),
            _ => caller.edit(),
        }
    }
}

fn mix<C: Get + Set + Edit>(suite: &mut Suite, setup: Setup) {
    steady::bench::<Mix, C>(suite, setup);
}

pub fn run(suite: &mut Suite) {
    mix::<Swapped<Vec<u64>>>(suite, Setup::of(K).threads(2));
    for len in [K, M] {
        each!(mix(suite, Setup::of(len).threads(2)) for
            Swapped<Imbl<u64>>, Locked<BTreeVec<u64>>, LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    }
    each!(mix(suite, Setup::of(M).threads(2)) for
        Locked<BTreeVec<String>>, LockedVec<String>, Coarse<String>, Epoch<String>);
}
