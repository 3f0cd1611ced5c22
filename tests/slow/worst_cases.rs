//! Inputs and edit patterns that drive a structure into its worst case.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::layout::assert_merged;
use crate::common::probe::Tracker;
use crate::common::{checked_layout, numbers};

tests_on_both_backends!(
    pages_that_removals_have_thinned_are_merged,
    inserts_at_one_spot_then_mass_removal_resize_and_refill,
    thinning_out_every_chunk_merges_them,
    equal_sorted_and_reversed_input_sorts_on_a_small_stack,
);

#[track_caller]
fn assert_compact<T: Clone + Send + Sync + 'static>(list: &impl ChunkList<T>) {
    assert_merged(list.len(), checked_layout(list).len(), list.chunk_size());
}

fn inserts_at_one_spot_then_mass_removal_resize_and_refill<B: Backend>() {
    const EDITS: u32 = 6000;
    for (chunk_size, spot) in [(2, 0), (8, 3), (64, 5)] {
        let tracker = Tracker::new();
        let list = B::filled(chunk_size, tracker.probes([0; 5]));
        let phase = |edit: &dyn Fn(u32)| {
            let clones = tracker.clones_during(|| (1..=EDITS).for_each(edit));
            assert!(clones <= 10 * EDITS as usize, "{clones} clones");
            assert_compact(&list);
        };
        phase(&|n| assert!(list.insert(spot, tracker.probe(n)).is_ok()));
        let inserted = numbers(&list).into_iter().skip(spot).take(EDITS as usize);
        assert!(inserted.eq((1..=EDITS).rev()));

        phase(&|n| _ = list.remove_at(spot + n as usize * 7919 % (EDITS - n + 1) as usize));
        assert_eq!(numbers(&list), [0; 5]);

        list.set_chunk_size(3 * chunk_size);
        phase(&|n| _ = list.add(tracker.probe(n)));
        assert_eq!(list.chunk_count(), list.len().div_ceil(3 * chunk_size));
    }
}

/// Each way leaves one element of every chunk, so that no chunk goes by becoming empty.
fn thinning_out_every_chunk_merges_them<B: Backend>() {
    type ThinOut<L> = fn(&L, usize);
    let ways: [ThinOut<B::List<u32>>; 5] = [
        |list, _| _ = list.retain(|&n| n == 1),
        |list, _| _ = list.remove_all(&0),
        |list, _| while list.remove(&0).is_some() {},
        |list, size| (0..20).for_each(|kept| _ = list.splice(kept + 1..kept + size, vec![])),
        |list, size| {
            let doomed = (0..list.len()).rev().filter(|index| index % size != 0);
            doomed.for_each(|index| _ = list.remove_at(index));
        },
    ];
    for chunk_size in [8, 100, 1100] {
        for thin_out in ways {
            let starts = (0..20 * chunk_size).map(|index| u32::from(index % chunk_size == 0));
            let list = B::filled(chunk_size, starts);
            thin_out(&list, chunk_size);
            assert_eq!(list.to_vec(), [1; 20]);
            assert_compact(&list);
        }
    }
}

fn equal_sorted_and_reversed_input_sorts_on_a_small_stack<B: Backend>() {
    const LEN: u32 = 70_000;
    let inputs: [fn(u32) -> u32; 4] = [|_| 7, |n| n, |n| LEN - n, |n| n.min(LEN - n)];
    let builder = rayon::ThreadPoolBuilder::new().num_threads(2);
    let small_stacks = builder.stack_size(128 << 10).build().unwrap();
    for input in inputs {
        let mut expected: Vec<u32> = (0..LEN).map(input).collect();
        expected.sort();
        small_stacks.install(|| {
            // The many chunks would also overflow the stack if they were dropped recursively.
            let list = B::filled(2, (0..LEN).map(input));
            list.sort();
            assert!(list.to_vec() == expected);

            let list = B::filled(1000, (0..LEN).map(input));
            let comparisons = AtomicUsize::new(0);
            list.sort_by(|a, b| (comparisons.fetch_add(1, Relaxed), a.cmp(b)).1);
            assert!(list.to_vec() == expected);
            assert!(comparisons.into_inner() <= (2 * LEN * LEN.ilog2()) as usize);
        });
    }
}

/// Pages of such small elements stay flat, so each is one slice.
fn pages_that_removals_have_thinned_are_merged<B: Backend>() {
    let list = B::filled(usize::MAX, 0..20_000_u32);
    assert_eq!(list.snapshot().slices().count(), 20);
    let mut rng = fastrand::Rng::with_seed(1);
    while list.len() > 1000 {
        list.remove_at(rng.usize(..list.len()));
    }
    let pages = list.snapshot().slices().count();
    assert!(pages <= 5, "{pages} pages");
}
