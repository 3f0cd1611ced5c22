//! A log that one thread appends to and others follow, each at its own pace. A follower never
//! holds up the writer, and sees every line once, in order.
//!
//! ```text
//! cargo run --release --example log
//! ```

use std::thread;

use chunk_list::prelude::*;

const LINES: usize = 100_000;
const FOLLOWERS: usize = 3;

fn line(number: usize) -> String {
    format!("event {number}")
}

/// The lines from `start` on. The iterator owns its view of the log, so it borrows nothing.
fn lines_from(log: &EpochList<String>, start: usize) -> impl Iterator<Item = String> + use<> {
    log.iter().skip(start)
}

fn follow(log: &EpochList<String>) {
    let mut seen = 0;
    while seen < LINES {
        for text in lines_from(log, seen) {
            assert_eq!(text, line(seen), "a line was skipped or repeated");
            seen += 1;
        }
        thread::yield_now();
    }
}

fn main() {
    let log = EpochList::new();
    thread::scope(|scope| {
        for _ in 0..FOLLOWERS {
            scope.spawn(|| follow(&log));
        }
        for number in 0..LINES {
            log.push(line(number));
        }
    });
    assert_eq!(log.len(), LINES);
    println!("{FOLLOWERS} followers each read {LINES} lines in order");
}
