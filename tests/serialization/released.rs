//! Bytes that versions 0.1.0 (commit 53a5cdf) and 0.1.1 (commit 94863aa) wrote, the same from both
//! backends.
//!
//! Users have files like these, so never regenerate them.

use std::fmt::Debug;
use std::path::Path;

use chunk_list::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{encodings, samples};
use crate::common::backend::Element;

fn released(version: &str, name: &str) -> (Vec<u8>, String) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/serialization");
    let read = |format| std::fs::read(folder.join(format!("released-{version}/{name}.{format}")));
    let json = String::from_utf8(read("json").unwrap()).unwrap();
    (read("postcard").unwrap(), json)
}

fn decodings<V: DeserializeOwned>((binary, json): &(Vec<u8>, String)) -> [V; 2] {
    [
        postcard::from_bytes(binary).unwrap(),
        serde_json::from_str(json).unwrap(),
    ]
}

fn check<T>(name: &str, contents: Vec<T>)
where
    T: Element + Debug + PartialEq + Serialize + DeserializeOwned,
{
    for version in ["0.1.0", "0.1.1"] {
        let [of_list, of_snapshot] =
            ["list", "snapshot"].map(|writer| released(version, &format!("{name}-{writer}")));
        for bytes in [&of_list, &of_snapshot] {
            let coarse = decodings::<CoarseList<T>>(bytes).map(|list| list.snapshot());
            let epoch = decodings::<EpochList<T>>(bytes).map(|list| list.snapshot());
            for opened in [coarse, epoch, decodings(bytes)].iter().flatten() {
                assert_eq!(opened.to_vec(), contents);
                assert_eq!(encodings(opened), of_snapshot);
            }
        }
        assert_eq!(encodings(&CoarseList::from(contents.clone())), of_list);
        assert_eq!(encodings(&EpochList::from(contents.clone())), of_list);
    }
}

#[test]
fn integers_open_and_are_written_as_released() {
    check("integers", samples::integers());
}

#[test]
fn strings_open_and_are_written_as_released() {
    check("strings", samples::strings());
}

#[test]
fn structs_open_and_are_written_as_released() {
    check("tracks", samples::tracks());
}

#[test]
fn sizing_rules_open_and_are_written_as_released() {
    let (bytes, rules) = (released("0.1.1", "sizings"), samples::sizings());
    for opened in decodings::<Vec<Sizing>>(&bytes) {
        assert_eq!(opened, rules);
    }
    assert_eq!(encodings(&rules), bytes);
}
