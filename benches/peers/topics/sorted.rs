//! A sorted list as a set: `contains`, half of them hits, and churn, which is one `insert_sorted`
//! and one `remove` of another value.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::contenders::*;
use crate::harness::threads::{Lane, race};
use crate::harness::{Routine, Suite};
use crate::input::{Element, K, M, Setup, values};

/// Too many for a cache or a branch predictor to learn.
const PROBES: usize = 1 << 19;

fn arranged<C: Members>(setup: Setup) -> Vec<C> {
    let mut set = C::build(values(setup.len));
    set.arrange();
    set.handles(setup.threads)
}

pub fn contains<C: Members>(suite: &mut Suite, setup: Setup) {
    let bench = suite.bench(&setup.case::<C::Item>("contains"), &C::name());
    bench.threads(setup.threads).time(|| {
        let mut rng = fastrand::Rng::with_seed(2);
        let probes: Vec<(C::Item, bool)> = (0..PROBES)
            .map(|_| rng.usize(..2 * setup.len))
            .map(|n| (Element::nth(n), n < setup.len))
            .collect();
        let starts = (0..PROBES).step_by(PROBES / setup.threads);
        let mut lanes: Vec<_> = arranged::<C>(setup)
            .into_iter()
            .zip(starts)
            .map(Lane)
            .collect();
        move |iterations| {
            race(&mut lanes, iterations, |(set, next)| {
                let (value, present) = &probes[*next];
                assert_eq!(set.has(value), *present);
                *next = (*next + 1) % PROBES;
            })
        }
    });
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
        self.set.admit(new.clone());
        assert!(self.set.expel(old), "a member was missing");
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
    let bench = suite.bench(&setup.case::<C::Item>("churn"), &C::name());
    bench.threads(setup.threads).time(|| {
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

pub fn run(suite: &mut Suite) {
    let (short, long) = (Setup::of(K), Setup::of(M));
    for setup in [short, long] {
        each!(contains(suite, setup) for SortedVec<u64>, BTreeSet<u64>, Coarse<u64>, Epoch<u64>);
    }
    each!(contains(suite, long.threads(2)) for
        Dash<u64>, Skip<u64>, Locked<BTreeSet<u64>>, Coarse<u64>, Epoch<u64>);
    each!(contains(suite, Setup::of(100 * K)) for BTreeSet<String>, Coarse<String>, Epoch<String>);

    for setup in [short, long] {
        each!(churn(suite, setup) for SortedVec<u64>, BTreeSet<u64>, Coarse<u64>, Epoch<u64>);
    }
    each!(churn(suite, long.threads(2)) for
        Dash<u64>, Skip<u64>, Locked<BTreeSet<u64>>, Coarse<u64>, Epoch<u64>);
    each!(churn(suite, Setup::of(100 * K)) for BTreeSet<String>, Coarse<String>, Epoch<String>);
}
