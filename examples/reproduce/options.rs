//! The command line.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use std::thread;

use lexopt::prelude::*;

pub const USAGE: &str = "\
Runs the Chunk List paper's comparison, macro sweep and micro sweep, and checks every result.

Usage: cargo run --release --example reproduce -- [OPTIONS]

Options:
      --len N      elements in the comparison and the macro sweep, 100 to 10000000
                   [default: 500000]; the micro sweep draws its own lengths
      --seed N     seed for the data and the order of the runs [default: 1]
      --threads N  threads for parallel work, 1 to 1024 [default: one per CPU]
      --out DIR    write the data (CSV) and the figures (SVG) to DIR [default: write nothing]
  -h, --help       print this text

Tables go to standard output and progress to standard error.
Exit status: 0 if every result is right, 1 for a wrong result or a failed write, 2 for a bad argument.
";

pub struct Options {
    pub len: usize,
    pub seed: u64,
    pub threads: usize,
    pub out: Option<PathBuf>,
}

pub enum Request {
    Run(Options),
    Help,
}

pub fn parse() -> Result<Request, lexopt::Error> {
    let mut options = Options {
        len: 500_000,
        seed: 1,
        threads: thread::available_parallelism().map_or(1, usize::from),
        out: None,
    };
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("len") => options.len = number(&mut parser, "--len", 100..=10_000_000)?,
            Long("seed") => options.seed = number(&mut parser, "--seed", 0..=u64::MAX)?,
            Long("threads") => options.threads = number(&mut parser, "--threads", 1..=1024)?,
            Long("out") => options.out = Some(directory(&mut parser)?),
            Short('h') | Long("help") => return Ok(Request::Help),
            _ => return Err(argument.unexpected()),
        }
    }
    Ok(Request::Run(options))
}

fn number<N: FromStr + PartialOrd + Display>(
    parser: &mut lexopt::Parser,
    flag: &str,
    allowed: RangeInclusive<N>,
) -> Result<N, lexopt::Error> {
    let value = parser.value()?;
    let text = value.to_string_lossy();
    match text.replace('_', "").parse() {
        Ok(number) if allowed.contains(&number) => Ok(number),
        _ => {
            let (min, max) = allowed.into_inner();
            Err(format!("{flag} takes a whole number from {min} to {max}, not '{text}'").into())
        }
    }
}

fn directory(parser: &mut lexopt::Parser) -> Result<PathBuf, lexopt::Error> {
    let value = parser.value()?;
    let text = value.to_string_lossy();
    // `--out --len 1000` is a forgotten value, not a directory named `--len`.
    if text.is_empty() || text.starts_with('-') {
        return Err(format!("--out takes a directory, not '{text}'").into());
    }
    Ok(value.into())
}
