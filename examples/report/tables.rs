//! The tables of results.md. One with no rows comes out as an empty string.

use crate::headline::BACKENDS;
use crate::results::{Case, Entry, Results, from_different_runs};
use crate::standings::MIXED_RUNS;
use crate::text::{self, ABSENT, Table, bold_if, code};
use crate::topics::Change;

fn unless_empty(table: Table) -> String {
    if table.is_empty() {
        String::new()
    } else {
        table.to_string()
    }
}

pub fn timings(cases: &[Case<'_>]) -> String {
    let mut table = Table::new(&[
        "case",
        "fastest peer",
        BACKENDS[0],
        BACKENDS[1],
        "other peers",
    ]);
    let mut footnote = String::new();
    for case in cases {
        let peers = case.peers_fastest_first();
        let ours = BACKENDS.map(|backend| match (case.ns(backend), peers.first()) {
            (Some(ns), Some(peer)) => {
                let ratio = peer.value.ns / ns;
                bold_if(
                    ratio < 1.0,
                    format!("{} ({})", text::time(ns), text::ratio(ratio)),
                )
            }
            (Some(ns), None) => text::time(ns),
            (None, _) => ABSENT.into(),
        });
        let mut name = case.name().to_owned();
        if from_different_runs(case.0.iter()) {
            name += " †";
            footnote = format!("\n{MIXED_RUNS}\n");
        }
        let mut peers = peers
            .iter()
            .map(|peer| text::named_time(&peer.contender, peer.value.ns));
        let fastest = peers.next().unwrap_or(ABSENT.into());
        let [coarse, epoch] = ours;
        table.push([
            name,
            fastest,
            coarse,
            epoch,
            peers.collect::<Vec<_>>().join(", "),
        ]);
    }
    unless_empty(table) + &footnote
}

/// A row to each case of a figure that is not a time.
fn by_case<V>(title: &str, entries: &[Entry<V>], show: fn(&V) -> String) -> String {
    let has_peers = entries.iter().any(|entry| entry.backend().is_none());
    let columns = if has_peers { 4 } else { 3 };
    let mut table = Table::new(&[title, BACKENDS[0], BACKENDS[1], "peers"][..columns]);
    for case in entries.chunk_by(|a, b| a.case == b.case) {
        let [coarse, epoch] = BACKENDS.map(|backend| {
            let entry = case.iter().find(|entry| entry.contender == backend);
            entry.map_or(ABSENT.into(), |entry| show(&entry.value))
        });
        let peers: Vec<_> = (case.iter().filter(|entry| entry.backend().is_none()))
            .map(|entry| format!("{} {}", code(&entry.contender), show(&entry.value)))
            .collect();
        let cells = [case[0].case.clone(), coarse, epoch, peers.join(", ")];
        table.push(cells.into_iter().take(columns));
    }
    unless_empty(table)
}

pub fn memory(results: &Results) -> String {
    by_case("case", &results.heaps, |heap| {
        text::ratio(heap.over_payload())
    })
}

pub fn index_bytes(results: &Results) -> String {
    by_case(
        "the index's bytes for each element",
        &results.index_bytes,
        |bytes| format!("{bytes:.2}"),
    )
}

pub fn peaks(results: &Results, topic: &str) -> String {
    let mut topics = results.peaks.chunk_by(|a, b| a.topic == b.topic);
    let peaks = topics.find(|peaks| peaks[0].topic == topic);
    by_case("peak heap", peaks.unwrap_or_default(), |&bytes| {
        text::megabytes(bytes)
    })
}

pub fn delays(results: &Results) -> String {
    by_case("median delay (99th percentile)", &results.delays, |delay| {
        let [median, p99] = [delay.median_ns, delay.p99_ns].map(|ns| text::time(ns as f64));
        format!("{median} ({p99})")
    })
}

pub fn starvation(results: &Results) -> String {
    by_case("95th percentile (worst)", &results.waits, |waits| {
        format!("{} ({}) in {} calls", waits.p95, waits.worst, waits.calls)
    })
}

pub fn latency(results: &Results) -> String {
    let mut table = Table::new(&[
        "case",
        "list",
        "median",
        "p99.9",
        "worst",
        "one sort or pause",
        "reads",
    ]);
    for entry in &results.latencies {
        let latency = entry.value;
        let times = [
            latency.median_ns,
            latency.p999_ns,
            latency.worst_ns,
            latency.spell_ns,
        ]
        .map(|ns| text::time(ns as f64));
        let names = [entry.case.clone(), code(&entry.contender)];
        table.push(
            names
                .into_iter()
                .chain(times)
                .chain([latency.reads.to_string()]),
        );
    }
    unless_empty(table)
}

/// Pairs the cases whose names differ only by the change.
pub fn changes(cases: &[Case<'_>], change: &Change) -> String {
    let mut table = Table::new(&[change.title, BACKENDS[0], BACKENDS[1], "fastest peer"]);
    for before in cases
        .iter()
        .filter(|case| case.name().contains(change.from))
    {
        let name = before.name().replacen(change.from, change.to, 1);
        let Some(after) = cases.iter().find(|case| case.name() == name) else {
            continue;
        };
        let cell = |contender: &str| {
            let (from, to) = (before.ns(contender)?, after.ns(contender)?);
            Some(format!(
                "{} → {} ({})",
                text::time(from),
                text::time(to),
                text::ratio(to / from)
            ))
        };
        let [coarse, epoch] = BACKENDS.map(|backend| cell(backend).unwrap_or(ABSENT.into()));
        let peer = after.peers_fastest_first().into_iter().find_map(|peer| {
            Some(format!(
                "{} {}",
                code(&peer.contender),
                cell(&peer.contender)?
            ))
        });
        table.push([name, coarse, epoch, peer.unwrap_or(ABSENT.into())]);
    }
    unless_empty(table)
}
