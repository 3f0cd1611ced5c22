//! Inputs that reach the vector, parallel, radix and counting paths.

use std::any::type_name;
use std::collections::HashSet;
use std::sync::Mutex;
use std::thread;

use chunk_list::prelude::*;
use fastrand::Rng;

use crate::common::backend::{Backend, Element, tests_on_both_backends};
use crate::common::draw::{Scale, every_op};
use crate::common::ops::Numbered;
use crate::common::probe::Tracker;
use crate::common::threads::pool;
use crate::common::{checked_layout, numbers, shuffled};

tests_on_both_backends!(
    every_integer_type_sorts_in_every_distribution,
    every_primitive_is_found_at_every_offset,
    floats_compare_by_value_and_not_by_bits,
    strings_sort_and_are_found,
    every_operation_matches_a_vec_on_primitives,
    every_operation_matches_a_vec_and_sorts_are_stable,
    parallel_searches_return_the_lowest_index,
    an_early_hit_ends_the_search,
    a_single_huge_chunk_is_shared_between_threads,
);

macro_rules! for_each_integer {
    ($check:ident::<$backend:ty>) => {
        for_each_integer!($check, $backend: u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize)
    };
    ($check:ident, $backend:ty: $($int:ty)+) => {
        $($check::<$backend, $int>(|bits| bits as $int);)+
    };
}

/// Makes an element's bits from its index and the type's width. They are cut to that width.
type Distribution = fn(&mut Rng, u128, u32) -> u128;

const DISTRIBUTIONS: &[(&str, Distribution)] = &[
    ("uniform", |rng, _, _| rng.u128(..)),
    ("ten values", |rng, _, _| rng.u128(0..10)),
    ("around zero", |rng, _, _| rng.i128(-300..300) as u128),
    ("around the top bit", |rng, _, bits| {
        (1 << (bits - 1)) - 50 + rng.u128(0..100)
    }),
    ("extremes", |rng, _, bits| {
        let top = 1 << (bits - 1);
        [0, 1, top - 1, top, u128::MAX][rng.usize(0..5)]
    }),
    ("skewed", |rng, _, bits| {
        rng.u128(..) >> (128 - rng.u32(1..=bits))
    }),
    ("clustered", |rng, _, bits| {
        (rng.u128(0..4) << (bits - 2)) + rng.u128(0..1000)
    }),
    ("high bits only", |rng, _, bits| rng.u128(..) << (bits - 6)),
    ("one outlier", |rng, index, bits| match index {
        77 => 1 << (bits - 2),
        _ => rng.u128(0..10),
    }),
    ("equal", |_, _, _| 42),
    ("ascending", |_, index, _| index),
    ("descending", |_, index, _| !index),
];

fn every_integer_type_sorts_in_every_distribution<B: Backend>() {
    pool(3).install(|| {
        for_each_integer!(check_sorts::<B>);
    });
}

fn check_sorts<B: Backend, T: Element + Ord>(from_bits: fn(u128) -> T) {
    let bits = 8 * size_of::<T>() as u32;
    let mut rng = Rng::with_seed(bits.into());
    for (turn, (name, distribution)) in DISTRIBUTIONS.iter().enumerate() {
        let chunk_size = [1000, 61, 50_000, usize::MAX][(turn + size_of::<T>()) % 4];
        // The backends share the sorting code, so they take turns at the longest input.
        let longest = (turn.is_multiple_of(2) == B::LOCK_FREE_READS).then_some(140_001);
        for len in [100, 5003].into_iter().chain(longest) {
            let mut vec: Vec<T> = (0..len)
                .map(|index| from_bits(distribution(&mut rng, index, bits)))
                .collect();
            let list = B::filled(chunk_size, vec.clone());
            list.sort();
            vec.sort_unstable();
            let case = format!("{len} of {}, {name}", type_name::<T>());
            assert!(list.snapshot().iter().eq(&vec), "{case}");
        }
    }
}

fn every_primitive_is_found_at_every_offset<B: Backend>() {
    pool(3).install(|| {
        for_each_integer!(check_scans::<B>);
        check_scans::<B, f32>(|bits| bits as f32);
        check_scans::<B, f64>(|bits| bits as f64);
    });
}

fn check_scans<B: Backend, T: Element + PartialEq>(from_bits: fn(u128) -> T) {
    // They differ in the top bit only, which a comparison of too narrow lanes would miss.
    let needle = from_bits(1 << (8 * size_of::<T>() - 1) | 1);
    let hay = from_bits(1);
    let check = |chunk_size, len, place: usize| {
        let case = format!("{place} in {len} of {}", type_name::<T>());
        let mut vec = vec![hay.clone(); len];
        vec[place] = needle.clone();
        vec[len - 1] = needle.clone();
        let matches = if place == len - 1 { 1 } else { 2 };
        let list = B::filled(chunk_size, vec);
        assert_eq!(list.index_of(&needle), Some(place), "{case}");
        assert_eq!(list.remove_all(&needle), matches, "{case}");
        assert!(!list.contains(&needle), "{case}");
        assert_eq!(list.len(), len - matches, "{case}");
    };
    // Every lane of the widest unrolled loop, and every length of the tail after it.
    for place in 0..600 {
        check(1000, 600, place);
        check(1000, place + 1, place);
    }
    let parallel_len = (2 << 20) / size_of::<T>() + 3;
    for (chunk_size, place) in [
        (1000, 0),
        (usize::MAX, parallel_len / 2),
        (707, parallel_len - 1),
    ] {
        check(chunk_size, parallel_len, place);
    }
}

