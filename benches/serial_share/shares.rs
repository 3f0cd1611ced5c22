//! The writes, each made on one thread at random places among 1M elements.

use crate::epoch::EpochList;
use crate::list::{ChunkList, ChunkListExt};
use crate::page::Element;
use crate::sync::time_held;
use std::hint::black_box;
use std::time::{Duration, Instant};

const LEN: usize = 1_000_000;
/// Enough for every page to fill its log and be copied.
const WRITES: usize = 500_000;

type Write<T> = fn(&EpochList<T>, usize, T);

fn writes<T: Element>() -> [(&'static str, Write<T>); 4] {
    [
        ("`set`", |list, index, new| {
            _ = black_box(list.set(index, new))
        }),
        ("`update`, a 1 µs closure", |list, index, new| {
            let slowly = |_: &T| {
                let start = Instant::now();
                while start.elapsed() < Duration::from_micros(1) {}
                new.clone()
            };
            black_box(list.update(index, slowly));
        }),
        ("`insert` and `remove_at`", |list, index, new| {
            assert!(list.insert(index, new).is_ok());
            black_box(list.remove_at(LEN - index));
        }),
        ("`push`", |list, _, new| _ = list.push(new)),
    ]
}

/// Nanoseconds a write, and the share of them under the lock.
fn measure<T: Element>(make: fn(usize) -> T, write: Write<T>) -> (f64, f64) {
    let list: EpochList<T> = (0..LEN).map(make).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut series = || {
        let inputs: Vec<_> = (0..WRITES)
            .map(|n| (random.usize(..LEN), make(n)))
            .collect();
        let start = Instant::now();
        inputs
            .into_iter()
            .for_each(|(index, new)| write(&list, index, new));
        start.elapsed()
    };
    series();
    let (whole, held) = (series(), time_held(|| _ = series()));
    (
        whole.as_nanos() as f64 / WRITES as f64,
        held.div_duration_f64(whole).min(1.0),
    )
}

fn print_rows<T: Element>(element: &str, make: fn(usize) -> T) {
    for (name, write) in writes() {
        let (time, share) = measure(make, write);
        println!(
            "| {name} | {element} | {time:.0} ns | {:.1}% | {:.1}x |",
            100.0 * share,
            share.recip()
        );
    }
}

pub(crate) fn print_table() {
    println!("| write | element | time | serial share | estimated bound on many cores |");
    println!("|---|---|---|---|---|");
    print_rows("`u64`", |n| n as u64);
    print_rows("struct", |n| (n as u64, 0_u64));
    print_rows("`String`", |n| format!("{n:016}"));
}
