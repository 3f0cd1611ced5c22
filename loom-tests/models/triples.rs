//! Every three of the operations that take effect in different ways on an `EpochList`.

use super::element::{Item, Watched};
use super::operation::Op::{self, *};
use super::scenario::race;
use super::start::{Backend, Start};

/// All aim at the second page, or shift it.
fn kinds(new: u32) -> [Op; 9] {
    [
        // In place.
        Set(4, new),
        // By the length alone.
        Push(new),
        // By a version that keeps the table, one that copies it, and one that keeps nothing.
        PopFront,
        Insert(5, new),
        Sort,
        // By sealing and unsealing.
        Abort(4, new),
        // By closing the generation.
        Snapshot,
        // By cancelling or helping.
        Get(4),
        Last,
    ]
}

fn every_triple<T: Item>() {
    let start = Start::new(4, &[7, 6, 5, 4, 3, 2], &[])
        .warm(&[5])
        .then(&[Push(1)]);
    for (first, a) in kinds(61).into_iter().enumerate() {
        for (second, b) in kinds(72).into_iter().enumerate().skip(first) {
            for c in kinds(83).into_iter().skip(second) {
                race::<T>(Backend::Epoch, 2, &start, &[&[a], &[b], &[c]]);
            }
        }
    }
}

#[test]
#[ignore = "for loom-tests/deep"]
fn with_destructors() {
    every_triple::<Watched>();
}

#[test]
#[ignore = "for loom-tests/deep"]
fn of_primitives() {
    every_triple::<u64>();
}
