//! Sorts by text and by cached keys.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use chunk_list::prelude::*;
use fastrand::Rng;

use crate::common::backend::{Backend, Element, tests_on_both_backends};
use crate::common::ops::{Numbered, key};
use crate::common::probe::{Call, Tracker};
use crate::common::threads::pool;
use crate::common::{catch, checked_layout, numbers, shuffled};

tests_on_both_backends!(
    text_of_every_shape_sorts_stably,
    sorted_runs_of_text_sort_stably,
    a_misleading_longest_text_changes_no_order,
    every_type_of_text_sorts,
    every_byte_sorts_in_every_column,
    one_odd_text_among_many_finds_its_place,
    a_million_equal_texts_keep_their_order,
    a_common_start_of_any_length_is_skipped,
    integer_keys_sort_stably,
    other_keys_sort_stably,
    the_key_is_taken_once_for_each_element,
    a_cached_key_sort_ends_the_sorted_state_only_if_it_moves_anything,
    a_sort_leaves_snapshots_alone_and_the_index_right,
    a_panic_in_a_key_a_comparison_or_a_clone_changes_nothing,
    keys_that_lie_lose_nothing,
);

fn draw(rng: &mut Rng, letters: &[char], len: usize) -> String {
    (0..len)
        .map(|_| letters[rng.usize(..letters.len())])
        .collect()
}

fn draw_up_to(rng: &mut Rng, letters: &[char], longest: usize) -> String {
    let len = rng.usize(0..=longest);
    draw(rng, letters, len)
}

type Shape = fn(&mut Rng) -> String;

const SHAPES: &[(&str, Shape)] = &[
    ("hexadecimal", |rng| format!("{:x}", rng.u64(..))),
    ("repeated numbers", |rng| rng.u32(..500).to_string()),
    ("NULs", |rng| draw_up_to(rng, &['\0', '\0', '\0', 'a'], 12)),
    ("only NULs", |rng| "\0".repeat(rng.usize(..80))),
    ("prefixes", |rng| "a".repeat(rng.usize(..400))),
    ("not ASCII", |rng| {
        draw_up_to(rng, &['z', '\u{7f}', 'é', 'ß', '語', '🦀', char::MAX], 9)
    }),
    ("addresses", |rng| {
        let section = ["a", "about", "about/us"][rng.usize(..3)];
        let (folder, page) = (rng.u32(..40), rng.u32(..1000));
        format!("https://example.com/{section}/{folder}/{page}")
    }),
    ("long equal stretches", |rng| {
        Vec::from_iter((0..10).map(|_| draw(rng, &['a', 'a', 'a', 'b'], 1))).join(&"-".repeat(33))
    }),
    ("deep paths", |rng| {
        "/node_modules/package".repeat(rng.usize(..30)) + &draw_up_to(rng, &['/', '\0', 'z'], 7)
    }),
    ("stack traces", |rng| {
        let frames = 0..rng.usize(10..30);
        let frame = |depth| {
            format!(
                "at layer{depth}::{} (main.rs)\n",
                draw(rng, &['m', 'm', 'm', 'm', 'a', 'z'], 1)
            )
        };
        frames.map(frame).collect()
    }),
    ("one branch off a trunk", |rng| {
        "m".repeat(rng.usize(..100)) + &draw_up_to(rng, &['\0', 'l', 'n', char::MAX], 1)
    }),
];

/// Equal texts are told apart by their addresses. `sort` would only compare a short list.
#[track_caller]
fn check_stable_text_sort<B: Backend>(chunk_size: usize, mut texts: Vec<Arc<str>>, case: &str) {
    let list = B::filled(chunk_size, texts.clone());
    if texts.len() < 2048 {
        list.sort_by_cached_key(Arc::clone);
    } else {
        list.sort();
        assert!(list.is_known_sorted());
    }
    texts.sort();
    let (sorted, expected) = (list.snapshot(), texts.iter().map(Arc::as_ptr));
    assert!(
        sorted.iter().map(Arc::as_ptr).eq(expected),
        "{} of {case}",
        texts.len()
    );
    checked_layout(&list);
}

