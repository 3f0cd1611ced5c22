//! Turns the results of `cargo bench` into tables and plots.

#[path = "../../benches/common/colours.rs"]
mod colours;
#[allow(dead_code, reason = "the benchmarks use the rest")]
#[path = "../../benches/common/headline.rs"]
mod headline;
mod page;
mod paper;
mod peers;
mod plots;
mod results;
mod standings;
#[path = "../../benches/common/store.rs"]
mod store;
mod tables;
mod text;
mod topics;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lexopt::prelude::*;

use results::Results;

const USAGE: &str = "\
Prints the headline table from the results of `cargo bench`.

Usage: cargo run --release --example report [-- --out DIR]

  --out DIR   also write DIR/results.md, with every table, and its SVG plots
  -h, --help  print this

Results are read from CRITERION_HOME if it is set, else from the target directory.";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("report: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut out = None;
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("out") => out = Some(PathBuf::from(parser.value()?)),
            Short('h') | Long("help") => {
                println!("{USAGE}");
                return Ok(());
            }
            _ => return Err(format!("{}; try --help", argument.unexpected()).into()),
        }
    }

    let folder = store::results_dir();
    let results = Results::load(&folder);
    if results.is_empty() {
        let advice =
            "Run `cargo bench` first, or `cargo bench -- headline` for the main table alone.";
        return Err(format!("no results in {}. {advice}", folder.display()).into());
    }
    print!("{}", standings::summary(&results));
    if let Some(out) = out {
        for name in results.topics() {
            if topics::ALL.iter().all(|topic| topic.name != name) {
                eprintln!("report: leaving out `{name}`, which examples/report/topics.rs lacks");
            }
        }
        fs::create_dir_all(&out)
            .map_err(|error| format!("cannot create {}: {error}", out.display()))?;
        println!();
        let plots = plots::draw(&results)?;
        for plot in &plots {
            write(&out.join(plot.file), &plot.svg)?;
        }
        write(&out.join("results.md"), &page::render(&results, &plots))?;
    }
    Ok(())
}

fn write(path: &Path, contents: &str) -> Result<(), String> {
    fs::write(path, contents)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    println!("Wrote {}", path.display());
    Ok(())
}
