//! What threads that have no business with a list cost the thread that has.

use std::hint::black_box;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Barrier};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::access::{Gets, Sets, get};
use super::edit::Pairs;
use crate::contenders::*;
use crate::harness::steady::{self, Work};
use crate::harness::{Routine, Suite};
use crate::input::{Element, K, M, Setup};

const BUSY_THREADS: usize = 4;
const SLEEPERS: usize = 512;
const OTHER_LEN: usize = K;

/// A routine, timed while other threads are alive.
struct Beside<R> {
    routine: R,
    /// Relaxed: unparking and joining order everything else.
    stop: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl<R> Beside<R> {
    /// Each thread calls `first`, and then `again` until the routine is finished.
    fn new(
        routine: R,
        count: usize,
        first: impl Fn() + Send + Sync + 'static,
        again: impl Fn(usize) + Send + Sync + 'static,
    ) -> Self {
        let stop = Arc::new(AtomicBool::new(false));
        let shared = Arc::new((first, again, Barrier::new(count + 1)));
        let spawn = |_| {
            let (shared, stop) = (Arc::clone(&shared), Arc::clone(&stop));
            thread::spawn(move || {
                let (first, again, ready) = &*shared;
                first();
                ready.wait();
                (0..usize::MAX)
                    .take_while(|_| !stop.load(Relaxed))
                    .for_each(again);
            })
        };
        let threads = (0..count).map(spawn).collect();
        let (.., ready) = &*shared;
        ready.wait();
        Self {
            routine,
            stop,
            threads,
        }
    }
}

impl<R: Routine> Routine for Beside<R> {
    fn time(&mut self, iterations: u64) -> Duration {
        self.routine.time(iterations)
    }

    fn finish(&mut self) {
        self.stop.store(true, Relaxed);
        for neighbour in self.threads.drain(..) {
            neighbour.thread().unpark();
            neighbour.join().expect("a neighbour panicked");
        }
        self.routine.finish();
    }
}

fn writer<W: Work<Epoch<u64>> + Work<Vec<u64>>>(suite: &mut Suite) {
    let setup = Setup::of(M);
    // The same loop either way, but for the call of `get`.
    for (company, reads) in [("loops", false), ("readers", true)] {
        let work = format!("{}_beside_{company}", <W as Work<Vec<u64>>>::NAME);
        let bench = suite.bench_of::<Epoch<u64>>(&work, setup);
        bench.threads(1 + BUSY_THREADS).time(|| {
            let other = Epoch::<u64>::prepare(Setup::of(OTHER_LEN));
            let routine = steady::prepare::<W, Epoch<u64>>(setup);
            Beside::new(
                routine,
                BUSY_THREADS,
                || (),
                move |turn| {
                    let index = turn % OTHER_LEN;
                    let expected = black_box(u64::nth(index));
                    assert!(!reads || other.digest_at(index) == expected);
                },
            )
        });
    }
}

fn get_beside_sleepers<C: Get + Sync>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("get_beside_sleepers", setup).time(|| {
        let routine = steady::prepare::<Gets, C>(setup);
        let list = routine.share_list();
        let read_once = move || _ = black_box(list.digest_at(0));
        Beside::new(routine, SLEEPERS, read_once, |_| thread::park())
    });
}

pub fn run(suite: &mut Suite) {
    each!(writer(suite) for Sets, Pairs);
    let setup = Setup::of(K);
    each!(get(suite, setup) for Coarse<u64>, Epoch<u64>, Coarse<String>, Epoch<String>);
    each!(get_beside_sleepers(suite, setup) for Coarse<u64>, Epoch<u64>, Coarse<String>, Epoch<String>);
}
