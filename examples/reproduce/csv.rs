//! The results as CSV: one file for each experiment, all with the same columns.

use std::path::Path;
use std::{fs, slice};

use crate::experiments::Results;
use crate::race::{BASELINES, Entry, Outcome, Race};
use crate::script::STEPS;
use crate::setup::Setup;

pub fn write(dir: &Path, setup: &Setup, results: &Results) -> Result<(), String> {
    let files = [
        ("comparison.csv", results.comparison.as_slice()),
        ("macro-sweep.csv", slice::from_ref(&results.macro_sweep)),
        ("micro-sweep.csv", results.micro_sweep.as_slice()),
    ];
    for (name, races) in files {
        let rows: Vec<_> = races
            .iter()
            .flat_map(|race| {
                race.entries
                    .iter()
                    .map(move |entry| row(setup, race, entry))
            })
            .collect();
        let mut text = line(rows[0].iter().map(|(column, _)| column));
        text.extend(
            rows.iter()
                .map(|row| line(row.iter().map(|(_, value)| value))),
        );
        let path = dir.join(name);
        fs::write(&path, text)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}

/// Pairs each value with its column, so that the header cannot drift from the rows.
fn row(setup: &Setup, race: &Race, entry: &Entry) -> Vec<(String, String)> {
    let timing = entry.timing();
    let count = |value: Option<usize>| value.map(|value| value.to_string()).unwrap_or_default();
    let decimal = |value: Option<f64>| value.map(|value| format!("{value:.6}")).unwrap_or_default();
    let status = match &entry.outcome {
        Outcome::Timed(_) => "ok".to_owned(),
        Outcome::Skipped(reason) => format!("skipped: {reason}"),
        Outcome::Wrong(fault) => format!("wrong: {fault}"),
    };

    let mut row = Vec::new();
    let mut put = |column: &str, value: String| row.push((column.to_owned(), value));
    put("workload", race.workload.into());
    put("len", race.len.to_string());
    put("contender", entry.contender.kind.name().into());
    put("chunk_size", count(entry.contender.chunk_size));
    put("status", status);
    put("runs", count(timing.map(|timing| timing.runs)));
    put("median_ms", decimal(timing.map(|timing| timing.median)));
    put("q1_ms", decimal(timing.map(|timing| timing.quartiles[0])));
    put("q3_ms", decimal(timing.map(|timing| timing.quartiles[1])));
    for (index, step) in STEPS.iter().enumerate() {
        put(
            &format!("{step}_ms"),
            decimal(timing.map(|timing| timing.steps[index])),
        );
    }
    for (baseline, speedup) in BASELINES.iter().zip(race.speedups(entry)) {
        let name = baseline.name().to_lowercase().replace(' ', "_");
        put(&format!("speedup_vs_{name}"), decimal(speedup));
    }
    put("cpu", setup.cpu.clone());
    put("threads", setup.threads.to_string());
    put("compiler", setup.compiler.clone());
    put("seed", setup.seed.to_string());
    row
}

fn line<'a>(fields: impl Iterator<Item = &'a String>) -> String {
    let quote = |field: &String| {
        if field.contains([',', '"', '\n']) {
            format!("\"{}\"", field.replace('"', "\"\""))
        } else {
            field.clone()
        }
    };
    fields.map(quote).collect::<Vec<_>>().join(",") + "\n"
}
