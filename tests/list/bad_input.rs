//! Indices, ranges and sizes that make no sense.

use std::error::Error;
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::Range;

use chunk_list::prelude::*;

use crate::common::assert_panics_with;
use crate::common::backend::{Backend, tests_on_both_backends};

tests_on_both_backends!(
    an_index_out_of_range_gives_none,
    a_rejected_value_comes_back_with_the_index_and_length,
    a_bad_range_hands_the_batch_back,
    a_range_that_is_clamped_never_panics,
    the_error_prints_whatever_the_element_is,
    an_empty_list_has_nothing_to_give,
    chunk_size_zero_panics_and_changes_nothing,
    a_percentage_outside_1_to_100_panics_and_changes_nothing,
    the_largest_chunk_sizes_work,
);

const PAST_THE_END: [usize; 4] = [4, 1 << 31, usize::MAX - 1, usize::MAX];

fn an_index_out_of_range_gives_none<B: Backend>() {
    let list = B::filled(2, [1, 2, 3_u32]);
    for index in PAST_THE_END.into_iter().chain([3]) {
        assert_eq!(list.get(index), None);
        assert_eq!(list.with(index, |_| panic!("no such element")), None::<()>);
        assert_eq!(list.update(index, |_| panic!("no such element")), None);
        assert_eq!([list.remove_at(index), list.swap_remove(index)], [None; 2]);
        assert_eq!(list.snapshot().get(index), None);
        list.truncate(index);
        list.transaction(|list| list.truncate(index));
    }
    assert_eq!(list.to_vec(), [1, 2, 3]);
}

fn a_rejected_value_comes_back_with_the_index_and_length<B: Backend>() {
    fn parts<T>(error: OutOfBounds<T>) -> (Option<usize>, usize, T) {
        assert_eq!(error.range(), None);
        (error.index(), error.list_len(), error.into_value())
    }
    let list = B::filled(2, [1, 2, 3_u32]);
    for index in PAST_THE_END {
        let error = list.insert(index, 9).unwrap_err();
        assert_eq!(parts(error), (Some(index), 3, 9));
        let error = list.insert_snapshot(index, &list.snapshot()).unwrap_err();
        assert_eq!(parts(error), (Some(index), 3, ()));
    }
    for index in PAST_THE_END.into_iter().chain([3]) {
        assert_eq!(parts(list.set(index, 9).unwrap_err()), (Some(index), 3, 9));
        for (a, b) in [(0, index), (index, 0), (index, index)] {
            assert_eq!(parts(list.swap(a, b).unwrap_err()), (Some(index), 3, ()));
        }
    }
    assert_eq!(list.to_vec(), [1, 2, 3]);
}

fn a_bad_range_hands_the_batch_back<B: Backend>() {
    const MAX: usize = usize::MAX;
    let list = B::filled(2, [1, 2, 3_u32]);
    for (start, end) in [(0, 4), (4, 4), (2, 1), (0, MAX), (MAX, MAX), (MAX, 0)] {
        let error = list.splice(start..end, vec![8, 9]).unwrap_err();
        assert_eq!(error.range(), Some(Range { start, end }));
        assert_eq!((error.index(), error.list_len()), (None, 3));
        assert_eq!(error.into_value(), [8, 9]);
    }
    assert_eq!(list.to_vec(), [1, 2, 3]);
}

fn a_range_that_is_clamped_never_panics<B: Backend>() {
    const MAX: usize = usize::MAX;
    for (range, within) in [
        ((Included(1), Included(MAX)), &[2, 3][..]),
        ((Excluded(MAX), Unbounded), &[]),
        ((Included(2), Excluded(1)), &[]),
        ((Included(4), Excluded(9)), &[]),
        ((Excluded(0), Included(1)), &[2]),
    ] {
        let list = B::filled(2, [1, 2, 3_u32]);
        assert!(list.transaction(|list| list.range(range).eq(within)));
        assert_eq!(list.snapshot().slice(range).to_vec(), within);
        assert_eq!(list.remove_range(range).to_vec(), within);
        assert_eq!(list.len(), 3 - within.len());
    }
}