fn text_of_every_shape_sorts_stably<B: Backend>() {
    let mut rng = Rng::with_seed(1);
    pool(3).install(|| {
        for (turn, (name, shape)) in SHAPES.iter().enumerate() {
            // The backends share the kernel, so they take turns at the longest input.
            let longest = (turn.is_multiple_of(2) == B::LOCK_FREE_READS).then_some(35_000);
            for len in [0, 1, 4, 130, 1024, 1025, 2048, 5000]
                .into_iter()
                .chain(longest)
            {
                let chunk_size = [1, 61, 1000, usize::MAX][(turn + len) % 4];
                let texts = (0..len).map(|_| shape(&mut rng).into()).collect();
                check_stable_text_sort::<B>(chunk_size, texts, name);
            }
        }
    });
}

fn sorted_runs_of_text_sort_stably<B: Backend>() {
    let mut rng = Rng::with_seed(5);
    for (turn, (name, shape)) in SHAPES.iter().enumerate() {
        let mut texts = Vec::from_iter((0..4000).map(|_| Arc::from(shape(&mut rng))));
        let run_len = [4000, 3990, 2000, 700][turn % 4];
        texts.chunks_mut(run_len).for_each(<[_]>::sort);
        check_stable_text_sort::<B>(1000, texts, name);
    }
}

/// The longest text is the pivot. Here it differs from nearly all the others at once, round after
/// round, until the sort falls back on comparisons.
fn a_misleading_longest_text_changes_no_order<B: Backend>() {
    for len in [1000, 12_000] {
        let text = |n: u32| {
            let depth = (n % 20) as usize;
            let tail = ["a", "z"][(n / 20 % 2) as usize].repeat(100 * (20 - depth));
            format!("{}{tail}{}", "m".repeat(50 * depth), n % 1000).into()
        };
        let texts = shuffled(len).into_iter().map(text).collect();
        check_stable_text_sort::<B>(1000, texts, "long branches off a short trunk");
    }
}

/// The edits leave an `EpochList` with patched pages, and a `CoarseList` with short ones.
fn check_sort<B: Backend, T: Element + Ord>(elements: impl IntoIterator<Item = T>) {
    let mut vec = Vec::from_iter(elements);
    let list = B::filled(1000, vec.clone());
    for at in (0..vec.len()).step_by(300).rev() {
        assert!(list.remove_at(at) == Some(vec.remove(at)));
    }
    list.sort();
    vec.sort();
    assert!(list.snapshot().iter().eq(&vec));
}

fn every_type_of_text_sorts<B: Backend>() {
    const SOURCE: &str = "to be\0or not\0\0to be, that is the question";
    let mut rng = Rng::with_seed(2);
    let texts = Vec::from_iter((0..3000).map(|_| {
        let start = rng.usize(..SOURCE.len());
        &SOURCE[start..rng.usize(start..=SOURCE.len())]
    }));
    check_sort::<B, &str>(texts.clone());
    check_sort::<B, String>(texts.iter().map(|&text| text.into()));
    check_sort::<B, Box<str>>(texts.iter().map(|&text| text.into()));
    // It has the layout of text, and another order.
    check_sort::<B, Reverse<&str>>(texts.into_iter().map(Reverse));
}

fn every_byte_sorts_in_every_column<B: Backend>() {
    let mut rng = Rng::with_seed(3);
    let stems = Vec::from_iter((0..2000).map(|_| rng.u128(..).to_le_bytes()));
    check_sort::<B, Vec<u8>>((0..10_000).map(|_| {
        let mut bytes = stems[rng.usize(..stems.len())][..rng.usize(..=16)].to_vec();
        bytes.extend([0, u8::MAX].get(rng.usize(..3)));
        bytes
    }));
}

