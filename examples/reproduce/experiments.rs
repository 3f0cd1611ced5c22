//! The paper's three experiments: which lengths and chunk sizes each one races.

use std::time::Duration;

use fastrand::Rng;

use crate::contender::Kind;
use crate::race::{Outcome, Race};
use crate::script::{Element, Script};

// The time that each contender may spend in one race, filling and checking included.
const COMPARISON_BUDGET: Duration = Duration::from_secs(2);
const MACRO_BUDGET: Duration = Duration::from_millis(400);
const MICRO_BUDGET: Duration = Duration::from_millis(20);

/// The paper's other three sizes follow from its length: the square root, 5% and the whole.
const FIXED_MACRO_SIZES: [usize; 9] = [10, 100, 500, 1000, 2500, 5000, 10_000, 50_000, 100_000];
const MICRO_LENGTHS: usize = 30;

pub struct Results {
    /// One race for each workload, the paper's first.
    pub comparison: Vec<Race>,
    pub macro_sweep: Race,
    /// One race for each length, shortest first.
    pub micro_sweep: Vec<Race>,
}

impl Results {
    pub fn measure(len: usize, seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let digits = Script::digits(len, rng);
        let comparison = vec![
            compare(&digits, rng),
            compare(&Script::full_range(len, rng), rng),
            compare(&Script::strings(len, rng), rng),
        ];
        Self {
            comparison,
            macro_sweep: macro_sweep(&digits, rng),
            micro_sweep: micro_sweep(rng),
        }
    }

    /// One line for each contender that gave a wrong result.
    pub fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for race in self
            .comparison
            .iter()
            .chain([&self.macro_sweep])
            .chain(&self.micro_sweep)
        {
            for entry in &race.entries {
                if let Outcome::Wrong(fault) = &entry.outcome {
                    faults.push(format!(
                        "{} on {} elements ({}): {fault}",
                        entry.contender, race.len, race.workload
                    ));
                }
            }
        }
        faults
    }
}

pub fn five_percent(len: usize) -> usize {
    len / 20
}

/// The micro sweep's measure: the time at the square root over the time at 5%, so 5% wins above 1.
pub fn sqrt_over_five_percent(race: &Race, kind: Kind) -> Option<f64> {
    let median = |size| Some(race.timing(kind, Some(size))?.median);
    Some(median(race.len.isqrt())? / median(five_percent(race.len))?)
}

fn compare<T: Element>(script: &Script<T>, rng: &mut Rng) -> Race {
    eprintln!("[1/3] comparison: {}", script.workload);
    let len = script.data.len();
    Race::run(
        script,
        &distinct(vec![len.isqrt(), len / 10]),
        COMPARISON_BUDGET,
        rng,
    )
}

fn macro_sweep(script: &Script<i32>, rng: &mut Rng) -> Race {
    let len = script.data.len();
    let mut sizes = vec![len.isqrt(), five_percent(len), len];
    sizes.extend(FIXED_MACRO_SIZES.into_iter().filter(|&size| size < len));
    let sizes = distinct(sizes);
    eprintln!("[2/3] macro sweep: {} chunk sizes", sizes.len());
    Race::run(script, &sizes, MACRO_BUDGET, rng)
}

fn micro_sweep(rng: &mut Rng) -> Vec<Race> {
    eprintln!("[3/3] micro sweep: {MICRO_LENGTHS} lengths");
    let mut lengths: Vec<usize> = (0..MICRO_LENGTHS).map(|_| rng.usize(100..10_000)).collect();
    lengths.sort_unstable();
    let race = |len: usize| {
        let sizes = distinct(vec![len.isqrt(), five_percent(len)]);
        Race::run(&Script::digits(len, rng), &sizes, MICRO_BUDGET, rng)
    };
    lengths.into_iter().map(race).collect()
}

fn distinct(mut sizes: Vec<usize>) -> Vec<usize> {
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}
