//! Runs one script on a field of contenders, interleaved, and takes medians.

use std::array;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::contender::{Contender, Kind};
use crate::script::{Element, Script, StepTimes};

const ROUNDS: usize = 101;
/// The fewest runs whose median survives an outlier.
const MIN_RUNS: usize = 3;

pub struct Race {
    pub workload: &'static str,
    pub len: usize,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub contender: Contender,
    pub outcome: Outcome,
}

pub enum Outcome {
    Timed(Timing),
    Skipped(String),
    Wrong(String),
}

/// Times in milliseconds. Each step has its own median, so the steps need not add up to `median`.
pub struct Timing {
    pub runs: usize,
    pub median: f64,
    pub quartiles: [f64; 2],
    pub steps: StepTimes,
}

/// The contenders that [`Race::speedups`] compares with, in order.
pub const BASELINES: [Kind; 3] = [Kind::RetainVec, Kind::Author, Kind::PaperVec];

impl Race {
    /// Runs every contender in every round, in a new order each time, so that noise hits all alike.
    /// A contender too slow to do that within `budget` runs in fewer, evenly spaced rounds.
    pub fn run<T: Element>(
        script: &Script<T>,
        chunk_sizes: &[usize],
        budget: Duration,
        rng: &mut Rng,
    ) -> Self {
        let mut lanes: Vec<Lane> = Contender::field(chunk_sizes)
            .into_iter()
            .map(|contender| Lane::new(contender, script))
            .collect();
        let mut order: Vec<usize> = (0..lanes.len()).collect();
        for round in 0..ROUNDS {
            show_round(&format!("  round {} of {ROUNDS}", round + 1));
            rng.shuffle(&mut order);
            for &index in &order {
                lanes[index].run_if_due(script, round, budget);
            }
        }
        show_round("");
        Self {
            workload: script.workload,
            len: script.data.len(),
            entries: lanes.into_iter().map(Lane::finish).collect(),
        }
    }

    /// The timing of `kind` at `chunk_size`. A `Vec` has the same one at every size.
    pub fn timing(&self, kind: Kind, chunk_size: Option<usize>) -> Option<&Timing> {
        let entry = self.entries.iter().find(|Entry { contender, .. }| {
            contender.kind == kind
                && (contender.chunk_size.is_none() || contender.chunk_size == chunk_size)
        });
        entry?.timing()
    }

    /// How many times faster `entry` is than each of [`BASELINES`], at the same chunk size.
    pub fn speedups(&self, entry: &Entry) -> [Option<f64>; 3] {
        BASELINES.map(|kind| {
            Some(self.timing(kind, entry.contender.chunk_size)?.median / entry.timing()?.median)
        })
    }

    /// The timed entries of one kind, as (chunk size, timing).
    pub fn by_chunk_size(&self, kind: Kind) -> impl Iterator<Item = (usize, &Timing)> {
        self.entries
            .iter()
            .filter(move |entry| entry.contender.kind == kind)
            .filter_map(|entry| entry.contender.chunk_size.zip(entry.timing()))
    }
}

impl Entry {
    pub fn timing(&self) -> Option<&Timing> {
        match &self.outcome {
            Outcome::Timed(timing) => Some(timing),
            Outcome::Skipped(_) | Outcome::Wrong(_) => None,
        }
    }
}

/// One contender's part in a race that is under way.
struct Lane {
    contender: Contender,
    samples: Vec<StepTimes>,
    /// The shortest run so far, with its filling and checking.
    cheapest: Duration,
    dropped_out: Option<Outcome>,
}

impl Lane {
    fn new<T: Element>(contender: Contender, script: &Script<T>) -> Self {
        Self {
            contender,
            samples: Vec::new(),
            cheapest: Duration::MAX,
            dropped_out: contender.reason_to_skip(script).map(Outcome::Skipped),
        }
    }

    fn run_if_due<T: Element>(&mut self, script: &Script<T>, round: usize, budget: Duration) {
        let planned = (budget.div_duration_f64(self.cheapest) as usize).clamp(MIN_RUNS, ROUNDS);
        if self.dropped_out.is_some() || self.samples.len() * ROUNDS > round * planned {
            return;
        }
        let started = Instant::now();
        match self.contender.run(script) {
            Ok(times) => self.samples.push(times),
            Err(fault) => self.dropped_out = Some(Outcome::Wrong(fault)),
        }
        self.cheapest = self.cheapest.min(started.elapsed());
    }

    fn finish(self) -> Entry {
        let outcome = self.dropped_out.unwrap_or_else(|| {
            let totals = || self.samples.iter().map(|steps| steps.iter().sum());
            Outcome::Timed(Timing {
                runs: self.samples.len(),
                median: quantile(totals(), 0.5),
                quartiles: [quantile(totals(), 0.25), quantile(totals(), 0.75)],
                steps: array::from_fn(|step| {
                    quantile(self.samples.iter().map(|steps| steps[step]), 0.5)
                }),
            })
        });
        Entry {
            contender: self.contender,
            outcome,
        }
    }
}

/// Interpolates between the two nearest values. NaN if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, fraction: f64) -> f64 {
    let mut sorted = Vec::from_iter(values);
    sorted.sort_by(f64::total_cmp);
    let Some(last) = sorted.len().checked_sub(1) else {
        return f64::NAN;
    };
    let rank = fraction * last as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    below + (above - below) * rank.fract()
}

/// Overwrites one line of a terminal, and keeps out of logs.
fn show_round(text: &str) {
    if io::stderr().is_terminal() {
        eprint!("{text:20}\r");
    }
}
