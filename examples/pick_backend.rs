//! Picks a backend at run time and shares it between threads.
//!
//! ```text
//! cargo run --example pick_backend -- [coarse|epoch]
//! ```

use std::process::ExitCode;
use std::sync::Arc;
use std::{env, thread};

use chunk_list::prelude::*;

const THREADS: usize = 4;
const JOBS: u32 = 1000;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let list: Arc<dyn ChunkList<u32>> = match arguments.as_slice() {
        [] => Arc::new(CoarseList::new()),
        [name] if name == "coarse" => Arc::new(CoarseList::new()),
        [name] if name == "epoch" => Arc::new(EpochList::new()),
        _ => {
            eprintln!("usage: pick_backend [coarse|epoch]");
            return ExitCode::from(2);
        }
    };

    // Every thread tries to claim every job. The search and the push are one atomic step, so each
    // job goes to exactly one of them.
    let workers: Vec<_> = (0..THREADS)
        .map(|_| {
            let list = Arc::clone(&list);
            thread::spawn(move || {
                (0..JOBS)
                    .rev()
                    .filter(|&job| list.push_if_absent(job).is_ok())
                    .count()
            })
        })
        .collect();
    let claimed: Vec<usize> = workers
        .into_iter()
        .map(|worker| worker.join().unwrap())
        .collect();

    list.sort();
    assert_eq!(list.to_vec(), Vec::from_iter(0..JOBS));
    assert_eq!(claimed.iter().sum::<usize>(), list.len());
    println!("{THREADS} threads claimed {JOBS} jobs, each once: {claimed:?}");
    ExitCode::SUCCESS
}
