//! The figures of Szelogowski's paper (arXiv 2101.00172), and the faults in its pseudocode.

use std::thread;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::ops::{Numbered, tagged};
use crate::common::probe::Tracker;
use crate::common::threads::pool;
use crate::common::{numbers, shuffled};

tests_on_both_backends!(
    figure_1_fifty_numbers_fill_five_chunks_of_ten,
    figure_2_index_8_is_position_3_of_chunk_1,
    figure_3_adding_to_two_full_chunks_starts_a_third,
    algorithm_3_get_is_right_after_a_removal_leaves_a_gap,
    algorithm_4_get_is_right_after_the_chunk_size_grows,
    algorithm_4_shrinking_keeps_the_order,
    algorithm_5_add_takes_the_first_chunk_with_room,
    #[ignore = "slow"]
    algorithm_5_add_does_not_walk_the_full_chunks,
    algorithm_6_remove_finds_a_value_in_an_unsorted_chunk,
    algorithm_6_remove_takes_the_first_match_and_no_other,
    algorithm_6_remove_all_skips_no_match,
    table_2_a_miss_in_unsorted_data_compares_every_element,
    two_callers_can_share_a_list,
    the_benchmark_script_answers_as_a_vec_does,
);

fn added<B: Backend>(chunk_size: usize, items: impl IntoIterator<Item = u32>) -> B::List<u32> {
    let list = B::with_chunk_size(chunk_size);
    for (index, item) in items.into_iter().enumerate() {
        assert_eq!(list.add(item), index);
    }
    list
}

fn by_index(list: &impl ChunkList<u32>) -> Vec<u32> {
    (0..).map_while(|index| list.get(index)).collect()
}

fn figure_1_fifty_numbers_fill_five_chunks_of_ten<B: Backend>() {
    let list = added::<B>(10, 1..=50);
    assert_eq!(list.chunk_lens(), [10; 5]);
    assert_eq!(list.to_vec(), Vec::from_iter(1..=50));
}

fn figure_2_index_8_is_position_3_of_chunk_1<B: Backend>() {
    let list = added::<B>(5, 0..=10);
    assert_eq!(list.chunk_lens(), [5, 5, 1]);
    assert_eq!(list.get(8), Some(8));
    assert_eq!(list.remove_at(8), Some(8));
    assert_eq!(list.chunk_lens(), [5, 4, 1]);
}

fn figure_3_adding_to_two_full_chunks_starts_a_third<B: Backend>() {
    let list = added::<B>(5, 0..10);
    assert_eq!(list.chunk_lens(), [5, 5]);
    assert_eq!(list.add(10), 10);
    assert_eq!(list.chunk_lens(), [5, 5, 1]);
}

/// Dividing the index by the chunk size yields 5 twice and never 10.
fn algorithm_3_get_is_right_after_a_removal_leaves_a_gap<B: Backend>() {
    let smallest = added::<B>(2, 0..3);
    smallest.remove_at(0);
    assert_eq!(smallest.get(1), Some(2));

    let list = added::<B>(5, 0..=10);
    list.remove_at(0);
    assert_eq!(list.chunk_lens(), [4, 5, 1]);
    assert_eq!(by_index(&list), Vec::from_iter(1..=10));
}

/// Dividing the index by the new chunk size makes `get(3)` yield 2.
fn algorithm_4_get_is_right_after_the_chunk_size_grows<B: Backend>() {
    let smallest = added::<B>(1, 0..2);
    smallest.set_chunk_size(2);
    assert_eq!(smallest.get(1), Some(1));

    let list = added::<B>(2, 0..6);
    list.set_chunk_size(3);
    assert_eq!(list.chunk_lens(), [2, 2, 2]);
    assert_eq!(by_index(&list), [0, 1, 2, 3, 4, 5]);
}

fn algorithm_4_shrinking_keeps_the_order<B: Backend>() {
    let list = added::<B>(5, 0..8);
    list.remove_at(1);
    list.set_chunk_size(3);
    assert_eq!(list.chunk_lens(), [3, 3, 1]);
    assert_eq!(by_index(&list), [0, 2, 3, 4, 5, 6, 7]);
}