fn floats_compare_by_value_and_not_by_bits<B: Backend>() {
    check_floats::<B, f32>(|float| float as f32);
    check_floats::<B, f64>(|float| float);
}

fn check_floats<B: Backend, T: Element + PartialEq>(float: fn(f64) -> T) {
    let pattern = [f64::NAN, 1.5, -0.0, f64::INFINITY, 0.0].map(float);
    for repeats in [1, 100, 100_000] {
        let list = B::filled(1000, pattern.iter().cycle().take(5 * repeats).cloned());
        assert!(!list.contains(&float(f64::NAN)));
        assert!(list.remove(&float(f64::NAN)).is_none());
        assert_eq!(list.remove_all(&float(f64::NAN)), 0);
        assert_eq!(list.index_of(&float(0.0)), Some(2));
        assert_eq!(list.index_of(&float(f64::INFINITY)), Some(3));
        assert_eq!(list.remove_all(&float(-0.0)), 2 * repeats);
        assert_eq!(list.push_if_absent(float(f64::NAN)).ok(), Some(3 * repeats));
    }
}

fn strings_sort_and_are_found<B: Backend>() {
    let mut vec: Vec<String> = shuffled(100_000).iter().map(u32::to_string).collect();
    let list = B::filled(707, vec.clone());
    pool(3).install(|| {
        assert_eq!(list.index_of(&vec[90_000]), Some(90_000));
        assert_eq!(list.remove_all(&vec.remove(80_000)), 1);
        list.sort();
    });
    vec.sort();
    assert!(list.to_vec() == vec);
}

fn every_operation_matches_a_vec_on_primitives<B: Backend>() {
    for (chunk_size, len) in [(7, 5000), (1000, 70_000), (usize::MAX, 70_000)] {
        check_every_op::<B, u32>(chunk_size, len, false, &|n| n);
    }
}

fn every_operation_matches_a_vec_and_sorts_are_stable<B: Backend>() {
    let tracker = Tracker::new();
    check_every_op::<B, _>(5000, 70_000, true, &|n| tracker.probe(n));
    tracker.assert_all_dropped_once();
}

fn check_every_op<B: Backend, T: Numbered>(
    chunk_size: usize,
    len: usize,
    tags: bool,
    make: &(dyn Fn(u32) -> T + Sync),
) {
    let (keys, batch) = (50, 0);
    let start = Scale { keys, batch, tags }.numbers(len, 1);
    let list = B::shared(chunk_size, []);
    let mut vec = Vec::new();
    pool(3).install(|| {
        for (turn, op) in every_op(len, 7).enumerate() {
            if vec.len() < len || op.is_sort() {
                list.clear();
                list.append(start.iter().map(|&n| make(n)).collect());
                vec.clone_from(&start);
            }
            let held = (turn % 2 == 0).then(|| (list.snapshot(), vec.clone()));
            op.run_on_both(&*list, make, &mut vec);
            assert!(numbers(&*list) == vec, "{op:?}");
            checked_layout(&*list);
            if let Some((snapshot, then)) = held {
                assert!(snapshot.iter().map(T::number).eq(then), "{op:?}");
            }
        }
    });
}

/// Everything after the first match matches too, so any later task finds one at once.
fn parallel_searches_return_the_lowest_index<B: Backend>() {
    let (len, pool) = (600_000, pool(4));
    for chunk_size in [100, usize::MAX] {
        for first in [0, 4095, 65_536, len / 2 - 1, len - 1] {
            let list = B::filled(chunk_size, (0..len).map(|i| u32::from(i >= first)));
            pool.install(|| {
                assert_eq!(list.index_of(&1), Some(first));
                assert_eq!(list.position(|&n| n == 1), Some(first));
            });
        }
    }
}

fn an_early_hit_ends_the_search<B: Backend>() {
    let (len, tracker) = (400_000, Tracker::new());
    let list = B::filled(1000, tracker.probes((0..len).rev()));
    let near_the_front = tracker.probe(len - 10);
    // A thread that loses the CPU just before the hit lets the others run on, so take the best.
    let comparisons = (0..5).map(|_| {
        tracker.comparisons_during(|| assert_eq!(list.index_of(&near_the_front), Some(9)))
    });
    assert!(pool(3).install(|| comparisons.min()).unwrap() < len as usize / 4);
}

/// A helper may be too slow to join any one call, so each is repeated until one has.
fn a_single_huge_chunk_is_shared_between_threads<B: Backend>() {
    type Job<L> = fn(&L, &(dyn Fn() + Sync));
    let jobs: [Job<B::List<u32>>; 4] = [
        |list, note| list.for_each_mut(|_| note()),
        |list, note| _ = list.position(|_| (note(), false).1),
        |list, note| _ = list.retain(|_| (note(), true).1),
        |list, note| list.sort_by(|a, b| (note(), a.cmp(b)).1),
    ];
    let pool = pool(3);
    for job in jobs {
        let shared = (0..200).any(|_| {
            let list = B::filled(usize::MAX, shuffled(150_000));
            let threads = Mutex::new(HashSet::new());
            let note = || {
                if fastrand::u8(..) == 0 {
                    threads.lock().unwrap().insert(thread::current().id());
                }
            };
            pool.install(|| job(&list, &note));
            threads.into_inner().unwrap().len() > 1
        });
        assert!(shared, "all the work stayed on one thread");
    }
}
