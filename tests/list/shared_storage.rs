//! `restore` and `From<Snapshot>`, after which lists share storage and must not show it.

use std::sync::Arc;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, Coarse, Epoch, tests_on_both_backends};
use crate::common::draw::{Draw, Mix, Scale};
use crate::common::layout::assert_follows;
use crate::common::ops::Numbered;
use crate::common::probe::{Call, Probe, Tracker};
use crate::common::{checked_layout, numbers, shuffled};

tests_on_both_backends!(
    sharing_clones_nothing_at_the_same_chunk_size,
    restore_keeps_the_lists_sizing_and_from_takes_the_snapshots,
    both_take_the_snapshots_sorted_state,
    every_earlier_state_can_be_restored_in_any_order,
    lists_that_share_a_last_page_push_apart,
    lists_that_share_storage_are_edited_independently,
    a_panic_in_restore_leaves_the_old_or_the_new_elements,
);

type List = Arc<dyn ChunkList<Probe>>;

/// A list of each backend that holds `0..len`, with the traces of edits in its storage.
fn edited_sources(chunk_size: usize, len: u32, tracker: &Arc<Tracker>) -> [List; 2] {
    [
        Coarse::shared(chunk_size, []),
        Epoch::shared(chunk_size, []),
    ]
    .map(|list: List| {
        list.append(tracker.probes(0..len - 1));
        for n in (0..len - 1).step_by(37) {
            assert!(list.insert(n as usize, tracker.probe(n)).is_ok());
            list.remove_at(n as usize + 1);
        }
        list.push(tracker.probe(len - 1));
        list
    })
}

fn sharing_clones_nothing_at_the_same_chunk_size<B: Backend>() {
    for chunk_size in [1, 7, 64, 1000, usize::MAX] {
        let tracker = Tracker::new();
        for (which, source) in edited_sources(chunk_size, 2500, &tracker)
            .iter()
            .enumerate()
        {
            let (snapshot, other) = (
                source.snapshot(),
                B::filled(chunk_size, tracker.probes(0..9)),
            );
            source.pop();
            let clones = tracker.clones_during(|| {
                source.restore(&snapshot);
                other.restore(&snapshot);
                let own = B::of_snapshot(snapshot);
                for list in [&**source, &other, &own] {
                    assert!(numbers(list).into_iter().eq(0..2500));
                }
            });
            assert_eq!(clones, 0, "from source {which} at size {chunk_size}");
        }
        tracker.assert_all_dropped_once();
    }
}

fn restore_keeps_the_lists_sizing_and_from_takes_the_snapshots<B: Backend>() {
    let rules = [
        Sizing::Fixed(3),
        Sizing::Fixed(1000),
        Sizing::Sqrt,
        Sizing::Percent(10),
    ];
    let assert_obeys = |list: &dyn ChunkList<u32>, rule| {
        assert!(list.iter().eq(0..400));
        for _ in 0..2 {
            assert_follows(rule, list.len(), list.chunk_size());
            checked_layout(list);
            list.append(vec![0; 4000]);
        }
    };
    for theirs in rules {
        let source = EpochList::with_sizing(theirs);
        source.append((0..400).collect());
        assert_obeys(&B::of_snapshot(source.snapshot()), theirs);
        for ours in rules {
            let list = B::with_sizing(ours);
            list.push(9);
            list.restore(&source.snapshot());
            assert_obeys(&list, ours);
        }
    }
}

fn both_take_the_snapshots_sorted_state<B: Backend>() {
    for chunk_size in [4, 5] {
        let source = CoarseList::with_chunk_size(chunk_size);
        source.append(shuffled(20));
        let unsorted = source.snapshot();
        source.sort();
        let list = B::shared(4, []);
        for (snapshot, sorted) in [(source.snapshot(), true), (unsorted, false)] {
            list.restore(&snapshot);
            assert_eq!(list.is_known_sorted(), sorted);
            assert!((0..20).all(|index| list.index_of(&snapshot[index]) == Some(index)));
            assert_eq!(B::of_snapshot(snapshot).is_known_sorted(), sorted);
        }
    }
}

