//! Runs the three experiments of Szelogowski's "Chunk List" paper (arXiv 2101.00172) on both
//! backends, the author's own crate and `Vec`, and checks every result.
//!
//! ```text
//! cargo run --release --example reproduce -- --help
//! ```

mod contender;
mod csv;
mod experiments;
mod figures;
mod options;
mod race;
mod script;
mod setup;
mod tables;

use std::fs;
use std::process::ExitCode;
use std::time::Instant;

use experiments::Results;
use options::{Options, Request, USAGE};
use setup::Setup;

fn main() -> ExitCode {
    let options = match options::parse() {
        Ok(Request::Run(options)) => options,
        Ok(Request::Help) => {
            print!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        Err(error) => {
            eprintln!("error: {error}\nRun with --help to see the options.");
            return ExitCode::from(2);
        }
    };
    match run(&options) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<(), String> {
    let started = Instant::now();
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build, so its times mean little; add --release");
    }
    // A bad directory should fail now, not after a minute of measuring.
    if let Some(dir) = &options.out {
        fs::create_dir_all(dir)
            .map_err(|error| format!("cannot create directory {}: {error}", dir.display()))?;
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.threads)
        .build()
        .map_err(|error| format!("cannot start {} threads: {error}", options.threads))?;

    let setup = Setup::detect(options);
    // Inside the pool, every contender has the same threads and none pays to hand work over to it.
    let results = pool.install(|| Results::measure(options.len, options.seed));
    tables::print(&setup, &results);

    if let Some(dir) = &options.out {
        csv::write(dir, &setup, &results)?;
        figures::write(dir, &setup, &results)?;
        eprintln!("wrote the data and the figures to {}", dir.display());
    }
    eprintln!("finished in {:.0} s", started.elapsed().as_secs_f64());

    match results.faults().as_slice() {
        [] => {
            println!("\nEvery run gave the right answers and the right final contents.");
            Ok(())
        }
        faults => Err(format!("wrong results:\n  {}", faults.join("\n  "))),
    }
}
