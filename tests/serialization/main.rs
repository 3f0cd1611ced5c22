//! Lists and snapshots are plain sequences to serde.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/heap.rs"]
mod heap;

mod change;
mod patch;
mod released;
mod samples;

use chunk_list::prelude::*;
use serde::de::DeserializeOwned;
use serde::de::value::{Error, SeqDeserializer};
use serde::{Deserialize, Serialize};

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::threads::Latch;
use crate::common::{Claiming, shuffled};
use crate::heap::Usage;

tests_on_both_backends!(
    the_bytes_are_those_of_a_vec,
    bad_data_is_an_error,
    a_wrong_length_prefix_is_not_believed,
    the_length_matches_the_elements_while_another_thread_edits,
);

/// postcard writes the length first, and fails if it is not known.
fn encodings(value: &impl Serialize) -> (Vec<u8>, String) {
    let binary = postcard::to_allocvec(value).unwrap();
    (binary, serde_json::to_string(value).unwrap())
}

fn the_bytes_are_those_of_a_vec<B: Backend>()
where
    B::List<String>: Serialize + DeserializeOwned,
{
    for len in [1, 2, 2500] {
        let mut vec: Vec<String> = shuffled(len).iter().map(u32::to_string).collect();
        let list = B::filled(7, vec.clone());
        assert_eq!(list.remove_at(0), Some(vec.remove(0)));
        let expected = encodings(&vec);
        assert_eq!(encodings(&list), expected);
        assert_eq!(encodings(&list.snapshot()), expected);

        let from_binary: B::List<String> = postcard::from_bytes(&expected.0).unwrap();
        let from_json: B::List<String> = serde_json::from_str(&expected.1).unwrap();
        assert_eq!(from_binary.to_vec(), vec);
        assert_eq!(from_json.to_vec(), vec);
    }
}

fn bad_data_is_an_error<B: Backend>()
where
    B::List<u32>: DeserializeOwned,
{
    for json in ["[1, 2", "[1, \"two\"]", "{}", "3"] {
        assert!(
            serde_json::from_str::<B::List<u32>>(json).is_err(),
            "{json}"
        );
    }
    assert!(postcard::from_bytes::<B::List<u32>>(&[3, 1, 2]).is_err());
}

fn a_wrong_length_prefix_is_not_believed<B: Backend>()
where
    B::List<u64>: DeserializeOwned,
{
    let assert_modest = |(usage, ()): (Usage, ())| {
        assert!(usage.allocated < 4 << 20, "{} bytes", usage.allocated);
    };
    let prefixed = postcard::to_allocvec(&(1_u64 << 60, [1_u64, 2, 3])).unwrap();
    assert_modest(Usage::of_this_thread(|| {
        assert!(postcard::from_bytes::<B::List<u64>>(&prefixed).is_err());
    }));

    // postcard hides a length that its input cannot hold, so this one passes it on.
    for claim in [1 << 28, usize::MAX] {
        assert_modest(Usage::of_this_thread(|| {
            let sequence = SeqDeserializer::<_, Error>::new(Claiming(0..3, claim));
            let list = B::List::<u64>::deserialize(sequence).unwrap();
            assert_eq!(list.to_vec(), [0, 1, 2]);
        }));
    }
}

fn the_length_matches_the_elements_while_another_thread_edits<B: Backend>()
where
    B::List<u32>: Serialize,
{
    let (list, finished) = (B::filled(4, 0..50), Latch::default());
    std::thread::scope(|scope| {
        let _finished = finished.raise_on_drop();
        scope.spawn(|| {
            while !finished.is_raised() {
                list.push(50);
                list.pop();
            }
        });
        for _ in 0..5000 {
            let bytes = postcard::to_allocvec(&list).unwrap();
            let (vec, rest) = postcard::take_from_bytes::<Vec<u32>>(&bytes).unwrap();
            assert!(rest.is_empty());
            assert!(vec.iter().copied().eq(0..50) || vec.iter().copied().eq(0..51));
        }
    });
}

#[test]
fn a_snapshot_opens_from_the_bytes_of_a_vec_and_refuses_bad_ones() {
    for vec in [Vec::new(), shuffled(2500)] {
        let (binary, json) = encodings(&vec);
        let from_binary: Snapshot<u32> = postcard::from_bytes(&binary).unwrap();
        let from_json: Snapshot<u32> = serde_json::from_str(&json).unwrap();
        assert_eq!(
            (from_binary.to_vec(), from_json.to_vec()),
            (vec.clone(), vec)
        );
    }
    assert!(serde_json::from_str::<Snapshot<u32>>("[1, \"two\"]").is_err());
    assert!(postcard::from_bytes::<Snapshot<u32>>(&[3, 1, 2]).is_err());
}

#[test]
fn a_sizing_rule_survives_a_round_trip() {
    for sizing in [
        Sizing::Fixed(1),
        Sizing::Fixed(usize::MAX),
        Sizing::Sqrt,
        Sizing::Percent(100),
    ] {
        let (binary, json) = encodings(&sizing);
        assert_eq!(postcard::from_bytes::<Sizing>(&binary).unwrap(), sizing);
        assert_eq!(serde_json::from_str::<Sizing>(&json).unwrap(), sizing);
    }
    assert!(serde_json::from_str::<Sizing>("\"Cubic\"").is_err());
}