/// A push after going back must not take a slot that a later snapshot shows.
fn every_earlier_state_can_be_restored_in_any_order<B: Backend>() {
    let (keys, batch, tags) = (64, 10, true);
    let mut rng = fastrand::Rng::with_seed(1);
    for (mix, chunk_size) in [(Mix::Edits, 3), (Mix::Edits, 1000), (Mix::Overwrites, 1000)] {
        let tracker = Tracker::new();
        let list = B::shared(chunk_size, tracker.probes(0..80));
        let mut states = vec![(list.snapshot(), numbers(&*list))];
        for _ in 0..150 {
            let (snapshot, mut vec) = states[rng.usize(..states.len())].clone();
            list.restore(&snapshot);
            for _ in 0..rng.usize(..6) {
                let op = Draw::random(&mut rng).op(mix, Scale { keys, batch, tags }, vec.len());
                op.run_on_both(&*list, &|n| tracker.probe(n), &mut vec);
            }
            states.push((list.snapshot(), vec));
        }
        drop(list);
        for (snapshot, then) in states {
            assert_eq!(Vec::from_iter(snapshot.iter().map(Probe::number)), then);
        }
        tracker.assert_all_dropped_once();
    }
}

fn lists_that_share_a_last_page_push_apart<B: Backend>() {
    let original = B::with_chunk_size(100);
    (0..5_u32).for_each(|n| _ = original.push(n));
    let snapshot = original.snapshot();
    let restored = B::with_chunk_size(100);
    restored.restore(&snapshot);
    let coarse = Coarse::of_snapshot(snapshot.clone());
    let epoch = Epoch::of_snapshot(snapshot);
    let lists: [&dyn ChunkList<u32>; 4] = [&restored, &original, &coarse, &epoch];
    for (list, own) in lists.into_iter().zip(10..) {
        assert_eq!((list.push(own), list.set(0, own)), (5, Ok(0)));
    }
    for (list, own) in lists.into_iter().zip(10..) {
        assert_eq!(list.to_vec(), [own, 1, 2, 3, 4, own]);
    }
}

fn lists_that_share_storage_are_edited_independently<B: Backend>() {
    let (keys, batch, tags) = (64, 10, true);
    let mut rng = fastrand::Rng::with_seed(1);
    for (mix, chunk_size) in Mix::ALL.into_iter().flat_map(|mix| [(mix, 5), (mix, 1000)]) {
        let tracker = Tracker::new();
        let [coarse, epoch] = edited_sources(chunk_size, 100, &tracker);
        let mut lists = [coarse, epoch, B::shared(chunk_size, [])];
        let mut vecs = lists.each_ref().map(|list| numbers(&**list));
        for _ in 0..400 {
            let (ours, theirs) = (rng.usize(..3), rng.usize(..3));
            match rng.u8(..16) {
                0 => lists[ours].restore(&lists[theirs].snapshot()),
                1 => lists[ours] = Arc::new(B::of_snapshot(lists[theirs].snapshot())),
                _ => {
                    let (scale, vec) = (Scale { keys, batch, tags }, &mut vecs[ours]);
                    let op = Draw::random(&mut rng).op(mix, scale, vec.len());
                    op.run_on_both(&*lists[ours], &|n| tracker.probe(n), vec);
                    assert_eq!(
                        lists.each_ref().map(|list| numbers(&**list)),
                        vecs,
                        "{op:?}"
                    );
                    continue;
                }
            }
            vecs[ours] = vecs[theirs].clone();
        }
        drop(lists);
        tracker.assert_all_dropped_once();
    }
}

/// Another chunk size makes it clone, and an index makes it hash.
fn a_panic_in_restore_leaves_the_old_or_the_new_elements<B: Backend>() {
    for nth in (0..).step_by(7) {
        let tracker = Tracker::new();
        let list = B::shared(1000, tracker.probes(0..100));
        let own = list.snapshot();
        list.splice(10..90, Vec::new()).ok().unwrap();
        list.set_chunk_size(30);
        list.set_indexed(true);
        let before = numbers(&*list);
        let ended = tracker.with_panic_at(nth, |call| call != Call::Drop, || list.restore(&own));
        let now = numbers(&*list);
        assert!(now.iter().copied().eq(0..100) || (ended.is_none() && now == before));
        assert!(now.iter().all(|&n| list.contains(&tracker.probe(n))));
        assert!(own.iter().map(Probe::number).eq(0..100));
        drop((list, own));
        tracker.assert_all_dropped_once();
        if ended.is_some() {
            break;
        }
    }
}
