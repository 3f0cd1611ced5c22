//! How many of another thread's 1 ms writes a call waits through, while that thread loops them.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread;
use std::time::{Duration, Instant};

use crate::contenders::*;
use crate::harness::{Suite, quantile, spin_for};
use crate::input::{Element, K, Setup, values};
use crate::store::{Figure, Waits};

const LEN: usize = K;
const WRITE: Duration = Duration::from_millis(1);
const CALLS: usize = 200;
/// The writer stops by then, so that a starved call still returns.
const LONGEST_RUN: Duration = Duration::from_secs(2);

/// Relaxed throughout: the count may be off by one, and the flag orders nothing.
fn measure<C: Retain<Item = u64>>(call: fn(&mut C, usize), calls: usize) -> Waits {
    let mut list = C::build(values(LEN));
    let mut writer = list.share().expect("a shared list");
    let (writes, done) = (AtomicU64::new(0), AtomicBool::new(false));
    let deadline = Instant::now() + LONGEST_RUN;
    let is_over = || done.load(Relaxed) || Instant::now() > deadline;
    let mut waits = Vec::new();
    thread::scope(|scope| {
        scope.spawn(|| {
            let first = u64::nth(0);
            while !is_over() {
                writer.keep_only(|value| {
                    if *value == first {
                        spin_for(WRITE);
                        writes.fetch_add(1, Relaxed);
                    }
                    true
                });
            }
        });
        let mut rng = fastrand::Rng::with_seed(10);
        while waits.len() < calls && !is_over() {
            // Each call arrives at a random moment, once the writer is back in its stride.
            let seen = writes.load(Relaxed);
            while writes.load(Relaxed) == seen && !is_over() {
                thread::yield_now();
            }
            spin_for(WRITE.mul_f64(rng.f64()));
            let before = writes.load(Relaxed);
            call(&mut list, rng.usize(..LEN));
            waits.push(writes.load(Relaxed) - before);
        }
        done.store(true, Relaxed);
    });
    assert!(
        list.contents() == values::<u64>(LEN),
        "{} changed",
        C::name()
    );
    waits.sort_unstable();
    Waits {
        calls: waits.len(),
        p95: quantile(&waits, 0.95),
        worst: quantile(&waits, 1.0),
    }
}

fn starve<C: Retain<Item = u64> + Get + Set>(suite: &mut Suite) {
    let calls = if suite.is_thorough() {
        CALLS
    } else {
        CALLS / 5
    };
    let get: fn(&mut C, usize) = |list, index| assert_eq!(list.digest_at(index), u64::nth(index));
    let set: fn(&mut C, usize) = |list, index| {
        assert_eq!(list.replace_at(index, u64::nth(index)), u64::nth(index));
    };
    for (work, call) in [("get", get), ("set", set)] {
        let bench = suite.bench_of::<C>(work, Setup::of(LEN).threads(2));
        bench.record(&|| Figure::Waits(measure(call, calls)));
    }
}

pub fn run(suite: &mut Suite) {
    each!(starve(suite) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
}
