//! A write that meets a fresh snapshot, and going back to a snapshot.

use std::time::Duration;

use crate::contenders::*;
use crate::harness::{Routine, Suite, rounds, timed};
use crate::input::{Counted, Element, K, M, Setup, values};

/// Few enough that the length stays near the stated one.
const PUSHES: usize = 4 * K;
/// Lists made between two readings of the clock.
const BATCH: usize = 8;

fn contents_of<C: Versions>(version: &C::Version) -> Vec<C::Item> {
    C::from_version(version.clone()).contents()
}

/// Keeps one snapshot, as a single level of undo would: each step replaces it, then overwrites.
struct Overwriter<C: Versions> {
    list: C,
    len: usize,
    kept: C::Version,
    spare: Option<C::Item>,
    rng: fastrand::Rng,
    steps: u64,
}

impl<C: Versions + Set> Overwriter<C> {
    const SEED: u64 = 6;

    fn new(setup: Setup) -> Self {
        let list = C::prepare(setup);
        Self {
            kept: list.version(),
            list,
            len: setup.len,
            spare: Some(Element::nth(setup.len)),
            rng: fastrand::Rng::with_seed(Self::SEED),
            steps: 0,
        }
    }
}

impl<C: Versions + Set> Routine for Overwriter<C> {
    fn time(&mut self, iterations: u64) -> Duration {
        self.steps += iterations;
        let (time, ()) = timed(|| {
            for _ in 0..iterations {
                self.kept = self.list.version();
                let value = self.spare.take().expect("each `set` leaves a spare");
                self.spare = Some(self.list.replace_at(self.rng.usize(..self.len), value));
            }
        });
        time
    }

    fn finish(&mut self) {
        // The spare is the model's last element.
        let (mut model, len) = (values(self.len + 1), self.len);
        let mut rng = fastrand::Rng::with_seed(Self::SEED);
        (1..self.steps).for_each(|_| model.swap(rng.usize(..len), len));
        assert!(
            contents_of::<C>(&self.kept) == model[..len],
            "the snapshot changed"
        );
        model.swap(rng.usize(..len), len);
        assert!(
            self.list.contents() == model[..len],
            "{} lost a write",
            C::name()
        );
    }
}

fn then_set<C: Versions + Set>(suite: &mut Suite, setup: Setup) {
    suite
        .bench_of::<C>("then_set", setup)
        .time(|| Overwriter::<C>::new(setup));
}

fn then_push<C: Versions + Push>(suite: &mut Suite, setup: Setup) {
    suite
        .bench_of::<C>("then_push", setup)
        .operations(PUSHES)
        .time(|| {
            let all = values::<C::Item>(setup.len + PUSHES);
            rounds(move || {
                let (start, arrivals) = all.split_at(setup.len);
                let (mut list, arrivals) = (C::build(start.to_vec()), arrivals.to_vec());
                let mut kept = list.version();
                let (time, ()) = timed(|| {
                    for value in arrivals {
                        kept = list.version();
                        list.push_back(value);
                    }
                });
                assert!(
                    contents_of::<C>(&kept) == all[..all.len() - 1],
                    "the snapshot changed"
                );
                assert!(list.contents() == all, "{} lost a push", C::name());
                time
            })
        });
}

fn to_vec<C: Contender>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("to_vec", setup).time(|| {
        let (list, expected) = (C::prepare(setup), values(setup.len));
        rounds(move || {
            let (time, copy) = timed(|| list.contents());
            assert!(copy == expected, "{} copied wrongly", C::name());
            time
        })
    });
}

/// Goes back and forth between two snapshots that share nothing, so that no part can be skipped.
struct Restorer<C: Versions> {
    list: C,
    /// The list shows the first.
    versions: [C::Version; 2],
    len: usize,
    reversed: bool,
}

impl<C: Versions> Routine for Restorer<C> {
    fn time(&mut self, iterations: u64) -> Duration {
        let (time, ()) = timed(|| {
            for _ in 0..iterations {
                self.versions.swap(0, 1);
                self.reversed = !self.reversed;
                self.list.revert(&self.versions[0]);
            }
        });
        time
    }

    fn finish(&mut self) {
        // Twice, since a list that never changed would be right every other time.
        for _ in 0..2 {
            let mut expected = values(self.len);
            if self.reversed {
                expected.reverse();
            }
            assert!(
                self.list.contents() == expected,
                "{} restored wrongly",
                C::name()
            );
            self.time(1);
        }
    }
}

fn restore<C: Versions>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("restore", setup).time(|| {
        let list = C::prepare(setup);
        let other = C::build(values(setup.len).into_iter().rev().collect());
        Restorer {
            versions: [list.version(), other.version()],
            list,
            len: setup.len,
            reversed: false,
        }
    });
}

struct Forker<C: Versions> {
    version: C::Version,
    len: usize,
}

impl<C: Versions> Forker<C> {
    fn fork(&self) -> C {
        C::from_version(self.version.clone())
    }
}

impl<C: Versions> Routine for Forker<C> {
    fn time(&mut self, iterations: u64) -> Duration {
        // The new lists are dropped off the clock, as `to_vec`'s result is.
        let batch = |_| timed(|| [(); BATCH].map(|()| self.fork())).0;
        (0..iterations).map(batch).sum()
    }

    fn finish(&mut self) {
        assert!(
            self.fork().contents() == values(self.len),
            "{} forked wrongly",
            C::name()
        );
    }
}

fn from_snapshot<C: Versions>(suite: &mut Suite, setup: Setup) {
    suite
        .bench_of::<C>("from_snapshot", setup)
        .operations(BATCH)
        .time(|| Forker::<C> {
            version: C::prepare(setup).version(),
            len: setup.len,
        });
}

fn writes<T: Element>(suite: &mut Suite) {
    let setup = Setup::of(100 * K);
    each!(then_set(suite, setup) for LockedVec<T>, Mutexed<Imbl<T>>, Coarse<T>, Epoch<T>);
    each!(then_push(suite, setup) for Mutexed<Imbl<T>>, Coarse<T>, Epoch<T>);
}

fn undoing<T: Element>(suite: &mut Suite) {
    let setup = Setup::of(M);
    each!(to_vec(suite, setup) for Vec<T>, Coarse<T>, Epoch<T>);
    each!(restore(suite, setup) for Mutexed<Imbl<T>>, Coarse<T>, Epoch<T>);
    each!(from_snapshot(suite, setup) for Mutexed<Imbl<T>>, Coarse<T>, Epoch<T>);
}

pub fn run(suite: &mut Suite) {
    each!(writes(suite) for u64, String, Counted);
    each!(undoing(suite) for u64, String);
}
