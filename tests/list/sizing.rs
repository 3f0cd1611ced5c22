//! Chunk sizes that follow the length.

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::checked_layout;
use crate::common::layout::assert_follows;
use crate::common::probe::Tracker;

tests_on_both_backends!(
    the_chunk_size_follows_single_edits_up_and_down,
    the_chunk_size_follows_bulk_edits,
    a_new_rule_applies_at_once_and_a_fixed_size_ends_it,
    following_the_length_costs_a_constant_per_write,
    hovering_at_a_threshold_does_not_resize_again_and_again,
);

const RULES: [Sizing; 4] = [
    Sizing::Sqrt,
    Sizing::Percent(1),
    Sizing::Percent(5),
    Sizing::Percent(100),
];

fn the_chunk_size_follows_single_edits_up_and_down<B: Backend>() {
    for rule in RULES {
        let list = B::with_sizing(rule);
        for number in 0..10_000_u32 {
            assert_follows(rule, list.len(), list.chunk_size());
            list.push(number);
        }
        checked_layout(&list);
        for number in 0..10_000 {
            assert_eq!(list.remove_at(0), Some(number));
            assert_follows(rule, list.len(), list.chunk_size());
        }
    }
}

fn the_chunk_size_follows_bulk_edits<B: Backend>() {
    let edits: [fn(&B::List<u32>); 6] = [
        |list| _ = list.retain(|n| n % 50 == 0),
        |list| _ = list.remove_all(&1),
        |list| _ = list.splice(10..19_990, vec![]),
        |list| list.truncate(30),
        |list| _ = list.take_all(),
        |list| list.clear(),
    ];
    for rule in RULES {
        for edit in edits {
            let list = B::with_sizing(rule);
            list.append(
                (0..20_000)
                    .map(|n| if n % 50 == 0 { n } else { 1 })
                    .collect(),
            );
            assert_follows(rule, 20_000, list.chunk_size());
            edit(&list);
            assert_follows(rule, list.len(), list.chunk_size());
            checked_layout(&list);
        }
    }
}

fn a_new_rule_applies_at_once_and_a_fixed_size_ends_it<B: Backend>() {
    let list = B::filled(3, 0..10_000_u32);
    for rule in RULES.into_iter().chain([Sizing::Fixed(9), Sizing::Sqrt]) {
        list.set_sizing(rule);
        assert_follows(rule, 10_000, list.chunk_size());
        checked_layout(&list);
    }
    assert_eq!(list.to_vec(), Vec::from_iter(0..10_000));
    list.set_chunk_size(70);
    list.truncate(4);
    assert_eq!(list.chunk_size(), 70);
}

fn following_the_length_costs_a_constant_per_write<B: Backend>() {
    for rule in RULES {
        for len in [1000, 16_000] {
            let (list, tracker) = (B::with_sizing(rule), Tracker::new());
            let up =
                tracker.clones_during(|| (0..len).for_each(|n| _ = list.push(tracker.probe(n))));
            assert!(up <= 8 * len as usize, "{rule:?}: {up} for {len} pushes");
            let down = tracker.clones_during(|| while list.pop().is_some() {});
            assert!(
                down <= 100 * len as usize,
                "{rule:?}: {down} for {len} pops"
            );
        }
    }
}

fn hovering_at_a_threshold_does_not_resize_again_and_again<B: Backend>() {
    for rule in RULES {
        let list = B::with_sizing(rule);
        list.append(vec![0_u32; 2000]);
        let size = list.chunk_size();
        while list.chunk_size() == size {
            list.push(0);
        }
        let size = list.chunk_size();
        for _ in 0..100 {
            list.pop();
            assert_eq!(list.chunk_size(), size, "{rule:?}");
            list.push(0);
            assert_eq!(list.chunk_size(), size, "{rule:?}");
        }
    }
}
