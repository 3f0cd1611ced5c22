//! The methods of `Snapshot`, against those of a slice.

use std::fmt::Debug;
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use chunk_list::prelude::*;
use rayon::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::catch;
use crate::common::threads::pool;

tests_on_both_backends!(
    indexing_and_slices_show_every_element,
    an_iterator_can_be_used_from_both_ends_and_then_folded,
    a_range_is_clamped_and_a_reversed_one_is_empty,
    binary_search_finds_the_first_equal_element,
    the_parallel_iterator_is_indexed,
    snapshots_compare_and_print_by_their_elements,
    a_snapshot_outlives_its_list_on_another_thread,
    reclaim_makes_the_runs_long_again,
);

/// Sorted contents with duplicates, in layouts that edits have left ragged and patched.
pub fn cases<B: Backend>() -> impl Iterator<Item = (Snapshot<u32>, Vec<u32>)> {
    let shapes = [
        (3, 0),
        (3, 1),
        (1, 9),
        (3, 40),
        (64, 300),
        (usize::MAX, 3000),
    ];
    shapes.into_iter().map(|(chunk_size, len)| {
        let mut rng = fastrand::Rng::with_seed(len.into());
        let mut vec: Vec<u32> = (0..len).map(|n| n / 3 * 2).collect();
        let list = B::filled(chunk_size, vec.clone());
        for _ in 0..len.min(50) / 2 {
            let index = rng.usize(..vec.len());
            assert_eq!(list.remove_at(index), Some(vec.remove(index)));
            let index = rng.usize(..vec.len());
            list.insert(index, vec[index]).unwrap();
            vec.insert(index, vec[index]);
        }
        (list.snapshot(), vec)
    })
}

fn indexing_and_slices_show_every_element<B: Backend>() {
    for (snapshot, vec) in cases::<B>() {
        assert_eq!(snapshot.len(), vec.len());
        assert_eq!(snapshot.is_empty(), vec.is_empty());
        assert_eq!(snapshot.to_vec(), vec);
        assert!((0..=vec.len()).all(|index| snapshot.get(index) == vec.get(index)));
        assert!((0..vec.len()).all(|index| snapshot[index] == vec[index]));
        assert!(catch(|| snapshot[vec.len()]).is_err());
        assert!(snapshot.slices().flatten().eq(&vec));
        assert!(snapshot.slices().all(|slice| !slice.is_empty()));
    }
}

/// Takes `steps` random steps from both ends of each, and then finishes them in one of four ways.
pub fn assert_moves_alike<T: Debug + PartialEq>(
    mut ours: impl DoubleEndedIterator<Item = T> + ExactSizeIterator,
    mut theirs: impl DoubleEndedIterator<Item = T> + ExactSizeIterator,
    steps: u64,
) {
    let collect = |mut seen: Vec<T>, item| {
        seen.push(item);
        seen
    };
    let (mut rng, len) = (fastrand::Rng::with_seed(steps), theirs.len());
    for _ in 0..steps {
        let skip = rng.usize(..=len / 8);
        match rng.u8(0..8) {
            0 => assert_eq!(ours.nth(skip), theirs.nth(skip)),
            1 => assert_eq!(ours.nth_back(skip), theirs.nth_back(skip)),
            2..5 => assert_eq!(ours.next(), theirs.next()),
            _ => assert_eq!(ours.next_back(), theirs.next_back()),
        }
        assert_eq!(ours.len(), theirs.len());
        assert_eq!(ours.size_hint(), theirs.size_hint());
    }
    match steps % 4 {
        0 => assert_eq!(ours.fold(vec![], collect), theirs.fold(vec![], collect)),
        1 => assert_eq!(ours.rfold(vec![], collect), theirs.rfold(vec![], collect)),
        2 => assert_eq!((ours.nth(usize::MAX), ours.next_back()), (None, None)),
        _ => assert_eq!((ours.nth_back(usize::MAX), ours.next()), (None, None)),
    }
}