/// As printed, it adds to the first chunk that is full.
fn algorithm_5_add_takes_the_first_chunk_with_room<B: Backend>() {
    assert_eq!(added::<B>(1, 0..2).chunk_lens(), [1, 1]);

    let list = added::<B>(3, 0..9);
    list.remove(&7);
    list.remove(&3);
    assert_eq!([list.add(30), list.add(70), list.add(90)], [5, 8, 9]);
    assert_eq!(list.to_vec(), [0, 1, 2, 4, 5, 30, 6, 8, 70, 90]);
    assert_eq!(list.chunk_lens(), [3, 3, 3, 1]);
}

/// A walk would take 500 billion steps at chunk size 1, and trip the hang time-out.
fn algorithm_5_add_does_not_walk_the_full_chunks<B: Backend>() {
    assert_eq!(added::<B>(10, 0..50_000).chunk_count(), 5000);

    let list = B::filled(1, 0..400_000_u32);
    for number in 400_000..480_000 {
        assert_eq!(list.add(number), number as usize);
    }
}

/// A binary search of this chunk misses the 9.
fn algorithm_6_remove_finds_a_value_in_an_unsorted_chunk<B: Backend>() {
    for value in [1, 2] {
        assert_eq!(added::<B>(2, [2, 1]).remove(&value), Some(value));
    }

    let list = added::<B>(5, [9, 1, 8, 2, 7]);
    assert_eq!(list.remove(&9), Some(9));
    assert_eq!(list.to_vec(), [1, 8, 2, 7]);
}

/// One task to a chunk can take a match from each, and need not take the first.
fn algorithm_6_remove_takes_the_first_match_and_no_other<B: Backend>() {
    let smallest = added::<B>(1, [7, 7]);
    smallest.remove(&7);
    assert_eq!(smallest.to_vec(), [7]);

    let list = added::<B>(2, [1, 7, 7, 2, 7, 3]);
    assert_eq!(list.remove(&7), Some(7));
    assert_eq!(list.to_vec(), [1, 7, 2, 7, 3]);

    // Long enough for a parallel search, in which the later matches are the nearer ones.
    let tracker = Tracker::new();
    let mut vec = vec![0; 200_000];
    let places = [99_999, 100_000, 100_001, 150_000];
    for (tag, place) in (0..).zip(places) {
        vec[place] = tagged(7, tag);
    }
    let list = B::filled(1000, tracker.probes(vec.clone()));
    let removed = pool(4).install(|| list.remove(&tracker.probe(7)));
    assert_eq!(removed.unwrap().number(), vec.remove(places[0]));
    assert!(numbers(&list) == vec);
}

/// Stepping the index twice passes over every other element.
fn algorithm_6_remove_all_skips_no_match<B: Backend>() {
    assert_eq!(added::<B>(2, [1, 3]).remove_all(&3), 1);

    let list = added::<B>(8, [1, 3, 3, 3, 2, 3, 4, 3]);
    assert_eq!(list.remove_all(&3), 5);
    assert_eq!(list.to_vec(), [1, 2, 4]);
}

/// Tables 1 and 2 give a logarithmic cost.
fn table_2_a_miss_in_unsorted_data_compares_every_element<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::filled(100, tracker.probes(shuffled(10_000)));
    let absent = tracker.probe(10_000);
    let comparisons = tracker.comparisons_during(|| assert!(!list.contains(&absent)));
    assert_eq!(comparisons, 10_000);
}

/// The paper's list uses threads inside, but synchronizes nothing.
fn two_callers_can_share_a_list<B: Backend>() {
    let list = B::with_chunk_size(5);
    thread::scope(|scope| {
        for half in [0..5000_u32, 5000..10_000] {
            scope.spawn(|| half.for_each(|number| _ = list.add(number)));
        }
    });
    list.sort();
    assert_eq!(list.to_vec(), Vec::from_iter(0..10_000));
    assert_eq!(list.chunk_count(), 2000);
}

fn the_benchmark_script_answers_as_a_vec_does<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    let input: Vec<i32> = (0..500_000).map(|_| rng.i32(0..10)).collect();
    let mut expected = input.clone();
    expected.sort();
    expected.remove(expected.partition_point(|&n| n < 7));
    expected.retain(|&n| n != 3);

    for chunk_size in [10, 707, 50_000, 500_000] {
        let list = B::filled(chunk_size, input.clone());
        assert_eq!([3, 6, 500].map(|n| list.contains(&n)), [true, true, false]);
        assert_eq!(list.len(), input.len());
        list.sort();
        assert_eq!(list.remove(&7), Some(7));
        assert_eq!(list.remove_all(&3), input.len() - 1 - expected.len());
        assert!(list.to_vec() == expected, "chunk size {chunk_size}");
    }
}
