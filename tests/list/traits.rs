//! The standard library's and rayon's traits, on the backends themselves.

use std::fmt::Debug;
use std::hash::{Hash, Hasher};

use chunk_list::prelude::*;
use rayon::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::layout::{assert_follows, packed};
use crate::common::shuffled;

tests_on_both_backends!(
    a_new_list_is_empty_with_chunk_size_1000,
    conversions_keep_the_order_and_fill_the_chunks,
    extend_appends,
    a_clone_is_independent_and_keeps_the_sizing,
    lists_print_as_a_vec_does,
    equality_ignores_the_layout,
    equal_lists_hash_equally_whatever_their_layout,
    arrays_convert_to_lists_and_lists_to_vecs,
    a_default_snapshot_is_an_empty_one,
    a_list_holding_nan_differs_from_itself,
    parallel_collect_and_extend_keep_the_order,
    elements_need_no_trait_but_clone,
);

fn a_new_list_is_empty_with_chunk_size_1000<B: Backend>() {
    for list in [B::empty::<u32>(), B::List::default()] {
        assert!(list.is_empty());
        assert_eq!((list.chunk_size(), list.chunk_count()), (1000, 0));
    }
}

fn conversions_keep_the_order_and_fill_the_chunks<B: Backend>() {
    for len in [0, 1, 1000, 2500] {
        let vec = shuffled(len);
        let converted = B::List::from(vec.clone());
        let collected: B::List<u32> = vec.iter().copied().filter(|_| true).collect();
        assert_eq!(converted.chunk_lens(), packed(vec.len(), 1000));
        assert_eq!(collected.chunk_lens(), packed(vec.len(), 1000));

        let snapshot = converted.snapshot();
        assert_eq!(B::into_vec(converted), vec);
        assert_eq!(snapshot.to_vec(), vec);
        assert_eq!(Vec::from_iter(collected), vec);
    }
}

fn extend_appends<B: Backend>() {
    let mut list = B::filled(3, [0, 1_u32]);
    list.extend(2..7);
    assert_eq!(list.to_vec(), [0, 1, 2, 3, 4, 5, 6]);
    assert_eq!(list.chunk_lens(), [3, 3, 1]);
}

fn a_clone_is_independent_and_keeps_the_sizing<B: Backend>() {
    let original = B::filled(4, [0, 1_u32]);
    let copy = original.clone();
    // Both write to the same spot of a last chunk with room.
    assert_eq!((original.push(2), copy.push(3)), (2, 2));
    copy.set(0, 9).unwrap();
    assert_eq!(original.to_vec(), [0, 1, 2]);
    assert_eq!((copy.to_vec(), copy.chunk_size()), (vec![9, 1, 3], 4));

    original.set_sizing(Sizing::Sqrt);
    let copy = original.clone();
    copy.append(shuffled(10_000));
    assert_follows(Sizing::Sqrt, copy.len(), copy.chunk_size());
}

fn lists_print_as_a_vec_does<B: Backend>()
where
    B::List<u32>: Debug,
{
    let list = B::filled(2, [1, 2, 3]);
    assert_eq!(format!("{list:?}"), "[1, 2, 3]");
    assert_eq!(format!("{list:#?}"), format!("{:#?}", [1, 2, 3]));
    assert_eq!(format!("{:?}", B::empty::<u32>()), "[]");
}

fn equality_ignores_the_layout<B: Backend>()
where
    B::List<u32>: Debug + Eq,
{
    let list = B::filled(2, 0..7);
    assert_eq!(list, list.clone());
    assert_eq!(list, B::filled(5, 0..7));
    assert_ne!(list, B::filled(2, 0..6));
    assert_ne!(list, B::filled(2, (0..6).chain([9])));
}

/// Keeps the writes apart, as hashers may: two short ones need not hash as one long one does.
fn writes_of(value: &impl Hash) -> Vec<Vec<u8>> {
    struct Recorder(Vec<Vec<u8>>);
    impl Hasher for Recorder {
        fn write(&mut self, bytes: &[u8]) {
            self.0.push(bytes.to_vec());
        }
        fn finish(&self) -> u64 {
            unreachable!("only the writes are compared")
        }
    }
    let mut recorder = Recorder(Vec::new());
    value.hash(&mut recorder);
    recorder.0
}

fn equal_lists_hash_equally_whatever_their_layout<B: Backend>()
where
    B::List<u32>: Hash,
{
    let (list, edited) = (B::filled(1000, 0..50), B::filled(7, 1..51));
    edited.push_front(0);
    edited.pop();
    edited.sort();
    edited.set_indexed(true);
    assert_eq!(writes_of(&list), writes_of(&edited));
    let of_either_backend = [
        CoarseList::from_iter(0..50_u32).snapshot(),
        EpochList::from_iter(0..50).snapshot(),
    ];
    for snapshot in of_either_backend {
        assert_eq!(writes_of(&snapshot), writes_of(&edited.snapshot()));
    }
    edited.swap(0, 1).unwrap();
    assert_ne!(writes_of(&list), writes_of(&edited));
    assert_ne!(writes_of(&list.snapshot()), writes_of(&edited.snapshot()));
    let split_at = |index| writes_of(&(B::filled(2, 0..index), B::filled(2, index..4)));
    assert_ne!(split_at(1), split_at(2), "the length is not hashed");
}

fn arrays_convert_to_lists_and_lists_to_vecs<B: Backend>()
where
    B::List<u32>: From<[u32; 3]> + From<[u32; 0]>,
    Vec<u32>: From<B::List<u32>>,
{
    let list: B::List<u32> = [3, 1, 2].into();
    assert_eq!(list.chunk_size(), 1000);
    assert_eq!(Vec::from(list), [3, 1, 2]);
    let empty: B::List<u32> = [0_u32; 0].into();
    assert!(empty.is_empty());
}

fn a_default_snapshot_is_an_empty_one<B: Backend>() {
    let list = B::filled(2, 0..5_u32);
    list.restore(&Snapshot::default());
    assert_eq!(list.snapshot(), Snapshot::default());
    assert_eq!((list.push(7), list.chunk_size()), (0, 2));
    let list = B::of_snapshot(Snapshot::default());
    assert_eq!((list.push(7_u32), list.chunk_size()), (0, 1000));
}

fn a_list_holding_nan_differs_from_itself<B: Backend>()
where
    B::List<f64>: Debug + PartialEq,
{
    let list = B::filled(2, [0.0, f64::NAN]);
    let same_list = &list;
    assert_ne!(&list, same_list);
    assert_ne!(list.snapshot(), list.snapshot());
    list.pop();
    assert_eq!(list, B::filled(2, [-0.0]));
}

fn parallel_collect_and_extend_keep_the_order<B: Backend>() {
    let mut list: B::List<u32> = (0..50_000_u32).into_par_iter().collect();
    list.par_extend(
        (50_000..200_000_u32)
            .into_par_iter()
            .filter(|&n| n < 90_000),
    );
    assert!(list.snapshot().iter().copied().eq(0..90_000));
    assert_eq!(list.chunk_lens(), [1000; 90]);
}

fn elements_need_no_trait_but_clone<B: Backend>() {
    #[derive(Clone)]
    struct Bare(u32);

    let list = B::filled(2, [3, 1, 4, 2].map(Bare));
    assert_eq!(list.retain(|bare| bare.0 != 4), 1);
    list.sort_by_key(|bare| bare.0);
    assert_eq!(list.position(|bare| bare.0 == 3), Some(2));
    assert_eq!(list.with(0, |bare| bare.0), Some(1));
}
