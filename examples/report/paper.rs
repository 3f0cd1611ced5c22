//! Reads the times of the paper's script, which the `reproduce` example measures and `cargo bench` does not.

use std::fs;

use crate::store;

const COMPARISON: &str = "paper/results/comparison.csv";

/// Each contender with its nanoseconds, on the paper's own workload and at its chunk size.
pub fn script_times() -> Option<Vec<(String, f64)>> {
    let text = fs::read_to_string(store::checkout().join(COMPARISON)).ok()?;
    // No column that is read here, or that comes before one, holds a comma.
    let mut rows = text.lines().map(|line| Vec::from_iter(line.split(',')));
    let header = rows.next()?;
    let times = rows.filter_map(|row| {
        let field = |name: &str| row.get(header.iter().position(|column| *column == name)?);
        let square_root = field("len")?.parse::<usize>().ok()?.isqrt().to_string();
        let is_the_papers = *field("workload")? == "i32 in 0..10"
            && ["", &square_root].contains(field("chunk_size")?);
        let milliseconds: f64 = field("median_ms")?.parse().ok()?;
        is_the_papers.then_some((field("contender")?.to_string(), milliseconds * 1e6))
    });
    Some(times.collect())
}
