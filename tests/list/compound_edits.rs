//! What the model cannot show of the compound edits: other orders, errors and calls of closures.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::threads::pool;

tests_on_both_backends!(
    move_index_moves_between_any_two_places,
    move_index_names_the_first_index_out_of_range,
    a_descending_list_takes_new_elements_after_their_equals,
    binary_search_by_halves_and_finds_the_first_match,
    remove_first_takes_the_lowest_match_of_a_long_list,
    for_each_mut_visits_each_element_once_and_spares_snapshots,
);

fn move_index_moves_between_any_two_places<B: Backend>() {
    for (from, to) in (0..7).flat_map(|from| (0..7).map(move |to| (from, to))) {
        let list = B::shared(3, 0..7_u32);
        assert_eq!(list.move_index(from, to), Ok(()));
        let mut others = list.to_vec();
        assert_eq!(others.remove(to), from as u32);
        assert!(others.into_iter().eq((0..7).filter(|&n| n != from as u32)));
    }
}

fn move_index_names_the_first_index_out_of_range<B: Backend>() {
    const MAX: usize = usize::MAX;
    let list = B::shared(2, [1, 2, 3_u32]);
    for (from, to, named) in [(3, 0, 3), (0, 3, 3), (3, 3, 3), (4, 9, 4), (MAX, 3, MAX)] {
        let error = list.move_index(from, to).unwrap_err();
        assert_eq!((error.index(), error.list_len()), (Some(named), 3));
    }
    assert_eq!(list.to_vec(), [1, 2, 3]);
}

/// The tens are what is compared, and the units tell equals apart.
fn a_descending_list_takes_new_elements_after_their_equals<B: Backend>() {
    let list = B::shared(2, []);
    let insert = |n: u32| list.insert_sorted_by(n, |a, b| (b / 10).cmp(&(a / 10)));
    assert_eq!([21, 31, 22, 11, 32, 23].map(insert), [0, 0, 2, 3, 1, 4]);
    assert_eq!(list.to_vec(), [31, 32, 21, 22, 23, 11]);
    let search = |tens: u32| list.binary_search_by(|n| tens.cmp(&(n / 10)));
    assert_eq!(
        [4, 3, 2, 1, 0].map(search),
        [Err(0), Ok(0), Ok(2), Ok(5), Err(6)]
    );
}

fn binary_search_by_halves_and_finds_the_first_match<B: Backend>() {
    for chunk_size in [1, 7, 1000, usize::MAX] {
        let list = B::shared(chunk_size, 0..4096_u32);
        for hundreds in 0..=41 {
            let expected = if hundreds == 41 {
                Err(4096)
            } else {
                Ok(hundreds as usize * 100)
            };
            let mut calls = 0;
            let mut compare = |n: &u32| {
                calls += 1;
                (n / 100).cmp(&hundreds)
            };
            assert_eq!(list.binary_search_by(&mut compare), expected);
            assert_eq!(list.snapshot().binary_search_by(&mut compare), expected);
            assert_eq!(
                list.transaction(|edit| edit.binary_search_by(&mut compare)),
                expected
            );
            assert!(calls <= 3 * 36, "{calls} calls for three searches");
        }
    }
}

fn remove_first_takes_the_lowest_match_of_a_long_list<B: Backend>() {
    let list = B::shared(1000, 0..200_000_u32);
    pool(3).install(|| {
        for first in [0, 4095, 100_000, 199_999] {
            assert_eq!(list.remove_first(|&n| n >= first), Some(first));
        }
        assert_eq!(list.remove_first(|&n| n == 100_000), None);
    });
    assert_eq!(list.len(), 199_996);
}

fn for_each_mut_visits_each_element_once_and_spares_snapshots<B: Backend>() {
    const LEN: u32 = 100_000;
    let list = B::shared(707, 0..LEN);
    // A replaced element may linger in the storage, and must not be visited.
    (0..LEN)
        .step_by(999)
        .for_each(|n| _ = list.set(n as usize, n));
    let (before, visits) = (list.snapshot(), AtomicUsize::new(0));
    let raise = |n: &mut u32| {
        visits.fetch_add(1, Relaxed);
        *n += 1;
    };
    pool(3).install(|| list.for_each_mut(raise));
    assert_eq!(visits.into_inner(), LEN as usize);
    assert!(list.iter().eq(1..=LEN));
    assert!(before.into_cloned().eq(0..LEN));
}
