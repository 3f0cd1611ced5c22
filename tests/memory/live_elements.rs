//! How many removed elements stay alive, which is what counts when each owns a large buffer.

use std::cell::Cell;
use std::cmp::Ordering;
use std::sync::Arc;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::threads::Stall;
use crate::heap::Meter;

tests_on_both_backends!(
    few_are_alive_after_any_kind_of_write,
    few_are_alive_while_a_list_shrinks,
    a_stalled_reader_of_another_list_keeps_none_alive,
    a_thread_pinned_for_another_purpose_keeps_none_alive,
    a_stalled_reader_keeps_at_most_one_copy_of_the_list_alive,
);

thread_local!(static STALLS: Cell<bool> = const { Cell::new(false) });

/// Holds up a thread that has set `STALLS` when it clones or compares one.
struct Handle(Arc<Stall>);

impl Handle {
    fn stall_if_asked(&self) {
        if STALLS.get() {
            self.0.here();
        }
    }
}

impl Clone for Handle {
    fn clone(&self) -> Self {
        self.stall_if_asked();
        Handle(Arc::clone(&self.0))
    }
}

impl Ord for Handle {
    fn cmp(&self, _: &Self) -> Ordering {
        self.stall_if_asked();
        Ordering::Equal
    }
}

impl PartialOrd for Handle {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Handle {}

type List = dyn ChunkList<Handle>;

/// Keeps the length. Takes an index that is in range, and a new element.
type Write = fn(&List, usize, Handle);

const SET: Write = |list, index, new| _ = list.set(index, new);
const SMALL_WRITES: [Write; 7] = [
    SET,
    |list, index, _| _ = list.update(index, Handle::clone),
    |list, index, new| _ = (list.insert(index, new), list.remove_at(index / 2)),
    |list, _, new| _ = (list.push(new), list.pop()),
    |list, _, new| _ = (list.push(new), list.pop_front()),
    |list, index, new| _ = list.transaction(|edit| (edit.remove_at(index), edit.push(new))),
    |list, _, new| _ = list.try_transaction(|edit| Err::<(), _>(edit.push(new))),
];
const REWRITES: [Write; 3] = [
    |list, _, _| list.sort_by_key(|_| ()),
    |list, _, _| list.for_each_mut(|_| {}),
    |list, _, new| _ = list.splice(0..list.len(), vec![new; list.len()]),
];

const STALLING_READS: [fn(&List, &Handle); 3] = [
    |list, _| _ = list.with(0, Handle::stall_if_asked),
    |list, _| _ = list.get(0),
    |list, sought| _ = list.binary_search(sought),
];

struct Watched {
    list: Arc<List>,
    /// Shares its count with every element.
    original: Handle,
}

impl Watched {
    fn new<B: Backend>(chunk_size: usize, len: usize) -> Self {
        let original = Handle(Arc::default());
        let list = B::shared(chunk_size, vec![original.clone(); len]);
        Watched { list, original }
    }

    #[track_caller]
    fn assert_few_alive(&self, held_by_a_reader: usize) {
        let (alive, len) = (Arc::strong_count(&self.original.0) - 1, self.list.len());
        assert!(
            alive <= 3 * len + 16 + held_by_a_reader,
            "{alive} are alive for {len}"
        );
    }

    #[track_caller]
    fn repeat(&self, times: usize, write: Write, held_by_a_reader: usize) {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..times {
            write(
                &*self.list,
                rng.usize(..self.list.len()),
                self.original.clone(),
            );
            self.assert_few_alive(held_by_a_reader);
        }
    }

    fn with_a_reader_stalled_in(&self, read: fn(&List, &Handle), meanwhile: impl FnOnce()) {
        let stalling = || {
            STALLS.set(true);
            read(&*self.list, &self.original);
        };
        assert!(self.original.0.run(stalling, meanwhile));
    }
}

fn few_are_alive_after_any_kind_of_write<B: Backend>() {
    let _turn = Meter::start();
    for (chunk_size, len) in [
        (1000, 1),
        (1000, 3),
        (1, 10),
        (7, 50),
        (1000, 50),
        (1000, 1100),
    ] {
        for write in SMALL_WRITES {
            Watched::new::<B>(chunk_size, len).repeat(300 + 2 * len, write, 0);
        }
        for write in REWRITES {
            Watched::new::<B>(chunk_size, len).repeat(10, write, 0);
        }
    }
}

fn few_are_alive_while_a_list_shrinks<B: Backend>() {
    let _turn = Meter::start();
    let removals: [fn(&List); 7] = [
        |list| _ = list.pop(),
        |list| _ = list.pop_front(),
        |list| _ = list.remove_at(list.len() * 7919 % 1009 % list.len()),
        |list| list.truncate(list.len() / 5),
        |list| _ = list.retain(|_| false),
        |list| list.restore(&Snapshot::default()),
        |list| list.clear(),
    ];
    for remove in removals {
        let watched = Watched::new::<B>(1000, 1500);
        while !watched.list.is_empty() {
            remove(&*watched.list);
            watched.assert_few_alive(0);
        }
    }
}

fn a_stalled_reader_of_another_list_keeps_none_alive<B: Backend>() {
    let _turn = Meter::start();
    for read in STALLING_READS {
        let write = || Watched::new::<B>(1000, 1).repeat(300, SET, 0);
        Watched::new::<B>(1000, 5).with_a_reader_stalled_in(read, write);
    }
}

fn a_thread_pinned_for_another_purpose_keeps_none_alive<B: Backend>() {
    let (_turn, stall) = (Meter::start(), Stall::default());
    let stay_pinned = || {
        let _pinned = crossbeam_epoch::pin();
        stall.here();
    };
    assert!(stall.run(stay_pinned, || {
        Watched::new::<B>(1000, 1).repeat(300, SET, 0)
    }));
}

fn a_stalled_reader_keeps_at_most_one_copy_of_the_list_alive<B: Backend>() {
    const LEN: usize = 500;
    // Under a read lock, only `with` lets a writer in.
    let reads = if B::LOCK_FREE_READS {
        &STALLING_READS[..]
    } else {
        &STALLING_READS[..1]
    };
    for &read in reads {
        let (meter, watched) = (Meter::start(), Watched::new::<B>(100, LEN));
        watched.with_a_reader_stalled_in(read, || {
            watched.repeat(20_000, SET, LEN);
            SMALL_WRITES
                .into_iter()
                .for_each(|write| watched.repeat(2000, write, LEN));
            REWRITES
                .into_iter()
                .for_each(|write| watched.repeat(50, write, LEN));
        });
        meter.assert_peak_below(256 << 10);
    }
}
