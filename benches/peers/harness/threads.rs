//! Times several threads from a common start.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// A barrier for one use, whose threads stay awake: a sleeper would start late.
pub struct StartLine(AtomicUsize);

impl StartLine {
    pub fn new(threads: usize) -> Self {
        Self(AtomicUsize::new(threads))
    }

    pub fn wait(&self) {
        // Relaxed: the count orders nothing but time.
        self.0.fetch_sub(1, Ordering::Relaxed);
        while self.0.load(Ordering::Relaxed) > 0 {
            thread::yield_now();
        }
    }
}

/// One thread's state, on cache lines of its own.
#[repr(align(128))]
pub struct Lane<S>(pub S);

/// Shares `steps` out among a thread to each lane, and times from the first start to the last
/// finish, so that spawning and joining stay outside.
pub fn race<S: Send>(lanes: &mut [Lane<S>], steps: u64, step: impl Fn(&mut S) + Sync) -> Duration {
    race_loops(lanes, steps, &|state, share| repeat(state, share, &step))
}

/// As [`race`], for a function that takes a thread's whole share of the steps.
pub fn race_loops<S: Send>(
    lanes: &mut [Lane<S>],
    steps: u64,
    run: &(dyn Fn(&mut S, u64) + Sync),
) -> Duration {
    let mut jobs: Vec<Job<'_>> = Vec::new();
    for Lane(state) in lanes {
        jobs.push(Box::new(move |share| run(state, share)));
    }
    race_jobs(jobs, steps)
}

/// A thread's whole loop. Only this outer call is dynamic, so the threading compiles once.
type Job<'a> = Box<dyn FnMut(u64) + Send + 'a>;

fn race_jobs(mut jobs: Vec<Job<'_>>, steps: u64) -> Duration {
    let threads = jobs.len() as u64;
    let start_line = StartLine::new(jobs.len());
    let run = &|job: &mut Job<'_>, number: u64| {
        let share = steps / threads + u64::from(number < steps % threads);
        start_line.wait();
        let start = Instant::now();
        job(share);
        (start, Instant::now())
    };
    // The caller takes a lane itself, so that there are no more runnable threads than lanes.
    let (own, others) = jobs.split_first_mut().expect("at least one thread");
    thread::scope(|scope| {
        let spawned: Vec<_> = (others.iter_mut().zip(1..))
            .map(|(job, number)| scope.spawn(move || run(job, number)))
            .collect();
        let (mut first, mut last) = run(own, 0);
        for handle in spawned {
            let (start, end) = handle.join().expect("a benchmark thread panicked");
            (first, last) = (first.min(start), last.max(end));
        }
        last - first
    })
}

/// Not inlined, so that the timed loop has a name in a profile.
#[inline(never)]
fn repeat<S>(state: &mut S, times: u64, step: &impl Fn(&mut S)) {
    for _ in 0..times {
        step(state);
    }
}
