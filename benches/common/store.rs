//! Where the benchmarks leave their results for the report, and the shape of those criterion does not write.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub const MACHINE_FILE: &str = "machine.json";
/// Holds one [`Record`] to a file.
pub const FIGURES_DIR: &str = "figures";

/// The root of the checkout. Cargo runs a benchmark in its own package's directory, below that.
pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .find(|dir| dir.join("Cargo.lock").exists())
        .expect("the checkout should have a Cargo.lock")
}

pub fn results_dir() -> PathBuf {
    if let Some(home) = env::var_os("CRITERION_HOME") {
        return home.into();
    }
    let target = env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
    checkout().join(target).join("criterion")
}

/// Where criterion writes during a pass, counted from 0.
pub fn pass_dir(results: &Path, pass: usize) -> PathBuf {
    match pass {
        0 => results.into(),
        _ => results.join(format!("pass-{pass}")),
    }
}

#[derive(Serialize, Deserialize)]
pub struct Machine {
    pub cpu: String,
    pub threads: usize,
    pub compiler: String,
    /// The share of the run's CPU time that the host gave to other virtual machines, if known.
    pub stolen: Option<f64>,
    /// The samples were too short to publish.
    pub quick: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    /// `topic/case/contender`.
    pub id: String,
    pub figure: Figure,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Figure {
    Heap(Heap),
    /// What the search index adds to the heap.
    BytesPerElement(f64),
    /// The most heap that a whole program held.
    PeakBytes(usize),
    /// The heap that one value holds.
    HeldBytes(usize),
    Delay(Delay),
}

/// How long something waited: an edit for its follower, or a read for its answer.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Delay {
    pub median_ns: u64,
    pub p99_ns: u64,
}

impl Delay {
    #[allow(dead_code, reason = "the report only reads them")]
    pub fn of(mut waits: Vec<Duration>) -> Self {
        waits.sort_unstable();
        let [median_ns, p99_ns] =
            [50, 99].map(|at| waits[waits.len() * at / 100].as_nanos() as u64);
        Self { median_ns, p99_ns }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Heap {
    pub heap_bytes: usize,
    /// The heap of a `Vec` of the same elements, with no spare capacity.
    pub payload_bytes: usize,
}

impl Heap {
    pub fn over_payload(&self) -> f64 {
        self.heap_bytes as f64 / self.payload_bytes as f64
    }
}
