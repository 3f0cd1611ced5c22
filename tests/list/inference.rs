//! Programs written for 0.1.0 that a harmless-looking trait impl would break.

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::probe::Tracker;

tests_on_both_backends!(a_cloned_list_has_elements_of_its_own);

#[test]
fn into_iter_on_a_snapshot_borrows_it() {
    let snapshot = CoarseList::from(vec![1, 2_u32]).snapshot();
    let references: Vec<&u32> = snapshot.into_iter().collect();
    assert_eq!(references, [&1, &2]);
    assert_eq!(snapshot.len(), 2);
}

#[test]
fn the_other_side_of_a_comparison_is_inferred() {
    let coarse = CoarseList::from(vec![0, 1_u32]);
    let epoch = EpochList::from(vec![0, 1_u32]);
    assert!(coarse == (0..2).collect() && coarse != Default::default());
    assert!(epoch == (0..2).collect() && epoch != Default::default());
    assert!(coarse.snapshot() != Default::default());
}

fn a_cloned_list_has_elements_of_its_own<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::filled(7, tracker.probes(0..100));
    assert_eq!(tracker.clones_during(|| list.clone()), 100);
}