/// No sample of the list is likely to meet it.
fn one_odd_text_among_many_finds_its_place<B: Backend>() {
    for odd in [
        "",
        "shared",
        "shared start",
        "shared start 1\0",
        "shared stop",
        "z",
    ] {
        let usual = |n: u32| format!("shared start {}", n / 2).into();
        let mut texts = Vec::from_iter(shuffled(3000).into_iter().map(usual));
        texts[2998] = odd.into();
        check_stable_text_sort::<B>(1000, texts, odd);
    }
}

fn a_million_equal_texts_keep_their_order<B: Backend>() {
    const LEN: u32 = 1_000_000;
    let list = B::filled(1000, 0..=LEN);
    let text = |&n: &u32| {
        if n < LEN {
            "one and the same long text"
        } else {
            "one and the same"
        }
    };
    pool(3).install(|| list.sort_by_cached_key(text));
    assert!((list.snapshot().iter().copied()).eq([LEN].into_iter().chain(0..LEN)));
}

/// A round for every few bytes, each inside the last, would overflow the stack.
fn a_common_start_of_any_length_is_skipped<B: Backend>() {
    for (len, start_len) in [(200, 200_000), (1500, 30_000)] {
        let start = "x".repeat(start_len);
        let text = |n: u32| format!("{start}{}", n / 2).into();
        let mut texts = Vec::from_iter(shuffled(len).into_iter().map(text));
        check_stable_text_sort::<B>(1000, texts.clone(), "a long start");
        texts.push("".into());
        check_stable_text_sort::<B>(1000, texts, "a long start in all but one");
    }
}

/// Sorts the indices of `keys`, so that the result shows the order of equal ones.
#[track_caller]
fn check_key_sort<B: Backend, K: Element + Ord>(keys: impl Iterator<Item = K>) {
    let keys = Vec::from_iter(keys);
    let mut indices = Vec::from_iter(0..keys.len() as u32);
    let list = B::filled(707, indices.clone());
    list.sort_by_cached_key(|&index| keys[index as usize].clone());
    indices.sort_by_key(|&index| &keys[index as usize]);
    assert!(list.to_vec() == indices, "{} keys", keys.len());
}

fn integer_keys_sort_stably<B: Backend>() {
    let distributions: [fn(&mut Rng) -> i128; 5] = [
        |rng| rng.i128(..),
        |rng| rng.i128(-5..5),
        |rng| rng.i128(..) >> rng.u32(..128),
        |rng| {
            [
                i128::MIN,
                i64::MIN.into(),
                -1,
                0,
                i64::MAX.into(),
                i128::MAX,
            ][rng.usize(..6)]
        },
        // These tie in their top bits, round after round.
        |rng| (rng.i128(-1..1) << 126) + (rng.i128(0..2) << 62) + rng.i128(0..3000),
    ];
    let mut rng = Rng::with_seed(4);
    pool(3).install(|| {
        for (turn, distribution) in distributions.iter().enumerate() {
            let longest = (turn.is_multiple_of(2) == B::LOCK_FREE_READS).then_some(40_000);
            for len in [0, 2, 1000, 6000].into_iter().chain(longest) {
                let keys = Vec::from_iter((0..len).map(|_| distribution(&mut rng)));
                check_key_sort::<B, _>(keys.iter().copied());
                check_key_sort::<B, _>(keys.iter().map(|&key| key as u64));
                check_key_sort::<B, _>(keys.iter().map(|&key| key as i8));
            }
        }
    });
}

/// Short keys are moved, and long ones compared where they are.
fn other_keys_sort_stably<B: Backend>() {
    let numbers = shuffled(10_000);
    pool(3).install(|| {
        check_key_sort::<B, _>(numbers.iter().map(|n| (n % 700).to_string()));
        check_key_sort::<B, _>(numbers.iter().map(|n| Reverse(n % 700)));
        check_key_sort::<B, _>(numbers.iter().map(|n| (n % 7, (n % 100).to_string())));
    });
}

