//! The headline rows: each backend against the std container, and against the fastest peer.

use crate::headline::{BACKENDS, ROWS, Row};
use crate::results::{Case, Entry, Results, Timing, from_different_runs};
use crate::text::{self, ABSENT, Table};

pub const MIXED_RUNS: &str = "† These contenders were timed in different runs. Run the case again.";

pub struct Standing<'a> {
    row: &'static Row,
    case: Option<Case<'a>>,
}

impl<'a> Standing<'a> {
    /// The work, with the length and the type that the case's name gives, so that they cannot drift.
    pub fn label(&self) -> String {
        let words: Vec<_> = self.row.case.split('-').collect();
        let [_, element, len, threads, ..] = words[..] else {
            return self.row.work.into();
        };
        let element = match element {
            "struct" => "structs".into(),
            name => text::code(name),
        };
        let threads = match threads.trim_end_matches('t') {
            "1" => String::new(),
            count => format!(", {count} threads"),
        };
        format!("{}: {len} {element}{threads}", self.row.work)
    }

    fn baseline(&self) -> Option<&'a Entry<Timing>> {
        self.case?.entry(self.row.baseline)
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

    fn cells_against(&self, peer: Option<&Entry<Timing>>) -> [String; 3] {
        let Some(peer) = peer else {
            return [ABSENT; 3].map(String::from);
        };
        let [coarse, epoch] = self
            .ratios(peer)
            .map(|ratio| ratio.map_or(ABSENT.into(), text::ratio));
        [
            text::named_time(&peer.contender, peer.value.ns),
            coarse,
            epoch,
        ]
    }
}

pub fn all(results: &Results) -> Vec<Standing<'_>> {
    let standing = |row: &'static Row| Standing {
        row,
        case: results.case(row.case),
    };
    ROWS.iter().map(standing).collect()
}

pub fn summary(results: &Results) -> String {
    let standings = all(results);
    let [coarse, epoch] = BACKENDS;
    let mut table = Table::new(&[
        "work",
        "starting point",
        coarse,
        epoch,
        "fastest peer",
        coarse,
        epoch,
    ]);
    for standing in &standings {
        let label = standing.label() + if standing.mixes_runs() { " †" } else { "" };
        let peers = [standing.baseline(), standing.fastest_peer()];
        let cells = peers
            .into_iter()
            .flat_map(|peer| standing.cells_against(peer));
        table.push([label].into_iter().chain(cells));
    }
    let mut summary = format!(
        "{table}\nA ratio is the backend's speed over that of the peer to its left: under 1x, the peer is faster.\n"
    );
    if standings.iter().any(|standing| standing.case.is_none()) {
        summary += "Some rows are not measured: `cargo bench -- headline` measures them all.\n";
    }
    if standings.iter().any(Standing::mixes_runs) {
        summary += &format!("\n{MIXED_RUNS}\n");
    }
    summary
}
