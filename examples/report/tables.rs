//! The tables of results.md. One with no rows comes out as an empty string.

use std::collections::BTreeMap;

use crate::headline::BACKENDS;
use crate::results::{Case, Entry, Results, from_different_runs};
use crate::standings::MIXED_RUNS;
use crate::store::Figure;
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

/// The title of a figure's table, and its cell.
fn describe(figure: &Figure) -> (&'static str, String) {
    match *figure {
        Figure::Heap(heap) => (
            "heap, as a multiple of a full `Vec`'s",
            text::ratio(heap.over_payload()),
        ),
        Figure::BytesPerElement(bytes) => ("added bytes for each element", format!("{bytes:.2}")),
        Figure::PeakBytes(bytes) => ("peak heap", text::megabytes(bytes)),
        Figure::HeldBytes(bytes) => ("heap held", text::kilobytes(bytes)),
        Figure::Delay(delay) => {
            let [median, p99] = [delay.median_ns, delay.p99_ns].map(|ns| text::time(ns as f64));
            (
                "median delay (99th percentile)",
                format!("{median} ({p99})"),
            )
        }
    }
}

/// A table to each kind of figure that is not a time, with a row to each case.
pub fn figures(results: &Results, topic: &str) -> Vec<String> {
    let mut kinds = BTreeMap::<_, Vec<_>>::new();
    for entry in results.figures.iter().filter(|entry| entry.topic == topic) {
        let (title, cell) = describe(&entry.value);
        kinds.entry(title).or_default().push((entry, cell));
    }
    let table = |(title, cells): (&str, Vec<(&Entry<Figure>, String)>)| {
        let has_peers = cells.iter().any(|(entry, _)| entry.backend().is_none());
        let columns = if has_peers { 4 } else { 3 };
        let mut table = Table::new(&[title, BACKENDS[0], BACKENDS[1], "peers"][..columns]);
        for case in cells.chunk_by(|a, b| a.0.case == b.0.case) {
            let [coarse, epoch] = BACKENDS.map(|backend| {
                let ours = case.iter().find(|(entry, _)| entry.contender == backend);
                ours.map_or(ABSENT.into(), |(_, cell)| cell.clone())
            });
            let peers: Vec<_> = (case.iter().filter(|(entry, _)| entry.backend().is_none()))
                .map(|(entry, cell)| format!("{} {cell}", code(&entry.contender)))
                .collect();
            let row = [case[0].0.case.clone(), coarse, epoch, peers.join(", ")];
            table.push(row.into_iter().take(columns));
        }
        table.to_string()
    };
    kinds.into_iter().map(table).collect()
}

/// The cases whose names differ only by the change.
pub fn pairs<'a>(cases: &[Case<'a>], change: &Change) -> Vec<[Case<'a>; 2]> {
    let pair = |&before: &Case<'a>| {
        let (start, end) = before.name().split_once(change.from)?;
        let name = [start, change.to, end].concat();
        Some([before, *cases.iter().find(|case| case.name() == name)?])
    };
    cases.iter().filter_map(pair).collect()
}

pub fn changes(cases: &[Case<'_>], change: &Change) -> String {
    let mut table = Table::new(&[change.title, BACKENDS[0], BACKENDS[1], "fastest peer"]);
    for [before, after] in pairs(cases, change) {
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
        table.push([
            after.name().into(),
            coarse,
            epoch,
            peer.unwrap_or(ABSENT.into()),
        ]);
    }
    unless_empty(table)
}
