//! Overwrites, transactions and restores at full speed, each against one invariant.

use chunk_list::prelude::*;

use crate::common::backend::{Backend, Coarse, Epoch, tests_on_both_backends};
use crate::common::draw::{Draw, Mix, Scale};
use crate::common::numbers;
use crate::common::probe::Tracker;
use crate::races::{on_three_threads, race};

tests_on_both_backends!(
    a_search_finds_a_value_that_overwrites_move_backwards,
    overwrites_survive_the_copies_of_their_page,
    no_reader_sees_part_of_a_transaction_or_an_undone_one,
    transactions_and_overwrites_lose_none_of_each_others_edits,
    a_moved_element_is_never_missing,
    a_reader_sees_one_restored_state_or_the_other,
    lists_that_share_storage_are_edited_at_once,
);

/// The value is written to its next place before it leaves the last, so it is always there.
fn a_search_finds_a_value_that_overwrites_move_backwards<B: Backend>() {
    const LEN: usize = 40;
    for indexed in [false, true] {
        let list = B::shared(16, (0..LEN).map(|index| u64::from(index == LEN - 1)));
        list.set_indexed(indexed);
        let place = |round: usize| LEN - 1 - round * 7 % LEN;
        let step_back = |round| {
            assert_eq!(list.set(place(round + 1), 1), Ok(0));
            assert_eq!(list.set(place(round), 0), Ok(1));
        };
        race(step_back, || {
            assert!(list.contains(&1));
            assert!((1..=2).contains(&list.iter().sum::<u64>()));
        });
    }
}

fn overwrites_survive_the_copies_of_their_page<B: Backend>() {
    let list = B::shared(100, [0_u64; 8]);
    on_three_threads(|id| {
        for round in 0..4000 {
            match (id, round % 4) {
                (0 | 1, _) => assert_eq!(list.set(id, round + 1), Ok(round)),
                (_, 0) => list.insert(4, 9).unwrap(),
                (_, 1) => assert_eq!(list.remove_at(4), Some(9)),
                (_, 2) => list.for_each_mut(|_| {}),
                _ => list.reclaim(),
            }
        }
    });
    assert_eq!(list.to_vec(), [4000, 4000, 0, 0, 0, 0, 0, 0]);
}

fn no_reader_sees_part_of_a_transaction_or_an_undone_one<B: Backend>() {
    const UNDONE: u64 = 1000;
    let list = B::shared(3, 0..8_u64);
    let rotate_or_give_up = |round: usize| {
        let ended = list.try_transaction(|edit| {
            let first = edit.remove_at(0).unwrap();
            if round.is_multiple_of(2) {
                return Ok(edit.push(first));
            }
            edit.set(6, UNDONE).unwrap();
            Err(edit.push(UNDONE))
        });
        assert_eq!(
            ended,
            if round.is_multiple_of(2) {
                Ok(7)
            } else {
                Err(7)
            }
        );
    };
    race(rotate_or_give_up, || {
        assert_eq!(list.len(), 8);
        assert!(
            [list.get(6), list.last()]
                .iter()
                .all(|n| n.unwrap() < UNDONE)
        );
        assert_eq!(list.iter().sum::<u64>(), 28);
    });
}

fn transactions_and_overwrites_lose_none_of_each_others_edits<B: Backend>() {
    let list = B::shared(2, [0_u64; 4]);
    on_three_threads(|id| {
        for round in 0..3000 {
            let index = round % 4;
            if id == 0 {
                list.update(index, |n| n + 1);
                continue;
            }
            // Undoing must not bring back a value from before another thread's update.
            let _ = list.try_transaction(|edit| {
                let next = edit.get(index).unwrap() + 1;
                edit.set(index, next).unwrap();
                if id == 1 { Ok(()) } else { Err(()) }
            });
        }
    });
    assert_eq!(list.to_vec(), [1500; 4]);
}

fn a_moved_element_is_never_missing<B: Backend>() {
    let list = B::shared(3, 0..10_u64);
    race(
        |round| list.move_index(round % 10, round * 3 % 7).unwrap(),
        || assert!(list.len() == 10 && list.contains(&4)),
    );
}

fn a_reader_sees_one_restored_state_or_the_other<B: Backend>() {
    let states = [
        Coarse::filled(4, [1_u64; 10]).snapshot(),
        Epoch::filled(4, [2; 13]).snapshot(),
    ];
    let list = B::shared(4, [1; 10]);
    race(
        |round| list.restore(&states[round % 2]),
        || assert!(states.contains(&list.snapshot())),
    );
}

fn lists_that_share_storage_are_edited_at_once<B: Backend>() {
    let (keys, batch, tags) = (64, 6, true);
    let tracker = Tracker::new();
    for seed in 0..40 {
        let original = B::shared([4, 1000][seed % 2], []);
        (0..30).for_each(|n| _ = original.push(tracker.probe(n)));
        let start = original.snapshot();
        let (coarse, epoch) = (
            Coarse::of_snapshot(start.clone()),
            Epoch::of_snapshot(start.clone()),
        );
        let lists: [&dyn ChunkList<_>; 3] = [&*original, &coarse, &epoch];
        on_three_threads(|id| {
            let mut rng = fastrand::Rng::with_seed((3 * seed + id) as u64);
            for mix in Mix::ALL {
                let mut vec = Vec::from_iter(0..30);
                for _ in 0..15 {
                    let op = Draw::random(&mut rng).op(mix, Scale { keys, batch, tags }, vec.len());
                    op.run_on_both(lists[id], &|n| tracker.probe(n), &mut vec);
                }
                assert_eq!(numbers(lists[id]), vec);
                lists[id].restore(&start);
            }
        });
    }
    tracker.assert_all_dropped_once();
}