fn the_error_prints_whatever_the_element_is<B: Backend>() {
    #[derive(Clone)]
    struct Unprintable;

    let list = B::filled(2, vec![Unprintable; 13]);
    let errors: [(Box<dyn Error + Send + Sync>, _); 2] = [
        (list.insert(47, Unprintable).unwrap_err().into(), "47"),
        (list.splice(5..29, vec![]).err().unwrap().into(), "5..29"),
    ];
    for (error, place) in errors {
        for text in [format!("{error}"), format!("{error:?}")] {
            assert!(text.contains(place) && text.contains("13"), "{text}");
        }
    }
}

fn an_empty_list_has_nothing_to_give<B: Backend>() {
    let list = B::empty::<u32>();
    assert_eq!([list.first(), list.last(), list.pop()], [None; 3]);
    assert_eq!([list.pop_front(), list.remove_first(|_| true)], [None; 2]);
    assert_eq!(list.binary_search_by(|_| panic!("no such element")), Err(0));
    list.for_each_mut(|_| panic!("no such element"));
    assert_eq!((list.remove(&0), list.remove_all(&0)), (None, 0));
    assert_eq!(list.binary_search(&0), Err(0));
    assert_eq!(list.append(vec![]), 0..0);
    assert_eq!(list.splice(0..0, vec![]), Ok(vec![]));
    let never = |_: &u32| panic!("no such element");
    assert_eq!([list.pop_if(never), list.pop_front_if(never)], [None; 2]);
    assert_eq!(
        (
            list.update_first(never, |&n| n),
            list.partition_point(never)
        ),
        (None, 0)
    );
    assert_eq!(list.extend_from_slice(&[]), 0..0);
    assert!(list.transaction(|list| list.pop().is_none() && list.last().is_none()));
    assert_eq!([list.snapshot().first(), list.snapshot().last()], [None; 2]);
    list.reverse();
    list.dedup();
    list.sort();
    assert_eq!(list.take_all(), [0_u32; 0]);
    assert_eq!((list.len(), list.chunk_count()), (0, 0));
}

fn assert_sizing_is_refused<B: Backend>(words: &str, sizing: Sizing) {
    assert_panics_with(words, || B::with_sizing::<u32>(sizing));
    assert_resize_is_refused::<B>(words, |list| list.set_sizing(sizing));
}

fn assert_resize_is_refused<B: Backend>(words: &str, resize: impl Fn(&B::List<u32>)) {
    let list = B::filled(2, [1, 2, 3]);
    assert_panics_with(words, || resize(&list));
    assert_eq!(list.append(vec![4, 5]), 3..5);
    assert_eq!((list.chunk_size(), list.chunk_lens()), (2, vec![2, 2, 1]));
    assert_eq!(list.to_vec(), [1, 2, 3, 4, 5]);
}

fn chunk_size_zero_panics_and_changes_nothing<B: Backend>() {
    assert_panics_with("chunk_size", || B::with_chunk_size::<u32>(0));
    assert_resize_is_refused::<B>("chunk_size", |list| list.set_chunk_size(0));
    assert_sizing_is_refused::<B>("chunk_size", Sizing::Fixed(0));
}

fn a_percentage_outside_1_to_100_panics_and_changes_nothing<B: Backend>() {
    for percent in [0, 101, u8::MAX] {
        assert_sizing_is_refused::<B>("percent", Sizing::Percent(percent));
        assert_sizing_is_refused::<B>("1 to 100", Sizing::Percent(percent));
    }
}

fn the_largest_chunk_sizes_work<B: Backend>() {
    for huge in [usize::MAX, usize::MAX - 1, usize::MAX / 2 + 1] {
        let list = B::filled(2, 0..6_u32);
        list.set_chunk_size(huge);
        assert_eq!(list.chunk_size(), huge);
        assert_eq!((list.push(6), list.add(9)), (6, 2));
        assert_eq!(list.remove_at(3), Some(2));
        assert_eq!(list.splice(0..1, vec![8, 7]), Ok(vec![0]));
        list.sort();
        assert_eq!(list.to_vec(), [1, 3, 4, 5, 6, 7, 8, 9]);
        assert_eq!(list.chunk_lens(), [8]);
    }
}
