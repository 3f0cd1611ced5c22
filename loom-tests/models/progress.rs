//! Who waits for whom on an `EpochList`. loom reports a wait that cannot end as a deadlock.

use super::depth::preemptions;
use super::element::{Item, Watched};
use super::operation::Op::{self, *};
use super::start::{Backend, Start, Subject};
use crate::epoch::EpochList;
use crate::list::{ChunkList, ChunkListExt};
use crate::sync::explore;
use crate::sync::life::Life;
use std::sync::{Arc, Mutex};

type Stalled = fn(&dyn ChunkList<Watched>, &(dyn Fn() + Sync));

fn warm_list() -> Subject<Watched> {
    let start = Start::new(2, &[5, 1, 4, 2, 3], &[]).warm(&[0, 2]);
    start.build(Backend::Epoch)
}

/// Stalls a call on `stalled`, by joining from inside its closure a thread that runs `ops` on `other`.
fn stall(stalled: &Subject<Watched>, call: Stalled, other: &Subject<Watched>, ops: Vec<Op>) {
    let waiting = Mutex::new(Some((other.clone(), ops)));
    call(&*stalled.list, &|| {
        let first_call = waiting.lock().unwrap().take();
        if let Some((other, ops)) = first_call {
            let run = move || ops.iter().for_each(|op| _ = op.on_list(&other));
            crate::sync::thread::spawn(run).join().unwrap();
        }
    });
    assert!(waiting.lock().unwrap().is_none(), "the call never stalled");
}

fn finishes_during(call: Stalled, ops: &[Op]) {
    println!("{ops:?}");
    let ops = ops.to_vec();
    explore(2, move || {
        let subject = warm_list();
        stall(&subject, call, &subject, ops.clone());
    });
}

const READS: [Op; 6] = [Get(0), With(0), Last, Len, IndexOf(3), Snapshot];

const UPDATE: Stalled = |list, stall| {
    list.update(0, |old| {
        stall();
        old.clone()
    });
};

#[test]
fn reads_and_other_chunks_pass_a_stalled_update() {
    let writes = [Set(2, 9), Insert(3, 9), Push(9), Pop, Update(3, 9), Sort];
    for op in READS.into_iter().chain(writes) {
        finishes_during(UPDATE, &[op]);
    }
}

#[test]
fn reads_pass_a_stalled_sort() {
    let sort: Stalled = |list, stall| {
        list.sort_by(|a, b| {
            stall();
            a.cmp(b)
        });
    };
    finishes_during(sort, &READS);
}

#[test]
fn writers_pass_a_stalled_reader() {
    let read: Stalled = |list, stall| {
        list.with(0, |first| {
            stall();
            assert_eq!(first.value(), 5);
        });
    };
    finishes_during(read, &[Set(0, 9), PopFront, Pop, Sort, Clear, Reclaim]);
}

#[test]
fn a_stalled_update_does_not_stop_a_list_that_shares_its_table() {
    explore(2, || {
        let first = warm_list();
        let second = Subject {
            list: Arc::new(EpochList::from(first.list.snapshot())),
            original: None,
        };
        stall(&first, UPDATE, &second, vec![Set(0, 9)]);
    });
}

#[test]
fn updates_of_one_chunk_take_turns() {
    explore(preemptions(2), || {
        let start = Start::new(2, &[1, 2], &[]).warm(&[0]);
        let subject = start.build::<Watched>(Backend::Epoch);
        // Written by both closures, which is a race unless the chunk's lock orders them.
        let turn = Life::begin();
        let update = move |subject: &Subject<Watched>, index| {
            subject.list.update(index, |old| {
                turn.write();
                Watched::new(old.value() + 10)
            });
        };
        let other = subject.spawn(move |subject| update(subject, 1));
        update(&subject, 0);
        other.join().unwrap();
        turn.end();
        assert_eq!(Snapshot.on_list(&subject), [11, 12]);
    });
}