fn the_key_is_taken_once_for_each_element<B: Backend>() {
    for len in [1, 50, 40_000] {
        let list = B::filled(707, shuffled(len));
        for rounds in 1..=2 {
            let calls = Vec::from_iter((0..len).map(|_| AtomicU8::new(0)));
            pool(3).install(|| {
                list.sort_by_cached_key(|&n| {
                    calls[n as usize].fetch_add(1, Relaxed);
                    u64::from(n)
                });
            });
            assert!(
                calls.iter().all(|calls| calls.load(Relaxed) == 1),
                "sort {rounds} of {len}"
            );
            assert!(list.snapshot().iter().copied().eq(0..len));
        }
    }
}

fn a_cached_key_sort_ends_the_sorted_state_only_if_it_moves_anything<B: Backend>() {
    let list = B::filled(7, shuffled(100));
    list.sort();
    list.sort_by_cached_key(|&n| u64::from(n / 10));
    assert!(list.is_known_sorted());
    list.sort_by_cached_key(|&n| u64::from(n % 10));
    assert!(!list.is_known_sorted());
    assert_eq!(list.index_of(&1), Some(10));
}

fn a_sort_leaves_snapshots_alone_and_the_index_right<B: Backend>() {
    let (tracker, start) = (Tracker::new(), shuffled(3000));
    let list = B::filled(707, tracker.probes(start.clone()));
    list.set_indexed(true);
    let before = list.snapshot();
    let clones = tracker.clones_during(|| list.sort_by_cached_key(|probe| probe.number()));
    assert_eq!(clones, 3000);
    assert!(before.iter().map(Numbered::number).eq(start));

    let clones = tracker.clones_during(|| list.sort_by_cached_key(|probe| !probe.number()));
    assert_eq!(clones, if B::LOCK_FREE_READS { 3000 } else { 0 });
    assert!(numbers(&list).into_iter().eq((0..3000).rev()));
    for n in (0..3000).step_by(97) {
        let first = (0..3000).rev().position(|other| key(other) == key(n));
        assert_eq!(list.index_of(&tracker.probe(n)), first);
    }
    drop((list, before));
    tracker.assert_all_dropped_once();
}

fn a_panic_in_a_key_a_comparison_or_a_clone_changes_nothing<B: Backend>() {
    let kinds: [fn(Call) -> bool; 3] = [
        |call| call == Call::Closure,
        |call| call == Call::Cmp,
        |call| call == Call::Clone,
    ];
    let pool = pool(3);
    for (len, kinds) in [(40, &kinds[..]), (33_000, &kinds[2..])] {
        let (tracker, start) = (Tracker::new(), shuffled(len));
        let list = B::filled(16.max(len as usize / 30), tracker.probes(start.clone()));
        let shares_every_page = list.snapshot();
        for &kind in kinds {
            let places = (0..len as usize)
                .rev()
                .step_by(if len < 100 { 1 } else { 20_000 });
            for nth in places {
                let by_probe =
                    || list.sort_by_cached_key(|probe| tracker.probe(probe.number_in_closure()));
                let by_integer = || list.sort_by_cached_key(|probe| probe.number());
                let sort = || {
                    if kind(Call::Clone) {
                        by_integer()
                    } else {
                        by_probe()
                    }
                };
                list.restore(&shares_every_page);
                let ended = pool.install(|| tracker.with_panic_at(nth, kind, sort));
                assert!(ended.is_none() && numbers(&list) == start);
            }
        }
        drop((list, shares_every_page));
        tracker.assert_all_dropped_once();
    }
}

fn keys_that_lie_lose_nothing<B: Backend>() {
    let (tracker, pool) = (Tracker::new(), pool(3));
    tracker.start_lying();
    for len in [10, 300, 9000] {
        let list = B::filled(707, tracker.probes(0..len));
        // The sort may notice, and panic.
        _ = catch(|| pool.install(|| list.sort_by_cached_key(Clone::clone)));
        _ = catch(|| pool.install(|| list.sort_by_cached_key(|probe| (probe.clone(), [0u64; 8]))));
        let mut left = numbers(&list);
        left.sort_unstable();
        assert!(left.into_iter().eq(0..len));
    }
    tracker.assert_all_dropped_once();
}
