//! A sort by keys takes room for its keys, one copy of the elements, and 32 bytes for each.

use std::cmp::Reverse;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, Element, tests_on_both_backends};
use crate::common::shuffled;
use crate::common::threads::pool;
use crate::heap::Meter;

tests_on_both_backends!(
    a_sort_of_text_keeps_to_its_bound,
    a_sort_by_a_cached_key_keeps_to_its_bound
);

const LEN: usize = 70_000;

/// `bytes` is what a copy of one element takes, and its key. The snapshot forces that copy.
fn check_peak<B: Backend, T: Element>(make: fn(u32) -> T, bytes: usize, sort: fn(&B::List<T>)) {
    let meter = Meter::start();
    let (pool, list) = (pool(2), B::empty());
    shuffled(LEN as u32)
        .into_iter()
        .for_each(|n| _ = list.push(make(n)));
    let (_held, before) = (list.snapshot(), meter.in_use());
    pool.install(|| sort(&list));
    meter.assert_peak_below(before + LEN * (bytes + 32));
}

fn a_sort_of_text_keeps_to_its_bound<B: Backend>() {
    let bytes = size_of::<String>() + 10;
    check_peak::<B, String>(|n| format!("{n:010}"), bytes, |list| list.sort());
    let mostly_alike = |n| format!("{:010}", if n % 5 == 0 { n << 14 } else { n % 999 });
    check_peak::<B, String>(mostly_alike, bytes, |list| list.sort());
    check_peak::<B, String>(|n| format!("{:010}", n % 2), bytes, |list| list.sort());
}

fn a_sort_by_a_cached_key_keeps_to_its_bound<B: Backend>() {
    check_peak::<B, u32>(
        |n| n,
        4 + 8,
        |list| list.sort_by_cached_key(|&n| u64::from(n)),
    );
    check_peak::<B, u32>(
        |n| n,
        4 + 4,
        |list| list.sort_by_cached_key(|&n| Reverse(n)),
    );
    check_peak::<B, u32>(|n| n, 4 + 64, |list| list.sort_by_cached_key(|&n| [n; 16]));
    check_peak::<B, [u32; 16]>(
        |n| [n; 16],
        64 + 8,
        |list| list.sort_by_cached_key(|n| u64::from(n[0])),
    );
}
