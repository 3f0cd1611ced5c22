//! The results as Markdown tables, padded to read well in a terminal.

use std::iter;

use crate::contender::Kind;
use crate::experiments::{Results, five_percent, sqrt_over_five_percent};
use crate::race::{BASELINES, Entry, Outcome, Race, quantile};
use crate::script::STEPS;
use crate::setup::Setup;

const LEGEND: &str = "\
The script: three `contains` (two hits and a miss), `len`, `sort`, `remove`, `remove_all`.
Times are medians; filling, checking and dropping are not timed. Chunk sizes are in brackets.
\"vs X\" is X's time over this row's, so above 1x this row is faster.

- chunklist: the crate by the paper's author, compared at the same chunk size
- paper Vec: the paper's baseline, `sort` and then one `Vec::remove` for each match
- retain Vec: `sort_unstable` and `retain`
- parallel Vec: rayon's `par_sort_unstable`, then binary search and `drain`";

pub fn print(setup: &Setup, results: &Results) {
    println!("# The Chunk List paper's experiments\n\n{setup}\n\n{LEGEND}");
    for race in &results.comparison {
        println!("\n## Comparison: {} elements, {}", race.len, race.workload);
        totals(race);
        steps(race);
    }
    macro_sweep(&results.macro_sweep);
    micro_sweep(&results.micro_sweep);
}

fn totals(race: &Race) {
    let mut header = Vec::from(["contender", "runs", "ms", "quartiles"].map(String::from));
    header.extend(baseline_headings());
    let row = |entry: &Entry| {
        let mut row = vec![entry.contender.to_string()];
        row.extend(match &entry.outcome {
            Outcome::Timed(timing) => {
                let quartiles = timing.quartiles.map(three_digits).join(" to ");
                [
                    timing.runs.to_string(),
                    three_digits(timing.median),
                    quartiles,
                ]
            }
            Outcome::Skipped(_) => ["-", "skipped", "-"].map(String::from),
            Outcome::Wrong(_) => ["-", "WRONG", "-"].map(String::from),
        });
        row.extend(race.speedups(entry).map(ratio));
        row
    };
    table(header, race.entries.iter().map(row));
    for Entry { contender, outcome } in &race.entries {
        match outcome {
            Outcome::Timed(_) => {}
            Outcome::Skipped(reason) => println!("\nSkipped {contender}: {reason}."),
            Outcome::Wrong(fault) => println!("\nWRONG result from {contender}: {fault}."),
        }
    }
}

fn steps(race: &Race) {
    let header = iter::once("µs for each step")
        .chain(STEPS)
        .map(String::from);
    let rows = race.entries.iter().filter_map(|entry| {
        let micros = entry.timing()?.steps.map(|ms| three_digits(ms * 1e3));
        Some(
            iter::once(entry.contender.to_string())
                .chain(micros)
                .collect(),
        )
    });
    table(header.collect(), rows);
}

fn macro_sweep(race: &Race) {
    println!("\n## Macro sweep: {} elements, {}", race.len, race.workload);
    totals(race);
    let header = [
        "contender",
        "best chunk size",
        "square root over best",
        "5% over best",
    ];
    let rows = Kind::CHUNKED.into_iter().filter_map(|kind| {
        let (size, best) = race
            .by_chunk_size(kind)
            .min_by(|a, b| a.1.median.total_cmp(&b.1.median))?;
        let over_best = |size| {
            ratio(
                race.timing(kind, Some(size))
                    .map(|timing| timing.median / best.median),
            )
        };
        Some(vec![
            kind.name().into(),
            size.to_string(),
            over_best(race.len.isqrt()),
            over_best(five_percent(race.len)),
        ])
    });
    table(header.map(String::from).into(), rows);
}

fn micro_sweep(races: &[Race]) {
    let [shortest, .., longest] = races else {
        return;
    };
    println!(
        "\n## Micro sweep: {} lengths from {} to {}, {}",
        races.len(),
        shortest.len,
        longest.len,
        longest.workload
    );

    let header = [
        "contender",
        "5% wins",
        "square root wins",
        "ties (within 2%)",
        "square root over 5%",
    ];
    let rows = Kind::CHUNKED.map(|kind| {
        let ratios = || {
            races
                .iter()
                .filter_map(move |race| sqrt_over_five_percent(race, kind))
        };
        let percent_wins = ratios().filter(|&ratio| ratio > 1.02).count();
        let sqrt_wins = ratios().filter(|&ratio| 1.0 / ratio > 1.02).count();
        let ties = ratios().count() - percent_wins - sqrt_wins;
        let mut row = vec![kind.name().to_owned()];
        row.extend([percent_wins, sqrt_wins, ties].map(|count| count.to_string()));
        row.push(ratio(Some(quantile(ratios(), 0.5))));
        row
    });
    table(header.map(String::from).into(), rows);

    let mut header = vec!["median over the lengths".to_owned(), "µs".to_owned()];
    header.extend(baseline_headings());
    let chunked = Kind::CHUNKED.into_iter().flat_map(|kind| {
        [
            micro_row(races, kind, " (square root)", usize::isqrt),
            micro_row(races, kind, " (5%)", five_percent),
        ]
    });
    table(
        header,
        chunked.chain(Kind::VECS.map(|kind| micro_row(races, kind, "", |len| len))),
    );
}

fn micro_row(
    races: &[Race],
    kind: Kind,
    rule: &str,
    chunk_size: fn(usize) -> usize,
) -> Vec<String> {
    let time = |race: &Race, kind| Some(race.timing(kind, Some(chunk_size(race.len)))?.median);
    let micros = quantile(races.iter().filter_map(|race| time(race, kind)), 0.5) * 1e3;
    let mut row = vec![format!("{}{rule}", kind.name()), three_digits(micros)];
    row.extend(BASELINES.map(|baseline| {
        let speedups = races
            .iter()
            .filter_map(|race| Some(time(race, baseline)? / time(race, kind)?));
        ratio(Some(quantile(speedups, 0.5)))
    }));
    row
}

fn baseline_headings() -> [String; 3] {
    BASELINES.map(|kind| format!("vs {}", kind.name()))
}

fn ratio(value: Option<f64>) -> String {
    match value {
        Some(value) if value.is_finite() => three_digits(value) + "x",
        _ => "-".into(),
    }
}

/// Rounds to three significant digits, but never to the left of the decimal point.
pub fn three_digits(value: f64) -> String {
    if value.is_nan() {
        return "-".into();
    }
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

/// Aligns the first column left and the others right.
fn table(header: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) {
    let mut lines: Vec<Vec<String>> = iter::once(header).chain(rows).collect();
    let widths: Vec<usize> = (0..lines[0].len())
        .map(|column| {
            lines
                .iter()
                .map(|line| line[column].chars().count())
                .fold(3, usize::max)
        })
        .collect();
    let mut rule: Vec<String> = widths
        .iter()
        .map(|width| "-".repeat(width - 1) + ":")
        .collect();
    rule[0] = "-".repeat(widths[0]);
    lines.insert(1, rule);

    println!();
    for line in lines {
        print!("| {:1$} |", line[0], widths[0]);
        for (cell, width) in iter::zip(&line, &widths).skip(1) {
            print!(" {cell:>width$} |");
        }
        println!();
    }
}
