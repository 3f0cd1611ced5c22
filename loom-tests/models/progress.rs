//! Who waits for whom on an `EpochList`. loom reports a wait that cannot end as a deadlock.

use super::element::{Item, Watched};
use super::operation::Op::{self, *};
use super::scenario::{Backend, Start};
use crate::list::{ChunkList, ChunkListExt};
use crate::sync::explore;
use crate::sync::life::Life;
use loom::thread;

/// Stalls a write, by joining from inside its closure a thread that runs `op`.
fn finishes_during(op: Op, write: fn(&dyn ChunkList<Watched>, &(dyn Fn() + Sync))) {
    println!("{op:?}");
    explore(2, move || {
        let list = Start::new(2, &[5, 1, 4, 2, 3], &[]).build::<Watched>(Backend::Epoch);
        let waiting = std::sync::Mutex::new(Some(list.clone()));
        write(&*list, &|| {
            let first_call = waiting.lock().unwrap().take();
            if let Some(list) = first_call {
                thread::spawn(move || op.on_list(&*list)).join().unwrap();
            }
        });
        assert!(waiting.lock().unwrap().is_none(), "the write never stalled");
    });
}

const READS: [Op; 5] = [Get(0), With(0), Len, IndexOf(3), Snapshot];

#[test]
fn reads_and_other_chunks_pass_a_stalled_update() {
    for op in READS.into_iter().chain([
        Set(2, 9),
        Insert(3, 9),
        Push(9),
        RemoveAt(4),
        Update(3, 9),
        Sort,
    ]) {
        finishes_during(op, |list, stall| {
            list.update(0, |old| {
                stall();
                old.clone()
            });
        });
    }
}

#[test]
fn reads_pass_a_stalled_sort() {
    for op in READS {
        finishes_during(op, |list, stall| {
            list.sort_by(|a, b| {
                stall();
                a.cmp(b)
            });
        });
    }
}

#[test]
fn updates_of_one_chunk_take_turns() {
    explore(3, || {
        let list = Start::new(2, &[1, 2], &[]).build::<Watched>(Backend::Epoch);
        // Written by both closures, which is a race unless the chunk's lock orders them.
        let turn = Life::begin();
        let update = move |list: &dyn ChunkList<Watched>, index| {
            list.update(index, |old| {
                turn.write();
                Watched::new(old.value() + 10)
            });
        };
        let shared = list.clone();
        let other = thread::spawn(move || update(&*shared, 1));
        update(&*list, 0);
        other.join().unwrap();
        turn.end();
        assert_eq!(Snapshot.on_list(&*list), [11, 12]);
    });
}
