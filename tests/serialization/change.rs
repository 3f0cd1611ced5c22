//! A `Change` is a struct of two ranges to serde.

use std::ops::Range;

use chunk_list::Change;

fn change(old: Range<usize>, new: Range<usize>) -> Change {
    Change { old, new }
}

#[test]
fn a_change_is_serialized_as_a_derive_would() {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Derived {
        old: Range<usize>,
        new: Range<usize>,
    }

    let (old, new) = (1..300, 2..2);
    let (ours, derived) = (change(old.clone(), new.clone()), Derived { old, new });
    let bytes = postcard::to_allocvec(&derived).unwrap();
    assert_eq!(postcard::to_allocvec(&ours).unwrap(), bytes);
    assert_eq!(postcard::from_bytes(&bytes), Ok(ours.clone()));
    let json = serde_json::to_string(&derived).unwrap();
    assert_eq!(serde_json::to_string(&ours).unwrap(), json);

    for json in [
        &json,
        r#"{"new": [2, 2], "other": [{}], "old": [1, 300]}"#,
        r#"{"old": [1, 300]}"#,
        r#"{"old": [1, 300], "old": [1, 300], "new": [2, 2]}"#,
        "[[1, 300], [2, 2]]",
        "[[1, 300]]",
        "7",
    ] {
        let expected = serde_json::from_str(json).map(|Derived { old, new }| change(old, new));
        let expected = expected.map_err(|error| error.to_string().replace("Derived", "Change"));
        let read = serde_json::from_str(json).map_err(|error| error.to_string());
        assert_eq!(read, expected);
    }
}
