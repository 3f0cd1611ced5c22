//! The search index: what it gains, and what it costs in writes and in memory.

use std::hint::black_box;
use std::time::Duration;

use chunk_list::prelude::*;

use super::access::set;
use super::edit::pair;
use super::push::push;
use crate::contenders::*;
use crate::harness::heap::Meter;
use crate::harness::{Routine, Suite, timed};
use crate::input::{Element, K, M, Setup, values};
use crate::store::Figure;

/// One value sought again and again would keep its part of every filter in the cache.
const STRANGERS: usize = 4096;

/// As many edits as there are elements, which bring in values that the list has never held.
fn wear<C: Set + Edit>(list: &mut C, len: usize) {
    let mut rng = fastrand::Rng::with_seed(8);
    for first in (len..2 * len).step_by(3) {
        list.replace_at(rng.usize(..len), Element::nth(first));
        list.insert_at(rng.usize(..len), Element::nth(first + 1));
        list.take_at(rng.usize(..len));
    }
}

/// Seeks values that neither [`values`] nor [`wear`] has put in the list.
fn misses<C: Search>(list: C, len: usize) -> impl Routine {
    let contents = list.contents();
    let mut members = contents.iter().step_by(len / 16);
    assert!(
        members.all(|member| list.has(member)),
        "{} overlooks a member",
        C::name()
    );
    let strangers: Vec<C::Item> = (3 * len..).take(STRANGERS).map(Element::nth).collect();
    let mut next = 0;
    move |iterations| {
        let (time, ()) = timed(|| {
            for _ in 0..iterations {
                assert!(!black_box(&list).has(&strangers[next]));
                next = (next + 1) % STRANGERS;
            }
        });
        time
    }
}

fn miss<C: Search>(suite: &mut Suite, setup: Setup) {
    suite
        .bench_of::<C>("miss", setup)
        .time(|| misses(C::prepare(setup), setup.len));
}

fn worn_miss<C: Search + Set + Edit>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("worn_miss", setup).time(|| {
        let mut list = C::prepare(setup);
        wear(&mut list, setup.len);
        misses(list, setup.len)
    });
}

/// Sends random members to the back.
struct Requeuer<C: Requeue> {
    set: C,
    members: Vec<C::Item>,
    rng: fastrand::Rng,
    steps: u64,
}

impl<C: Requeue> Requeuer<C> {
    const SEED: u64 = 9;
}

impl<C: Requeue> Routine for Requeuer<C> {
    fn time(&mut self, iterations: u64) -> Duration {
        self.steps += iterations;
        let len = self.members.len();
        let (time, ()) = timed(|| {
            for _ in 0..iterations {
                let member = &self.members[self.rng.usize(..len)];
                assert_eq!(self.set.send_to_back(member), len - 1);
            }
        });
        time
    }

    fn finish(&mut self) {
        let mut rng = fastrand::Rng::with_seed(Self::SEED);
        let mut last_moved = vec![0; self.members.len()];
        (1..=self.steps).for_each(|step| last_moved[rng.usize(..self.members.len())] = step);
        let mut order: Vec<_> = (0..self.members.len()).collect();
        order.sort_by_key(|&member| last_moved[member]);
        let expected = order.into_iter().map(|member| &self.members[member]);
        assert!(
            self.set.contents().iter().eq(expected),
            "{} is out of order",
            C::name()
        );
    }
}

fn requeue<C: Requeue>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("requeue", setup).time(|| Requeuer {
        set: C::prepare(setup),
        members: values(setup.len),
        rng: fastrand::Rng::with_seed(Requeuer::<C>::SEED),
        steps: 0,
    });
}

/// The heap of an indexed list, less that of a plain one with the same past.
fn bytes<T: Element, L: Backend<T>>(suite: &mut Suite, worn: bool) {
    let (work, len) = if worn {
        ("worn_bytes", 200 * K)
    } else {
        ("bytes", M)
    };
    let heap = |setup: Setup| {
        let meter = Meter::start();
        let mut ours = Ours::<T, L>::prepare(setup);
        if worn {
            wear(&mut ours, len);
        }
        // Garbage comes and goes, and would drown the difference.
        ours.list.reclaim();
        assert_eq!(ours.list.is_indexed(), setup.indexed);
        assert!(ours.has(&ours.list.last().expect("not empty")));
        meter.live() as f64
    };
    let setup = Setup::of(len);
    suite
        .bench_of::<Ours<T, L>>(work, setup.indexed())
        .record(&|| Figure::BytesPerElement((heap(setup.indexed()) - heap(setup)) / len as f64));
}

fn writes<C: Set + Edit + Push>(suite: &mut Suite) {
    let with_and_without = |len| [Setup::of(len), Setup::of(len).indexed()];
    for setup in with_and_without(M) {
        set::<C>(suite, setup);
    }
    for setup in with_and_without(M) {
        pair::<C>(suite, setup);
    }
    for setup in with_and_without(200 * K) {
        push::<C>(suite, setup);
    }
}

fn gains_and_costs<T: Element>(suite: &mut Suite) {
    let setup = Setup::of(M).indexed();
    each!(miss(suite, setup) for Mutexed<OrderedSet<T>>, Vec<T>, Coarse<T>, Epoch<T>);
    each!(worn_miss(suite, setup) for Coarse<T>, Epoch<T>);
    each!(requeue(suite, setup) for Vec<T>, Mutexed<OrderedSet<T>>, Coarse<T>, Epoch<T>);
    each!(writes(suite) for Coarse<T>, Epoch<T>);
    for worn in [false, true] {
        bytes::<T, CoarseList<T>>(suite, worn);
        bytes::<T, EpochList<T>>(suite, worn);
    }
}

pub fn run(suite: &mut Suite) {
    each!(gains_and_costs(suite) for u64, String);
}
