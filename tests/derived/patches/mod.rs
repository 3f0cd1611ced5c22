//! Patches, and merging a fork back into its list.

mod merge;
mod merge_by_key;
mod merge_by_key_hazards;
mod merge_guesses;
mod merge_threads;
mod patch;

use std::ops::Range;

use chunk_list::prelude::*;

/// A list that is joined to itself until it has `len` elements, which may be more than memory holds.
fn repeated(len: usize) -> Snapshot<u32> {
    let mut list: Snapshot<u32> = (0..1000).collect();
    while list.len() < len {
        list = list.concat(&list.slice(..len - list.len()));
    }
    list
}

/// Makes up to `most` splices, of up to `longest` elements on each side. The new ones are `fresh`.
fn splice_at_random(
    list: &dyn ChunkList<u32>,
    (most, longest): (usize, usize),
    fresh: &mut Range<u32>,
    rng: &mut fastrand::Rng,
) {
    for _ in 0..rng.usize(..=most) {
        let start = rng.usize(..=list.len());
        let [removed, added] = [(); 2].map(|()| rng.usize(..2) * rng.usize(1..=longest));
        let range = start..list.len().min(start + removed);
        list.splice(range, fresh.take(added).collect()).unwrap();
    }
}
