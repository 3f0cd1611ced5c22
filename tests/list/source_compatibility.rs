//! Programs written for earlier releases that a harmless-looking addition would break.

use std::sync::Arc;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::probe::Tracker;

tests_on_both_backends!(
    a_cloned_list_has_elements_of_its_own,
    a_batch_and_a_range_are_inferred,
    shared_pages_are_still_compared,
);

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

/// Generic arguments in place of `Vec` and `Range` would leave these without a type.
fn a_batch_and_a_range_are_inferred<B: Backend>() {
    let list = B::empty::<u32>();
    assert_eq!(list.append((0..2).collect()), 0..2);
    assert_eq!(list.append([2].into()), 2..3);
    list.splice(Default::default(), (3..4).collect()).unwrap();
    list.transaction(|list| list.splice(Default::default(), (4..5).collect()))
        .unwrap();
    assert_eq!(list.to_vec(), [4, 3, 0, 1, 2]);
}

/// `==` cannot skip what two snapshots share, as `diff` does: a NaN is unequal to itself.
fn shared_pages_are_still_compared<B: Backend>() {
    let snapshot = B::filled(2, [0.0, 1.0, f64::NAN]).snapshot();
    let same = snapshot.clone();
    assert!(snapshot.ptr_eq(&same) && snapshot != same);
}

/// If `Arc<L>` were a list, the first call would be ambiguous.
#[test]
fn an_arc_of_a_list_is_not_a_list() {
    trait Handle {
        fn len(&self) -> &'static str;
    }
    impl Handle for Arc<CoarseList<u32>> {
        fn len(&self) -> &'static str {
            "the handle's"
        }
    }
    let handle = Arc::new(CoarseList::from([1_u32]));
    assert_eq!((handle.len(), (*handle).len()), ("the handle's", 1));
}

/// The prelude exports none of the newer types, so a program's own keep their names.
#[test]
fn a_glob_import_beside_the_prelude_stays_unambiguous() {
    mod own {
        pub struct Change(pub u32);
        pub struct Changed(pub u32);
    }
    use chunk_list::prelude::*;
    use own::*;
    assert_eq!(CoarseList::from([Change(1).0, Changed(2).0]).len(), 2);
}

/// The newer methods are on lists alone, so a wrapper's own methods of those names still win.
#[test]
fn a_wrapper_keeps_its_own_methods() {
    struct Playlist(CoarseList<u32>);
    impl std::ops::Deref for Playlist {
        type Target = CoarseList<u32>;

        fn deref(&self) -> &CoarseList<u32> {
            &self.0
        }
    }
    trait Tracked {
        fn changed(&self) -> bool;
    }
    impl Tracked for Playlist {
        fn changed(&self) -> bool {
            !self.is_empty()
        }
    }
    assert!(Playlist(CoarseList::from([1])).changed());

    let mut lists = vec![CoarseList::from([1, 2]), CoarseList::from([3])];
    lists.reverse();
    let cell = std::cell::RefCell::new(lists.swap_remove(1));
    assert_eq!(cell.replace_with(|_| CoarseList::new()).to_vec(), [1, 2]);
}
