//! Replays recordings of real typing through `splice`, on each backend and on a `Vec`.
//!
//! ```text
//! cargo run --release --example replay -- FILE...
//! ```

mod trace;

use std::iter;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use chunk_list::prelude::*;
use lexopt::prelude::*;

use trace::Trace;

const USAGE: &str = r#"Replays editing traces on each backend and on a Vec, checks the final text and prints the times.

Usage: cargo run --release --example replay -- FILE...

Each FILE is plain or gzipped JSON, as in https://github.com/josephg/editing-traces:
  {"startContent": "", "endContent": "hi", "txns": [{"patches": [[0, 0, "hi"]]}]}
A patch is [position, how many to delete, text to insert], counted in Unicode code points.

Exit status: 0 if every file replays to its endContent, 1 if one does not, 2 for a bad argument.
"#;

const ROUNDS: usize = 5;

/// Applies a trace, and returns the time that took and the final text.
type Replay = fn(&Trace) -> Result<(Duration, Vec<char>), String>;

/// The first is the baseline.
const CONTENDERS: [(&str, Replay); 3] = [
    ("Vec", on_vec),
    ("CoarseList", on_list::<CoarseList<char>>),
    ("EpochList", on_list::<EpochList<char>>),
];

fn main() -> ExitCode {
    let files = match parse_arguments() {
        Ok(Some(files)) => files,
        Ok(None) => {
            print!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        Err(error) => {
            eprintln!("error: {error}\nRun with --help to see the usage.");
            return ExitCode::from(2);
        }
    };
    let mut status = ExitCode::SUCCESS;
    for file in files {
        if let Err(error) = replay_file(&file) {
            eprintln!("error: {error}");
            status = ExitCode::FAILURE;
        }
    }
    status
}

/// Returns the files, or `None` for a request for help.
fn parse_arguments() -> Result<Option<Vec<PathBuf>>, lexopt::Error> {
    let mut files = Vec::new();
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Value(file) => files.push(file.into()),
            Short('h') | Long("help") => return Ok(None),
            _ => return Err(argument.unexpected()),
        }
    }
    if files.is_empty() {
        return Err("name at least one trace file".into());
    }
    Ok(Some(files))
}

fn replay_file(path: &Path) -> Result<(), String> {
    let trace = trace::load(path)?;
    let file = path.display();
    let mut times = CONTENDERS.map(|_| [Duration::ZERO; ROUNDS]);
    for round in 0..ROUNDS {
        for ((name, replay), times) in iter::zip(CONTENDERS, &mut times) {
            times[round] = replay(&trace)
                .and_then(|(time, text)| check(&text, &trace.end).map(|()| time))
                .map_err(|cause| format!("{file}: on {name}, {cause}"))?;
        }
    }
    let medians = times.map(|mut times| {
        times.sort_unstable();
        times[ROUNDS / 2]
    });

    let (patches, len) = (trace.patches.len(), trace.end.len());
    println!("{file}: {patches} patches, final text of {len} characters matches");
    println!("  {:12}{:>12}{:>12}", "", "median ms", "speed-up");
    for ((name, _), median) in iter::zip(CONTENDERS, medians) {
        let ms = median.as_secs_f64() * 1e3;
        println!(
            "  {name:12}{ms:12.3}{:11.2}x",
            medians[0].div_duration_f64(median)
        );
    }
    Ok(())
}

fn on_vec(trace: &Trace) -> Result<(Duration, Vec<char>), String> {
    let mut text = trace.start.clone();
    let started = Instant::now();
    for patch in &trace.patches {
        let range = patch.position..patch.position + patch.deleted;
        text.splice(range, patch.inserted.iter().copied());
    }
    Ok((started.elapsed(), text))
}

fn on_list<L: ChunkList<char> + From<Vec<char>>>(
    trace: &Trace,
) -> Result<(Duration, Vec<char>), String> {
    let text = L::from(trace.start.clone());
    let started = Instant::now();
    for patch in &trace.patches {
        let range = patch.position..patch.position + patch.deleted;
        text.splice(range, patch.inserted.clone())
            .map_err(|error| error.to_string())?;
    }
    Ok((started.elapsed(), text.to_vec()))
}

fn check(text: &[char], end: &[char]) -> Result<(), String> {
    if text == end {
        return Ok(());
    }
    let agreed = iter::zip(text, end).take_while(|(a, b)| a == b).count();
    let excerpt = |text: &[char]| text[agreed..].iter().take(20).collect::<String>();
    Err(format!(
        "the final text differs from endContent at position {agreed}: {:?} instead of {:?}",
        excerpt(text),
        excerpt(end)
    ))
}