fn an_iterator_can_be_used_from_both_ends_and_then_folded<B: Backend>() {
    for (snapshot, vec) in cases::<B>() {
        for steps in 0..120 {
            assert_moves_alike(snapshot.iter(), vec.iter(), steps);
        }
    }
}

fn a_range_is_clamped_and_a_reversed_one_is_empty<B: Backend>() {
    for (snapshot, vec) in cases::<B>() {
        let len = vec.len();
        let places = [
            0,
            1,
            len / 3,
            len / 2,
            len.saturating_sub(1),
            len,
            usize::MAX,
        ];
        let bounds = places.iter().flat_map(|&at| [Included(at), Excluded(at)]);
        let bounds: Vec<_> = bounds.chain([Unbounded]).collect();
        for &start in &bounds {
            for &end in &bounds {
                let range = (start, end);
                let inside = (0..len).filter(|index| range.contains(index));
                let expected: Vec<&u32> = inside.map(|index| &vec[index]).collect();
                assert_eq!(snapshot.range(range).len(), expected.len(), "{range:?}");
                assert_eq!(Vec::from_iter(snapshot.range(range)), expected, "{range:?}");
                assert!(snapshot.range(range).rev().eq(expected.into_iter().rev()));
            }
        }
    }
}

fn binary_search_finds_the_first_equal_element<B: Backend>() {
    for (snapshot, vec) in cases::<B>() {
        for sought in 0..vec.len() as u32 + 2 {
            let first = vec.partition_point(|&n| n < sought);
            assert_eq!(snapshot.partition_point(|&n| n < sought), first);
            let found = vec.get(first) == Some(&sought);
            let expected = if found { Ok(first) } else { Err(first) };
            assert_eq!(snapshot.binary_search(&sought), expected);
            assert_eq!(snapshot.binary_search_by(|n| n.cmp(&sought)), expected);
        }
    }
}

fn the_parallel_iterator_is_indexed<B: Backend>() {
    pool(3).install(|| {
        for (snapshot, vec) in cases::<B>() {
            assert_eq!(snapshot.par_iter().len(), vec.len());
            let split_everywhere = snapshot.par_iter().with_max_len(1);
            assert_eq!(split_everywhere.copied().collect::<Vec<_>>(), vec);
            let pairs = snapshot.par_iter().rev().zip(vec.par_iter().rev());
            assert_eq!(pairs.filter(|(a, b)| a == b).count(), vec.len());
            assert_eq!(snapshot.par_iter().sum::<u32>(), vec.iter().sum::<u32>());
        }
    });
}

fn snapshots_compare_and_print_by_their_elements<B: Backend>() {
    let snapshot = B::filled(2, [1, 2, 3_u32]).snapshot();
    assert_eq!(format!("{snapshot:?}"), "[1, 2, 3]");
    assert_eq!(snapshot, CoarseList::from(vec![1, 2, 3]).snapshot());
    assert_eq!(snapshot, EpochList::from(vec![1, 2, 3]).snapshot());
    assert_ne!(snapshot, B::filled(2, [1, 2]).snapshot());
    assert_ne!(snapshot, B::filled(2, [1, 2, 4]).snapshot());
}

fn a_snapshot_outlives_its_list_on_another_thread<B: Backend>() {
    let list = B::with_chunk_size(10);
    list.push("a".to_owned());
    let snapshot = list.snapshot();
    // This lands in spare room of the storage that the snapshot shares.
    list.push("b".to_owned());
    drop(list);
    let reader = std::thread::spawn(move || snapshot.clone().to_vec());
    assert_eq!(reader.join().unwrap(), ["a"]);
}

fn reclaim_makes_the_runs_long_again<B: Backend>() {
    let list = B::filled(1000, 0..3000_u32);
    let when_fresh = list.snapshot().slices().count();
    for index in (0..3000).step_by(200) {
        list.set(index, 0).unwrap();
    }
    list.reclaim();
    assert_eq!(list.snapshot().slices().count(), when_fresh);
}
