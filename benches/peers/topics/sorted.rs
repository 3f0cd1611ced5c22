//! A sorted list as a set: `contains`, half of them hits; the rank of a member; and churn, which is
//! one `remove` and one `insert_sorted` of another value.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::contenders::*;
use crate::harness::threads::{Lane, race};
use crate::harness::{Routine, Suite};
use crate::input::{Element, K, M, Setup, Struct, values};

/// Too many for a cache or a branch predictor to learn.
const PROBES: usize = 1 << 18;

fn arranged<C: Members>(setup: Setup) -> Vec<C> {
    let mut set = C::build(values(setup.len));
    set.arrange();
    set.handles(setup.threads)
}

/// Puts the probes to the set in turn, each thread from its own start, and checks every answer.
fn ask<C: Members, A: PartialEq + Sync>(
    setup: Setup,
    probes: Vec<(C::Item, A)>,
    question: impl Fn(&C, &C::Item) -> A + Sync,
) -> impl Routine {
    let starts = (0..PROBES).step_by(PROBES / setup.threads);
    let mut lanes: Vec<_> = arranged::<C>(setup)
        .into_iter()
        .zip(starts)
        .map(Lane)
        .collect();
    move |iterations| {
        race(&mut lanes, iterations, |(set, next)| {
            let (value, answer) = &probes[*next];
            assert!(question(set, value) == *answer, "a wrong answer");
            *next = (*next + 1) % PROBES;
        })
    }
}

fn members_and_strangers<T: Element>(len: usize) -> Vec<(T, bool)> {
    let mut rng = fastrand::Rng::with_seed(2);
    (0..PROBES)
        .map(|_| rng.usize(..2 * len))
        .map(|n| (T::nth(n), n < len))
        .collect()
}

fn ranked_members<T: Element>(len: usize) -> Vec<(T, usize)> {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut sorted = values::<T>(len);
    sorted.sort_unstable();
    (0..PROBES)
        .map(|_| rng.usize(..len))
        .map(|rank| (sorted[rank].clone(), rank))
        .collect()
}

pub fn contains<C: Members>(suite: &mut Suite, setup: Setup) {
    suite
        .bench_of::<C>("contains", setup)
        .time(|| ask(setup, members_and_strangers(setup.len), C::has));
}

fn rank<C: Rank>(suite: &mut Suite, setup: Setup) {
    suite
        .bench_of::<C>("rank", setup)
        .time(|| ask(setup, ranked_members(setup.len), C::rank_of));
}

/// One thread's values, in two rows: the set holds `inside` and none of `outside`.
struct Churner<C: Members> {
    set: C,
    inside: Vec<C::Item>,
    outside: Vec<C::Item>,
    next: usize,
}

impl<C: Members> Churner<C> {
    fn step(&mut self) {
        let (old, new) = (&mut self.inside[self.next], &mut self.outside[self.next]);
        assert!(self.set.expel(old), "a member was missing");
        self.set.admit(new.clone());
        std::mem::swap(old, new);
        self.next += 1;
        if self.next == self.inside.len() {
            self.next = 0;
        }
    }
}

impl<C: Members> Routine for Vec<Lane<Churner<C>>> {
    fn time(&mut self, iterations: u64) -> Duration {
        race(self, iterations, Churner::step)
    }

    fn finish(&mut self) {
        let mut expected: Vec<_> = self.iter().flat_map(|lane| lane.0.inside.clone()).collect();
        expected.sort_unstable();
        assert!(
            self[0].0.set.contents() == expected,
            "{} holds the wrong members",
            C::name()
        );
    }
}

fn churn<C: Members>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("churn", setup).time(|| {
        let share = setup.len / setup.threads;
        let row = |start: usize| (start..start + share).map(Element::nth).collect();
        let churner = |(number, set): (usize, C)| Churner {
            set,
            inside: row(number * share),
            outside: row(setup.len + number * share),
            next: 0,
        };
        arranged::<C>(setup)
            .into_iter()
            .enumerate()
            .map(churner)
            .map(Lane)
            .collect::<Vec<_>>()
    });
}

fn shared_sets<T: Element>(suite: &mut Suite, len: usize) {
    let (alone, shared) = (Setup::of(len), Setup::of(len).threads(2));
    each!(contains(suite, shared) for Locked<BTreeSet<T>>, Coarse<T>, Epoch<T>);
    each!(rank(suite, shared) for Locked<SortedVec<T>>, Locked<RankedSet<T>>, Coarse<T>, Epoch<T>);
    for setup in [alone, shared] {
        each!(churn(suite, setup) for Locked<BTreeSet<T>>, Locked<RankedSet<T>>, Coarse<T>, Epoch<T>);
    }
}

pub fn run(suite: &mut Suite) {
    let (short, long) = (Setup::of(K), Setup::of(M));
    for setup in [short, long] {
        each!(contains(suite, setup) for SortedVec<u64>, BTreeSet<u64>, Coarse<u64>, Epoch<u64>);
    }
    each!(churn(suite, short) for SortedVec<u64>, BTreeSet<u64>, Coarse<u64>, Epoch<u64>);
    each!(contains(suite, long.threads(2)) for Dash<u64>, Skip<u64>);
    each!(churn(suite, long.threads(2)) for Dash<u64>, Skip<u64>);
    each!(shared_sets(suite, M) for u64, Struct);
    shared_sets::<String>(suite, 500 * K);
}
