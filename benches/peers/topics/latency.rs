//! How long a `get` waits while another thread sorts 1M `u64`.
//!
//! Reads fall due on a fixed schedule, and each is timed from when it was due. A reader that only
//! timed its own calls would count a whole stall as one slow read among thousands of fast ones.

use std::sync::OnceLock;
use std::time::{Duration, Instant};
use std::{hint, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::contenders::*;
use crate::harness::threads::{StartLine, cores};
use crate::harness::{Suite, quantile};
use crate::input::{M, values};
use crate::store::{Figure, Latency};

const LEN: usize = M;
const INTERVAL: Duration = Duration::from_micros(10);
const ROUNDS: usize = 25;
const IDLE_SPELL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
enum Writer {
    /// Does nothing, which shows the machine's own noise.
    Idle,
    /// Sorts, and leaves the reader a core.
    SparesACore,
    /// Sorts on every core, so the reader also waits for the scheduler.
    TakesAllCores,
}

impl Writer {
    fn case(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::SparesACore => "sort-leaving-a-core",
            Self::TakesAllCores => "sort-on-all-cores",
        }
    }

    fn pool(self) -> ThreadPool {
        let threads = match self {
            Self::Idle => 1,
            Self::SparesACore => (cores() - 1).max(1),
            Self::TakesAllCores => cores(),
        };
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .expect("threads start")
    }
}

struct Read {
    due: Instant,
    wait: Duration,
    index: usize,
    value: u64,
}

/// Goes on until every read that fell due before `end` has been made, however late.
fn read_on_schedule(
    list: &impl Get,
    start_line: &StartLine,
    end: &OnceLock<Instant>,
    rng: &mut fastrand::Rng,
) -> Vec<Read> {
    let mut due = Instant::now();
    // Written once beforehand, so that no read pays for a page fault of the log.
    let mut reads: Vec<_> = (0..50_000)
        .map(|_| Read {
            due,
            wait: INTERVAL,
            index: 0,
            value: 0,
        })
        .collect();
    hint::black_box(&mut reads).clear();
    start_line.wait();
    due = Instant::now();
    while end.get().is_none_or(|end| due < *end) {
        let index = rng.usize(..LEN);
        while Instant::now() < due {
            hint::spin_loop();
        }
        let value = list.digest_at(index);
        reads.push(Read {
            due,
            wait: due.elapsed(),
            index,
            value,
        });
        due += INTERVAL;
    }
    reads
}

fn measure<C: Get<Item = u64> + Sort>(writer: Writer, rounds: usize) -> Latency {
    let before = values::<u64>(LEN);
    let mut after = before.clone();
    if !matches!(writer, Writer::Idle) {
        after.sort_unstable();
    }
    let pool = writer.pool();
    let mut rng = fastrand::Rng::with_seed(4);
    let (mut waits, mut spells) = (Vec::new(), Vec::new());
    for _ in 0..rounds {
        let list = C::build(before.clone());
        let mut handle = list.share().expect("a shared list");
        let (start_line, end) = (StartLine::new(2), OnceLock::new());
        let (start, reads) = thread::scope(|scope| {
            let writing = scope.spawn(|| {
                let _end = StampOnDrop(&end);
                pool.install(|| {
                    start_line.wait();
                    // The schedule must be running when the sort starts, or a reader that lost its
                    // core just then would leave out the reads that it missed.
                    thread::sleep(Duration::from_millis(2));
                    let start = Instant::now();
                    match writer {
                        Writer::Idle => thread::sleep(IDLE_SPELL),
                        _ => handle.sort_all(),
                    }
                    end.get_or_init(Instant::now);
                    start
                })
            });
            let reads = read_on_schedule(&list, &start_line, &end, &mut rng);
            (writing.join().expect("the sort panicked"), reads)
        });
        let spell = start..end.into_inner().expect("the writer finished");
        for read in reads {
            let possible = [before[read.index], after[read.index]];
            assert!(
                possible.contains(&read.value),
                "{} showed a half-sorted list",
                C::name()
            );
            if spell.contains(&read.due) {
                waits.push(read.wait);
            }
        }
        assert!(list.contents() == after, "{} sorted wrongly", C::name());
        spells.push(spell.end - spell.start);
    }
    waits.sort_unstable();
    spells.sort_unstable();
    Latency {
        reads: waits.len(),
        median_ns: quantile_ns(&waits, 0.5),
        p999_ns: quantile_ns(&waits, 0.999),
        worst_ns: quantile_ns(&waits, 1.0),
        spell_ns: quantile_ns(&spells, 0.5),
    }
}

/// Stops the reader even if the sort panics.
struct StampOnDrop<'a>(&'a OnceLock<Instant>);

impl Drop for StampOnDrop<'_> {
    fn drop(&mut self) {
        self.0.get_or_init(Instant::now);
    }
}

fn quantile_ns(sorted: &[Duration], share: f64) -> u64 {
    quantile(sorted, share).as_nanos() as u64
}

fn latency<C: Get<Item = u64> + Sort>(suite: &mut Suite, writer: Writer) {
    let rounds = if suite.is_thorough() { ROUNDS } else { 2 };
    let bench = suite.bench(writer.case(), &C::name());
    bench.record(&|| Figure::Latency(measure::<C>(writer, rounds)));
}

pub fn run(suite: &mut Suite) {
    each!(latency(suite, Writer::Idle) for LockedVec<u64>, Coarse<u64>, Epoch<u64>);
    for writer in [Writer::SparesACore, Writer::TakesAllCores] {
        each!(latency(suite, writer) for
            LockedVec<u64>, Locked<RayonVec<u64>>, Swapped<Vec<u64>>, Coarse<u64>, Epoch<u64>);
    }
}
