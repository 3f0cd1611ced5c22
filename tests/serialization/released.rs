//! Bytes that versions 0.1.0 (commit 53a5cdf), 0.1.1 (commit 94863aa), 0.1.2 (commit 25e206d) and
//! 0.1.3 (commit 430454e) wrote, the same from both backends.
//!
//! Users have files like these, so never regenerate them.

use std::fmt::Debug;
use std::path::Path;

use chunk_list::Patch;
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
    for version in ["0.1.0", "0.1.1", "0.1.2", "0.1.3"] {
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

fn check_values<V>(version: &str, name: &str, values: Vec<V>)
where
    V: Debug + PartialEq + Serialize + DeserializeOwned,
{
    let bytes = released(version, name);
    for opened in decodings::<Vec<V>>(&bytes) {
        assert_eq!(opened, values);
    }
    assert_eq!(encodings(&values), bytes);
}

#[test]
fn sizing_rules_open_and_are_written_as_released() {
    for version in ["0.1.1", "0.1.2", "0.1.3"] {
        check_values(version, "sizings", samples::sizings());
    }
}

#[test]
fn changes_open_and_are_written_as_released() {
    for version in ["0.1.2", "0.1.3"] {
        check_values(version, "changes", samples::changes());
    }
}

fn check_patches<T>(name: &str, edits: Vec<[Snapshot<T>; 2]>)
where
    T: Element + Debug + PartialEq + Serialize + DeserializeOwned,
{
    for stored in decodings::<Vec<Patch<T>>>(&released("0.1.3", name)) {
        assert_eq!(stored.len(), edits.len());
        for (patch, [old, new]) in stored.iter().zip(&edits) {
            assert_eq!(patch.apply(old).as_ref(), Ok(new));
        }
    }
    let patches = edits.iter().map(|[old, new]| old.patch_to(new));
    check_values("0.1.3", name, patches.collect());
}

#[test]
fn patches_open_apply_and_are_written_as_released() {
    check_patches("integers-patches", samples::integer_edits());
    check_patches("tracks-patches", samples::track_edits());
}

#[test]
fn bad_sizing_rules_are_refused_in_the_released_words() {
    for (json, reason) in [
        (
            r#"{"Fixed":0}"#,
            "chunk_size must be non-zero: a chunk size of 0 holds nothing",
        ),
        (
            r#"{"Percent":0}"#,
            "Sizing::Percent takes a percentage from 1 to 100, not 0",
        ),
        (
            r#"{"Percent":101}"#,
            "Sizing::Percent takes a percentage from 1 to 100, not 101",
        ),
        (
            r#""Cubic""#,
            "unknown variant `Cubic`, expected one of `Fixed`, `Sqrt`, `Percent`",
        ),
    ] {
        let error = serde_json::from_str::<Sizing>(json)
            .unwrap_err()
            .to_string();
        assert!(error.starts_with(reason), "{json}: {error}");
    }
    for bytes in [[0, 0], [2, 0], [2, 101], [3, 1]] {
        assert!(postcard::from_bytes::<Sizing>(&bytes).is_err(), "{bytes:?}");
    }
}
