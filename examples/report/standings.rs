//! The headline rows, measured against their targets.

use crate::headline::{BACKENDS, ROWS, Row};
use crate::results::{Entry, Results, Timing, from_different_runs};
use crate::text::{self, ABSENT, Table};

pub const MIXED_RUNS: &str = "† These contenders were timed in different runs. Run the case again.";

pub struct Standing<'a> {
    pub row: &'static Row,
    /// The fastest of the row's peers, once all of them have been timed.
    pub peer: Option<&'a Entry<Timing>>,
    ours: [Option<&'a Entry<Timing>>; 2],
}

impl Standing<'_> {
    /// The backend's speed over the peer's.
    pub fn ratio(&self, backend: usize) -> Option<f64> {
        Some(self.peer?.value.ns / self.ours[backend]?.value.ns)
    }

    fn meets_target(&self, backend: usize) -> Option<bool> {
        Some(self.ratio(backend)? >= self.row.targets[backend])
    }

    fn mixes_runs(&self) -> bool {
        from_different_runs(self.ours.into_iter().chain([self.peer]).flatten())
    }

    fn cells(&self) -> Vec<String> {
        let time = |entry: Option<&Entry<Timing>>| {
            entry.map_or(ABSENT.into(), |entry| text::time(entry.value.ns))
        };
        let peer = self.peer.map_or(self.row.peers[0], |peer| &peer.contender);
        let work = format!(
            "{}{}",
            self.row.work,
            if self.mixes_runs() { " †" } else { "" }
        );
        let mut cells = vec![work, text::code(peer), time(self.peer)];
        for backend in 0..BACKENDS.len() {
            let mut ratio = self.ratio(backend).map_or(ABSENT.into(), text::ratio);
            if self.meets_target(backend) == Some(false) {
                ratio = format!("**{ratio} miss**");
            }
            cells.extend([
                time(self.ours[backend]),
                ratio,
                format!("{}x", self.row.targets[backend]),
            ]);
        }
        cells
    }
}

pub fn all(results: &Results) -> Vec<Standing<'_>> {
    let standing = |row: &'static Row| {
        let entry = |contender: &str| results.case(row.case)?.entry(contender);
        let peers: Option<Vec<_>> = row.peers.iter().map(|peer| entry(peer)).collect();
        let peer = peers
            .into_iter()
            .flatten()
            .min_by(|a, b| a.value.ns.total_cmp(&b.value.ns));
        Standing {
            row,
            peer,
            ours: BACKENDS.map(entry),
        }
    };
    ROWS.iter().map(standing).collect()
}

/// The table, and a count of the targets met.
pub fn summary(results: &Results) -> String {
    let standings = all(results);
    let [coarse, epoch] = BACKENDS;
    let mut table = Table::new(&[
        "work", "peer", "its time", coarse, "ratio", "target", epoch, "ratio", "target",
    ]);
    standings
        .iter()
        .for_each(|standing| table.push(standing.cells()));

    let count = |outcome| {
        let outcomes = standings
            .iter()
            .flat_map(|standing| [0, 1].map(|backend| standing.meets_target(backend)));
        outcomes.filter(|found| *found == outcome).count()
    };
    let (met, missed, unmeasured) = (count(Some(true)), count(Some(false)), count(None));
    let mut summary = format!(
        "{table}\nA ratio is the backend's speed over the peer's: under 1x, the peer is faster. \
         Lists hold 1M `u64` unless stated.\nTargets: {met} met, {missed} missed"
    );
    if unmeasured > 0 {
        summary +=
            &format!(", {unmeasured} not measured (`cargo bench -- headline` measures them all)");
    }
    summary += ".\n";
    if standings.iter().any(Standing::mixes_runs) {
        summary += &format!("\n{MIXED_RUNS}\n");
    }
    summary
}
