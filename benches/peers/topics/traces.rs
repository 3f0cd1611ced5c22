//! Replays recordings of real typing on a list of `char`. The time is that of one patch.
//!
//! `CHUNK_LIST_TRACES` names a folder of `.json.gz` files from
//! <https://github.com/josephg/editing-traces>.

#[path = "../../../examples/replay/trace.rs"]
pub mod trace;

use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::{env, fs};

use chunk_list::prelude::*;

use crate::contenders::Backend;
use crate::harness::{Suite, rounds, timed};
use trace::{Patch, Trace};

pub const VARIABLE: &str = "CHUNK_LIST_TRACES";

/// Most patches are one keystroke, for which every contender has something cheaper than `splice`.
trait Text: From<Vec<char>> {
    const NAME: &str;

    fn apply(&mut self, patch: &Patch);
    fn into_chars(self) -> Vec<char>;
}

impl Text for Vec<char> {
    const NAME: &str = "Vec";

    fn apply(&mut self, patch: &Patch) {
        let at = patch.position;
        match (patch.deleted, &patch.inserted[..]) {
            (0, &[typed]) => self.insert(at, typed),
            (1, []) => _ = self.remove(at),
            (deleted, inserted) => drop(self.splice(at..at + deleted, inserted.iter().copied())),
        }
    }

    fn into_chars(self) -> Vec<char> {
        self
    }
}

pub fn apply_to_list(list: &impl Backend<char>, patch: &Patch) {
    let at = patch.position;
    let in_bounds = match (patch.deleted, &patch.inserted[..]) {
        (0, &[typed]) => list.insert(at, typed).is_ok(),
        (1, []) => list.remove_at(at).is_some(),
        (deleted, inserted) => list.splice(at..at + deleted, inserted.to_vec()).is_ok(),
    };
    assert!(in_bounds, "a patch at {at} is out of bounds");
}

impl<L: Backend<char>> Text for L {
    const NAME: &str = L::NAME;

    fn apply(&mut self, patch: &Patch) {
        apply_to_list(self, patch);
    }

    fn into_chars(self) -> Vec<char> {
        self.to_vec()
    }
}

fn replay<L: Text>(suite: &mut Suite, name: &str, trace: &LazyCell<Trace, impl FnOnce() -> Trace>) {
    let bench = suite.bench(name, L::NAME);
    let patches = if bench.will_run() {
        trace.patches.len()
    } else {
        0
    };
    bench.operations(patches).time(|| {
        rounds(|| {
            let mut text = L::from(trace.start.clone());
            let (time, ()) = timed(|| trace.patches.iter().for_each(|patch| text.apply(patch)));
            assert!(
                text.into_chars() == trace.end,
                "{} ends {name} with the wrong text",
                L::NAME
            );
            time
        })
    });
}

fn traces_in(folder: &Path) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(folder)
        .inspect_err(|error| eprintln!("{VARIABLE}: cannot read {}: {error}", folder.display()));
    let named = |entry: fs::DirEntry| {
        let name = entry
            .file_name()
            .to_str()?
            .strip_suffix(".json.gz")?
            .to_owned();
        Some((name, entry.path()))
    };
    let mut traces: Vec<_> = entries
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(named)
        .collect();
    traces.sort();
    traces
}

/// The name and the file of each recording that the user has.
pub fn all() -> Vec<(String, PathBuf)> {
    env::var_os(VARIABLE)
        .map(|folder| traces_in(folder.as_ref()))
        .unwrap_or_default()
}

pub fn run(suite: &mut Suite) {
    let traces = all();
    if traces.is_empty() && suite.wants_topic() {
        eprintln!("Skipping traces: set {VARIABLE} to a folder of .json.gz editing traces.");
    }
    for (name, path) in traces {
        let trace = LazyCell::new(|| trace::load(&path).unwrap_or_else(|error| panic!("{error}")));
        each!(replay(suite, &name, &trace) for Vec<char>, CoarseList<char>, EpochList<char>);
    }
}
