//! Names, filters and times the benchmarks, and saves what criterion cannot measure.

pub mod heap;
mod machine;
mod pacing;
mod selection;
pub mod steady;
pub mod threads;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use serde::Serialize;

use crate::contenders::Contender;
use crate::headline::{self, Row};
use crate::input::Setup;
use crate::store::{self, Figure, Record};
use pacing::{Nanoseconds, Pacer};
use selection::{Mode, Selection};

const WARM_UP: Duration = Duration::from_millis(30);
const MEASUREMENT: Duration = Duration::from_millis(150);
/// A quick run divides every time by this.
const QUICK_DIVISOR: u32 = 4;

/// A contender with its input built, ready to be timed.
pub trait Routine {
    fn time(&mut self, iterations: u64) -> Duration;

    /// Checks whatever can wait until the last sample.
    fn finish(&mut self) {}
}

impl<F: FnMut(u64) -> Duration> Routine for F {
    fn time(&mut self, iterations: u64) -> Duration {
        self(iterations)
    }
}

/// For work that uses its input up: each round prepares, times and checks itself.
pub fn rounds(mut round: impl FnMut() -> Duration) -> impl Routine {
    move |iterations| (0..iterations).map(|_| round()).sum::<Duration>()
}

/// For work that checks itself as it goes.
pub fn repeat(mut step: impl FnMut()) -> impl Routine {
    move |iterations| timed(|| (0..iterations).for_each(|_| step())).0
}

pub fn timed<R>(work: impl FnOnce() -> R) -> (Duration, R) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed(), result)
}

/// Keeps the core busy, as a costly closure would.
pub fn spin_for(time: Duration) {
    let start = Instant::now();
    while start.elapsed() < time {}
}

fn criterion_for(pass: usize) -> Criterion<Nanoseconds> {
    Criterion::default()
        .with_measurement(Nanoseconds)
        .output_directory(&store::pass_dir(&store::results_dir(), pass))
        .without_plots()
        .sample_size(10)
        .nresamples(1_001)
        .warm_up_time(WARM_UP)
        .measurement_time(MEASUREMENT)
        .configure_from_args()
        .with_benchmark_filter(criterion::BenchmarkFilter::AcceptAll)
}

pub struct Suite {
    criterion: Criterion<Nanoseconds>,
    selection: Selection,
    pass: usize,
    topic: &'static str,
    /// Every id offered so far, whether or not the filter let it run.
    offered: Vec<String>,
    began: Option<machine::Ticks>,
}

impl Suite {
    pub fn from_args(topics: &[&str]) -> Self {
        // Criterion goes first: it answers `--help` and rejects bad arguments.
        let criterion = criterion_for(0);
        let selection = Selection::from_args(topics);
        Self {
            criterion,
            selection,
            pass: 0,
            topic: "",
            offered: Vec::new(),
            began: machine::Ticks::now(),
        }
    }

    pub fn run_topic(&mut self, topic: &'static str, run: fn(&mut Self)) {
        self.topic = topic;
        run(self);
    }

    pub fn passes(&self) -> usize {
        if self.is_thorough() {
            headline::PASSES
        } else {
            1
        }
    }

    /// Passes after the first take in only the headline's cases.
    pub fn begin_pass(&mut self, pass: usize) {
        self.pass = pass;
        self.criterion = criterion_for(pass);
    }

    pub fn is_first_pass(&self) -> bool {
        self.pass == 0
    }

    fn wants(&self, id: &str) -> bool {
        self.selection.matches(id) && (self.is_first_pass() || headline::has_case_of(id))
    }

    /// Whether this pass takes in the current topic as a whole.
    pub fn wants_topic(&self) -> bool {
        self.wants(&format!("{}/", self.topic))
    }

    /// False when the run only checks answers, lists ids or feeds a profiler.
    fn is_measuring(&self) -> bool {
        self.selection.mode == Mode::Measure
    }

    /// Whether the figures should be good enough to publish.
    pub fn is_thorough(&self) -> bool {
        self.is_measuring() && !self.selection.quick
    }

