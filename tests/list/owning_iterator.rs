//! `Cloned`, the iterator that owns its snapshot.

use chunk_list::Cloned;
use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::ops::Numbered;
use crate::common::probe::Tracker;
use crate::snapshot::{assert_moves_alike, cases};

tests_on_both_backends!(
    it_moves_as_a_vecs_iterator_does,
    it_shows_one_instant_and_outlives_the_list,
    it_clones_only_what_it_yields,
    a_loop_over_a_list_may_edit_the_list,
);

fn it_moves_as_a_vecs_iterator_does<B: Backend>() {
    for (snapshot, vec) in cases::<B>() {
        for steps in 0..40 {
            assert_moves_alike(snapshot.clone().into_cloned(), vec.iter().copied(), steps);
        }
    }
}

fn it_shows_one_instant_and_outlives_the_list<B: Backend>() {
    let list = B::shared(3, 0..10_u32);
    let mut rest: Cloned<u32> = list.iter();
    assert_eq!(rest.next(), Some(0));
    list.set(1, 99).unwrap();
    list.push(10);
    drop(list);
    let elsewhere = std::thread::spawn(move || rest.eq(1..10));
    assert!(elsewhere.join().unwrap());
}

fn it_clones_only_what_it_yields<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(100, tracker.probes(0..3000));
    let clones = tracker.clones_during(|| {
        let mut all = list.iter();
        assert_eq!(all.nth(1500).unwrap().number(), 1500);
        assert_eq!(all.nth_back(1000).unwrap().number(), 1999);
        assert_eq!(all.next().unwrap().number(), 1501);
        drop(list);
    });
    assert_eq!(clones, 3);
    tracker.assert_all_dropped_once();
}

fn a_loop_over_a_list_may_edit_the_list<B: Backend>()
where
    for<'a> &'a B::List<u32>: IntoIterator<Item = u32, IntoIter = Cloned<u32>>,
{
    let list = B::filled(2, [1, 2, 3_u32]);
    for n in &list {
        list.push_front(n);
    }
    assert_eq!(list.to_vec(), [3, 2, 1, 1, 2, 3]);
}
