//! Reads what the benchmarks saved. Anything may be missing, since a filter runs only a part.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::headline::{BACKENDS, PAPERS_SCRIPT, PASSES};
use crate::paper;
use crate::store::{self, Figure, Machine, Record};

/// Contenders timed further apart than this were not in one run.
const ONE_RUN: Duration = Duration::from_secs(300);

/// One contender's result, under the id `topic/case/contender`.
pub struct Entry<V> {
    pub topic: String,
    pub case: String,
    pub contender: String,
    pub value: V,
}

impl<V> Entry<V> {
    fn new(id: &str, value: V) -> Option<Self> {
        let mut parts = id.splitn(3, '/').map(String::from);
        Some(Self {
            topic: parts.next()?,
            case: parts.next()?,
            contender: parts.next()?,
            value,
        })
    }

    /// 0 and 1 for the backends, and `None`, which sorts first, for a peer.
    pub fn backend(&self) -> Option<usize> {
        BACKENDS.iter().position(|name| *name == self.contender)
    }

    /// Lengths and thread counts sort as numbers, ahead of words.
    fn order(&self) -> impl Ord + use<V> {
        let word = |word: &str| match count(word) {
            Some(count) => (String::new(), count),
            None => (word.to_lowercase(), 0),
        };
        let words: Vec<_> = self.case.split('-').map(word).collect();
        (
            self.topic.clone(),
            words,
            self.backend(),
            self.contender.clone(),
        )
    }
}

/// Reads `707`, `100k`, `10M` or `8t`.
pub fn count(word: &str) -> Option<u64> {
    let units = [("M", 1_000_000), ("k", 1_000), ("t", 1), ("", 1)];
    let read = |(suffix, unit): (&str, u64)| {
        word.strip_suffix(suffix)?
            .parse::<u64>()
            .ok()?
            .checked_mul(unit)
    };
    units.into_iter().find_map(read)
}

pub struct Timing {
    /// For one operation: the median over the passes of the median over the samples.
    pub ns: f64,
    saved: SystemTime,
}

/// The contenders that were timed on one case.
#[derive(Clone, Copy)]
pub struct Case<'a>(pub &'a [Entry<Timing>]);

impl<'a> Case<'a> {
    pub fn name(self) -> &'a str {
        &self.0[0].case
    }

    pub fn entry(self, contender: &str) -> Option<&'a Entry<Timing>> {
        self.0.iter().find(|entry| entry.contender == contender)
    }

    pub fn ns(self, contender: &str) -> Option<f64> {
        self.entry(contender).map(|entry| entry.value.ns)
    }

    pub fn peers_fastest_first(self) -> Vec<&'a Entry<Timing>> {
        let mut peers: Vec<_> = self
            .0
            .iter()
            .filter(|entry| entry.backend().is_none())
            .collect();
        peers.sort_by(|a, b| a.value.ns.total_cmp(&b.value.ns));
        peers
    }
}

pub fn from_different_runs<'a>(entries: impl Iterator<Item = &'a Entry<Timing>> + Clone) -> bool {
    let times = entries.map(|entry| entry.value.saved);
    (times.clone().min().zip(times.max())).is_some_and(|(first, last)| first + ONE_RUN < last)
}

pub struct Results {
    pub machine: Option<Machine>,
    timings: Vec<Entry<Timing>>,
    papers_script: Vec<Entry<Timing>>,
    pub figures: Vec<Entry<Figure>>,
}

impl Results {
    pub fn load(folder: &Path) -> Self {
        let mut timings: Vec<_> = (children(folder).flat_map(|case| children(&case)))
            .filter_map(|first| median_of_passes(folder, &first))
            .collect();
        let mut figures: Vec<_> = children(&folder.join(store::FIGURES_DIR))
            .filter_map(|path| read(&path))
            .filter_map(|Record { id, figure }| Entry::new(&id, figure))
            .collect();
        timings.sort_by_cached_key(Entry::order);
        figures.sort_by_cached_key(Entry::order);
        Self {
            machine: read(&folder.join(store::MACHINE_FILE)),
            timings,
            papers_script: papers_script(),
            figures,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.timings.is_empty() && self.figures.is_empty()
    }

    /// The topic of every result.
    pub fn topics(&self) -> BTreeSet<&str> {
        let timed = self.timings.iter().map(|entry| entry.topic.as_str());
        (timed.chain(self.figures.iter().map(|entry| entry.topic.as_str()))).collect()
    }

    pub fn cases(&self, topic: &str) -> Vec<Case<'_>> {
        let cases = self
            .timings
            .chunk_by(|a, b| a.topic == b.topic && a.case == b.case);
        cases
            .filter(|entries| entries[0].topic == topic)
            .map(Case)
            .collect()
    }

    /// Finds `topic/case`.
    pub fn case(&self, id: &str) -> Option<Case<'_>> {
        if id == PAPERS_SCRIPT {
            return Some(Case(&self.papers_script)).filter(|case| !case.0.is_empty());
        }
        let (topic, name) = id.split_once('/')?;
        self.cases(topic)
            .into_iter()
            .find(|case| case.name() == name)
    }
}

fn papers_script() -> Vec<Entry<Timing>> {
    // One run wrote them all, and nothing compares its time with another's.
    let saved = SystemTime::UNIX_EPOCH;
    let entry = |(contender, ns)| {
        Entry::new(
            &format!("{PAPERS_SCRIPT}/{contender}"),
            Timing { ns, saved },
        )
    };
    let times = paper::script_times().unwrap_or_default();
    times.into_iter().filter_map(entry).collect()
}

/// The timing in `first`, together with any that later passes of the same run made.
fn median_of_passes(results: &Path, first: &Path) -> Option<Entry<Timing>> {
    let (mut entry, name) = (timing(first)?, first.strip_prefix(results).ok()?);
    let mut times: Vec<f64> = (1..PASSES)
        .filter_map(|pass| timing(&store::pass_dir(results, pass).join(name)))
        .filter(|later| later.value.saved >= entry.value.saved)
        .map(|later| later.value.ns)
        .chain([entry.value.ns])
        .collect();
    times.sort_by(f64::total_cmp);
    entry.value.ns = times[times.len() / 2];
    Some(entry)
}

/// Criterion keeps a benchmark's latest results in its `new` folder.
fn timing(folder: &Path) -> Option<Entry<Timing>> {
    let benchmark: Value = read(&folder.join("new/benchmark.json"))?;
    let estimates_path = folder.join("new/estimates.json");
    let estimates: Value = read(&estimates_path)?;
    let operations = benchmark["throughput"]["Elements"].as_f64().unwrap_or(1.0);
    let timing = Timing {
        ns: estimates["median"]["point_estimate"].as_f64()? / operations,
        saved: fs::metadata(&estimates_path)
            .and_then(|file| file.modified())
            .ok()?,
    };
    Entry::new(benchmark["full_id"].as_str()?, timing)
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
}

/// An interrupted run can leave half a file, which is worth a warning but not the whole report.
fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?)
        .inspect_err(|error| eprintln!("report: skipping {}: {error}", path.display()))
        .ok()
}
