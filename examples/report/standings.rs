//! The headline rows: each backend against the fastest peer.

use crate::headline::{BACKENDS, ROWS, Row};
use crate::peers;
use crate::results::{Case, Entry, Results, Timing, from_different_runs};
use crate::text::{self, ABSENT, Table};

pub const MIXED_RUNS: &str = "† These contenders were timed in different runs. Run the case again.";

const RATIOS: &str =
    "Each ratio is the backend's speed divided by the peer's, so under 1x the peer is faster.";

pub struct Standing<'a> {
    row: &'static Row,
    case: Option<Case<'a>>,
}

impl<'a> Standing<'a> {
    pub fn label(&self) -> &'static str {
        self.row.work
    }

    pub fn fastest_peer(&self) -> Option<&'a Entry<Timing>> {
        self.case?.peers_fastest_first().first().copied()
    }

    /// Each backend's speed over the peer's.
    pub fn ratios(&self, peer: &Entry<Timing>) -> [Option<f64>; 2] {
        BACKENDS.map(|backend| Some(peer.value.ns / self.case?.ns(backend)?))
    }

    fn mixes_runs(&self) -> bool {
        self.case
            .is_some_and(|case| from_different_runs(case.0.iter()))
    }

    fn cells(&self) -> [String; 5] {
        let label = self.label().to_owned() + if self.mixes_runs() { " †" } else { "" };
        let Some(peer) = self.fastest_peer() else {
            return [&*label, ABSENT, ABSENT, ABSENT, ABSENT].map(String::from);
        };
        let [coarse, epoch] = self
            .ratios(peer)
            .map(|ratio| ratio.map_or(ABSENT.into(), text::ratio));
        let (name, lacks) = match peers::describe(&peer.contender) {
            Some(peer) => (peer.is.into(), peer.lacks.into()),
            None => (text::code(&peer.contender), ABSENT.into()),
        };
        [label, name, lacks, coarse, epoch]
    }
}

pub fn all(results: &Results) -> Vec<Standing<'_>> {
    let standing = |row: &'static Row| {
        let is_measured = |row: &&Row| results.case(row.case).is_some();
        let row = row.choices().find(is_measured).unwrap_or(row);
        let case = results.case(row.case);
        Standing { row, case }
    };
    ROWS.iter().map(standing).collect()
}

pub fn summary(results: &Results) -> String {
    let standings = all(results);
    let [coarse, epoch] = BACKENDS.map(text::code);
    let mut table = Table::new(&[
        "work",
        "fastest peer",
        "what the peer lacks",
        &coarse,
        &epoch,
    ]);
    for standing in &standings {
        table.push(standing.cells());
    }
    let mut summary = format!("{table}\n{RATIOS}\n");
    if standings.iter().any(|standing| standing.case.is_none()) {
        summary += "Some rows are not measured: `cargo bench -- headline` measures them all.\n";
    }
    if standings.iter().any(Standing::mixes_runs) {
        summary += &format!("\n{MIXED_RUNS}\n");
    }
    summary
}
