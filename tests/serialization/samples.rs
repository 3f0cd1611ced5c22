//! The contents of the files in `released-*/`. Changing them invalidates those files.

use std::ops::Range;

use chunk_list::{Change, Sizing, Snapshot};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    id: u32,
    title: String,
    gain: Option<i8>,
}

/// Over 127 of them, so that postcard's length prefix takes two bytes.
pub fn integers() -> Vec<u64> {
    let edges = [0, 127, 128, u64::MAX];
    edges.into_iter().chain((0..130).map(|n| n * n)).collect()
}

pub fn strings() -> Vec<String> {
    let texts = ["plain", "", "\"quoted\"\\", "two\nlines", "héllo 🦀", "\0"];
    texts.map(String::from).to_vec()
}

pub fn tracks() -> Vec<Track> {
    let track = |(title, id): (String, u32)| Track {
        id: id * 1000,
        title,
        gain: (id % 2 == 1).then_some(-(id as i8)),
    };
    strings().into_iter().zip(0..).map(track).collect()
}

pub fn sizings() -> Vec<Sizing> {
    let sizes = [1, 1000, u32::MAX as usize].map(Sizing::Fixed);
    let others = [Sizing::Sqrt, Sizing::Percent(1), Sizing::Percent(100)];
    [sizes, others].concat()
}

pub fn changes() -> Vec<Change> {
    let ranges = [(0..0, 0..2), (1..300, 3..3), (400..401, 103..70_000)];
    ranges.map(|(old, new)| Change { old, new }).to_vec()
}

/// The lists before and after each stored patch. Only one shortest patch joins each pair, so a
/// better diff would write the same bytes.
pub fn integer_edits() -> Vec<[Snapshot<u64>; 2]> {
    let numbers = |range: Range<u64>| Vec::from_iter(range);
    let scattered = [
        vec![u64::MAX],
        numbers(0..100),
        numbers(300..400),
        vec![7000, 7001],
        numbers(401..500),
        vec![7002],
    ];
    let pairs = [
        [vec![], vec![]],
        [vec![], integers()],
        [integers(), vec![]],
        [integers(), integers()],
        [numbers(0..500), scattered.concat()],
    ];
    pairs.map(|pair| pair.map(Snapshot::from)).to_vec()
}

pub fn track_edits() -> Vec<[Snapshot<Track>; 2]> {
    let mut edited = tracks();
    edited[2].gain = Some(i8::MIN);
    edited[4].title.push('!');
    edited.remove(0);
    vec![[tracks().into(), edited.into()]]
}
