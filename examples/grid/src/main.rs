//! A trading blotter in the terminal. Several threads write to a million orders, while the main
//! thread takes a snapshot for each frame and derives everything on the screen from it.
//!
//! ```text
//! cargo run --release -p grid
//! cargo run --release -p grid -- --frames 100 --filter oslo --sort price
//! cargo run --release -p grid -- --frames 300 --rate 100000 --backend coarse
//! ```
//!
//! To see how the crate is used, read these files. The rest is the user interface.
//!
//! | file | shows how to |
//! |---|---|
//! | [`trader`] | add, change and remove rows by id, from several threads |
//! | [`blotter`] | keep a filtered, sorted table and a top five, each with a `Ranking` |
//! | [`totals`] | keep a total for each group from a `diff` |
//! | [`selection`] | stay on one row while the rows move |
//! | [`marks`] | find out what changed on the screen, from the previous snapshot |
//!
//! `picture.py`, beside this package's manifest, makes `docs/grid.svg` from the running program.

mod app;
mod blotter;
mod marks;
mod meter;
mod numbers;
mod options;
mod order;
mod query;
mod report;
mod screen;
mod selection;
mod session;
mod terminal;
#[cfg(test)]
mod tests;
mod totals;
mod trader;
mod writers;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use options::Options;
use session::Session;

const FRAMES_WITHOUT_A_TERMINAL: usize = 100;

fn main() -> ExitCode {
    let options = match Options::parse(lexopt::Parser::from_env()) {
        Ok(Some(options)) => options,
        Ok(None) => return finish(writeln!(io::stdout(), "{}", options::USAGE)),
        Err(error) => {
            eprintln!("grid: {error}\n\n{}", options::USAGE);
            return ExitCode::from(2);
        }
    };
    let has_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let default_frames = (!has_terminal).then_some(FRAMES_WITHOUT_A_TERMINAL);
    let frames = options.frames.or(default_frames);
    let session = Session::start(options);
    finish(match frames {
        Some(frames) => report::run(session, frames),
        None => terminal::run(session),
    })
}

fn finish(outcome: io::Result<()>) -> ExitCode {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            // `eprintln!` would panic if the error is that the terminal has closed.
            _ = writeln!(io::stderr(), "grid: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
