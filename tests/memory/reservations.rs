//! A list reserves little: not on the word of a chunk size or a size hint, and not for chunks
//! that insertions split or lengthen.

use chunk_list::prelude::*;

use crate::common::Claiming;
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::heap::Meter;

tests_on_both_backends!(
    an_empty_list_allocates_no_elements,
    a_huge_chunk_size_reserves_nothing,
    split_chunks_reserve_little,
    growing_chunks_reserve_little,
    a_wrong_size_hint_is_not_believed,
);

/// Leaves room for a cautious first reservation, and for what the test harness allocates.
const MODEST: usize = 4 << 20;

fn an_empty_list_allocates_no_elements<B: Backend>() {
    let meter = Meter::start();
    let list = B::empty::<[u8; 1 << 20]>();
    assert!(list.is_empty());
    meter.assert_peak_below(1 << 20);
}

fn a_huge_chunk_size_reserves_nothing<B: Backend>() {
    let meter = Meter::start();
    for chunk_size in [1 << 28, usize::MAX] {
        let list = B::with_chunk_size(chunk_size);
        list.push(2_u64);
        list.add(3);
        list.insert(0, 4).unwrap();
        list.append(vec![1]);
        list.sort();
        assert_eq!(list.clone().to_vec(), [1, 2, 3, 4]);
    }
    meter.assert_peak_below(MODEST);
}

fn split_chunks_reserve_little<B: Backend>() {
    const LEN: usize = 1 << 19;
    let meter = Meter::start();
    let list = B::with_chunk_size(1024);
    (0..LEN).for_each(|value| _ = list.push(value));
    for index in (100..LEN).step_by(256).rev() {
        list.insert(index, 0).unwrap();
    }
    assert_eq!(list.chunk_lens().len(), 2 * LEN / 1024);
    meter.assert_peak_below(LEN * size_of::<usize>() * 3 / 2);
}

fn growing_chunks_reserve_little<B: Backend>() {
    const LEN: usize = 1 << 19;
    let meter = Meter::start();
    let list = B::with_chunk_size(512);
    (0..LEN).for_each(|value| _ = list.push(value));
    // The chunks stay as they are: half full, with no slot to spare.
    list.set_chunk_size(1024);
    for index in (100..LEN).step_by(256).rev() {
        list.insert(index, 0).unwrap();
    }
    assert_eq!(list.chunk_lens(), [514; LEN / 512]);
    meter.assert_peak_below(LEN * size_of::<usize>() * 3 / 2);
}

fn a_wrong_size_hint_is_not_believed<B: Backend>() {
    let meter = Meter::start();
    for claim in [0, 1, 1 << 28, usize::MAX] {
        let mut list: B::List<u64> = Claiming(0..2500, claim).collect();
        list.extend(Claiming(2500..3000, claim));
        assert_eq!(list.to_vec(), Vec::from_iter(0..3000));
        meter.assert_peak_below(MODEST);
    }
}