    /// Names the next benchmark after its work, its setup and its contender.
    pub fn bench_of<C: Contender>(&mut self, work: &str, setup: Setup) -> Bench<'_> {
        self.bench(&setup.case::<C::Item>(work), &C::name())
            .threads(setup.threads)
    }

    /// Names the next benchmark. Nothing is built unless the filter picks it.
    pub fn bench(&mut self, case: &str, contender: &str) -> Bench<'_> {
        let id = format!("{}/{case}/{contender}", self.topic);
        self.offered.push(id.clone());
        Bench {
            suite: self,
            id,
            threads: 1,
            operations: None,
        }
    }

    pub fn finish(self) {
        for row in (headline::ROWS.iter()).filter(|row| row.case != headline::PAPERS_SCRIPT) {
            for backend in headline::BACKENDS {
                let is_offered =
                    |row: &Row| self.offered.contains(&format!("{}/{backend}", row.case));
                assert!(
                    row.choices().any(is_offered),
                    "no benchmark provides the headline's {} on {backend}",
                    row.case
                );
            }
        }
        if !self.offered.iter().any(|id| self.selection.matches(id)) {
            eprintln!(
                "No benchmark matches the filter; `cargo bench --bench peers -- --list` shows them all."
            );
        } else if self.is_measuring() {
            save(
                &store::results_dir().join(store::MACHINE_FILE),
                &machine::describe(self.began, self.selection.quick),
            );
            println!("For tables and plots: cargo run --release --example report");
        }
    }
}

#[must_use]
pub struct Bench<'a> {
    suite: &'a mut Suite,
    id: String,
    threads: usize,
    operations: Option<u64>,
}

impl Bench<'_> {
    /// With several threads, a sample has a least length, whatever criterion's options say.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// One iteration is this many operations. The report gives the time of one.
    pub fn operations(self, count: usize) -> Self {
        Self {
            operations: Some(count as u64),
            ..self
        }
    }

    pub fn will_run(&self) -> bool {
        self.suite.selection.mode != Mode::List && self.suite.wants(&self.id)
    }

    pub fn time<R: Routine>(self, prepare: impl Fn() -> R) {
        self.time_erased(&|| Box::new(prepare()));
    }

    fn time_erased<'r>(self, prepare: &dyn Fn() -> Box<dyn Routine + 'r>) {
        if !self.suite.wants(&self.id) {
            return;
        }
        let divisor = if self.suite.selection.quick {
            QUICK_DIVISOR
        } else {
            1
        };
        let shortest = self.shortest_sample() / divisor;
        let (case, contender) = self.id.rsplit_once('/').expect("an id has three parts");
        let mut group = self.suite.criterion.benchmark_group(case);
        group.sampling_mode(SamplingMode::Flat);
        if let Some(count) = self.operations {
            group.throughput(Throughput::Elements(count));
        }
        if !self.suite.selection.sets_sampling {
            group.warm_up_time(WARM_UP / divisor);
            group.measurement_time(MEASUREMENT / divisor);
        }

        let mut pacer = Pacer::new(shortest);
        let mut routine = None;
        group.bench_function(contender, |bencher| {
            let routine = routine.get_or_insert_with(|| {
                let mut routine = prepare();
                if !shortest.is_zero() {
                    // Finds the pace, and warms up.
                    pacer.sample(&mut *routine, 1);
                }
                routine
            });
            bencher.iter_custom(|iterations| pacer.sample(&mut **routine, iterations));
        });
        if let Some(routine) = &mut routine {
            routine.finish();
        }
    }

    /// Many time slices. An iteration of many operations is that long already.
    fn shortest_sample(&self) -> Duration {
        if self.threads == 1 || self.operations.is_some() || !self.suite.is_measuring() {
            Duration::ZERO
        } else if self.threads > threads::cores() {
            Duration::from_millis(60)
        } else {
            Duration::from_millis(24)
        }
    }

    /// Takes a figure that is not a mean time, prints it and saves it for the report.
    pub fn record(self, measure: &dyn Fn() -> Figure) {
        let Self { suite, id, .. } = self;
        if !suite.wants(&id) {
            return;
        }
        if suite.selection.mode == Mode::List {
            return println!("{id}: benchmark");
        }
        let figure = measure();
        match &figure {
            Figure::Heap(heap) => println!("{id}: {:.3}x the payload", heap.over_payload()),
            Figure::BytesPerElement(bytes) => println!("{id}: {bytes:.2} bytes an element"),
            Figure::PeakBytes(bytes) => println!("{id}: {:.1} MB at most", *bytes as f64 / 1e6),
            Figure::HeldBytes(bytes) => println!("{id}: {:.1} kB", *bytes as f64 / 1e3),
            Figure::Delay(delay) => println!(
                "{id}: median {:?}, p99 {:?}",
                Duration::from_nanos(delay.median_ns),
                Duration::from_nanos(delay.p99_ns),
            ),
        }
        if suite.is_measuring() {
            let name = id.replace(['/', '<', '>'], "_") + ".json";
            save(
                &store::results_dir().join(store::FIGURES_DIR).join(name),
                &Record { id, figure },
            );
        }
    }
}

fn save(path: &Path, value: &impl Serialize) {
    let json = serde_json::to_vec_pretty(value).expect("plain data serializes");
    fs::create_dir_all(path.parent().expect("a file is in a folder"))
        .and_then(|()| fs::write(path, json))
        .unwrap_or_else(|error| panic!("cannot write {}: {error}", path.display()));
}
