//! Short random histories of all operations, checked for linearizability.

use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use chunk_list::prelude::*;
use rayon::ThreadPool;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::checked_layout;
use crate::common::depth::rounds;
use crate::common::draw::{Draw, Mix, Scale};
use crate::common::linearize::{Call, is_linearizable};
use crate::common::ops::{Numbered, Op, Outcome};
use crate::common::threads::pool;
use crate::sleeping_elements::{Drowsy, PADDING_KEYS, doze};

tests_on_both_backends!(
    histories_of_all_operations_are_linearizable,
    histories_of_small_edits_are_linearizable,
    histories_on_a_sorted_list_are_linearizable,
    histories_of_overwrites_are_linearizable,
    histories_on_an_indexed_list_are_linearizable,
);

const THREADS: usize = 3;

type Record = Call<Op, Outcome>;

fn record(called: usize, returned: usize, op: Op, answer: Outcome) -> Record {
    let during = called..returned;
    Record { op, answer, during }
}

/// Whether a `Vec`, and a flag for the index, could have given these threads their answers.
fn is_legal(threads: &[Vec<Record>]) -> bool {
    let agrees = |(vec, indexed): &mut (Vec<u32>, bool), Record { op, answer, .. }: &Record| {
        if let Op::SetIndexed(on) = *op {
            *indexed = on;
        }
        *answer
            == match op {
                Op::IsIndexed => Outcome::Flag(*indexed),
                _ => op.run_on_vec(vec, answer),
            }
    };
    is_linearizable((Vec::new(), false), threads, usize::MAX, agrees) == Some(true)
}

/// A family of histories.
#[derive(Clone, Copy)]
struct Plan {
    mix: Mix,
    indexed: bool,
    /// Elements that make the list span several pages, which a search can then skip.
    padding: u32,
    ops_per_thread: usize,
    histories: usize,
}

impl Plan {
    fn short(mix: Mix) -> Self {
        Plan {
            mix,
            indexed: false,
            padding: 0,
            ops_per_thread: 6,
            histories: 300,
        }
    }

    /// Long enough for overwrites to use up a page's spare room.
    fn long(mix: Mix) -> Self {
        Plan {
            ops_per_thread: 24,
            histories: 120,
            ..Plan::short(mix)
        }
    }

    fn check<B: Backend>(self) {
        // New threads for each history would use up the system's thread ids, and LeakSanitizer
        // reports false leaks once ids repeat.
        let threads = pool(THREADS);
        let scale = |keys, tags| Scale {
            keys,
            batch: 4,
            tags,
        };
        self.check_with::<B, _>(&threads, scale(8, true), Drowsy::new);
        self.check_with::<B, u64>(&threads, scale(32, false), |n| (doze(), n.into()).1);
    }

    fn check_with<B: Backend, T: Numbered>(
        self,
        threads: &ThreadPool,
        scale: Scale,
        make: fn(u32) -> T,
    ) {
        let chunk_sizes: &[usize] = if self.padding == 0 {
            &[1, 2, 3, 8, 1000]
        } else {
            &[64, 1000]
        };
        let (histories, mut overlapping) = (rounds(self.histories), 0);
        for seed in 0..histories {
            let list = B::shared(chunk_sizes[seed % chunk_sizes.len()], []);
            let history = self.history(&*list, threads, scale, make, seed as u64);
            assert!(is_legal(&history), "seed {seed}: {history:#?}");
            overlapping += usize::from(history.iter().flatten().any(|call| call.during.len() > 1));
        }
        assert!(
            overlapping > histories / 10,
            "only {overlapping} overlapped"
        );
    }

    fn history<T: Numbered>(
        self,
        list: &dyn ChunkList<T>,
        threads: &ThreadPool,
        scale: Scale,
        make: fn(u32) -> T,
        seed: u64,
    ) -> Vec<Vec<Record>> {
        let mut rng = fastrand::Rng::with_seed(seed);
        let clock = AtomicUsize::new(0);
        let timed = |act: &dyn Fn() -> (Op, Outcome)| {
            let called = clock.fetch_add(1, SeqCst);
            let (op, outcome) = act();
            record(called, clock.fetch_add(1, SeqCst), op, outcome)
        };
        let run = |op: &Op| timed(&|| (op.clone(), op.run(list, &make)));

        let mut start = scale.numbers(rng.usize(..10), rng.u32(..));
        start.extend((0..self.padding).map(|n| PADDING_KEYS + n));
        rng.shuffle(&mut start);
        let len = start.len();
        let mut history = vec![run(&Op::SetIndexed(self.indexed)), run(&Op::Append(start))];
        if matches!(self.mix, Mix::Ordered) {
            history.push(run(&Op::Sort));
        }
        // Only some histories keep one, since a snapshot changes how a list is written.
        let own = rng.bool().then(|| list.snapshot());
        let run_or_rewind = |op: &Op| match (op, &own) {
            (Op::Restore(_), Some(own)) => timed(&|| (Op::restore_kept(list, own), Outcome::Done)),
            _ => run(op),
        };

        let scripts: [Vec<Op>; THREADS] = std::array::from_fn(|_| {
            let draw = |_| Draw::random(&mut rng).op(self.mix, scale, len);
            (0..self.ops_per_thread).map(draw).collect()
        });
        let all_ready = Barrier::new(THREADS);
        let mut records = threads.broadcast(|thread| {
            fastrand::seed(seed * THREADS as u64 + thread.index() as u64);
            all_ready.wait();
            Vec::from_iter(scripts[thread.index()].iter().map(run_or_rewind))
        });
        history.push(run(&Op::ToVec));
        checked_layout(list);
        records.push(history);
        records
    }
}

fn histories_of_all_operations_are_linearizable<B: Backend>() {
    Plan::short(Mix::Everything).check::<B>();
}

fn histories_of_small_edits_are_linearizable<B: Backend>() {
    Plan::short(Mix::Edits).check::<B>();
}

fn histories_on_a_sorted_list_are_linearizable<B: Backend>() {
    Plan::short(Mix::Ordered).check::<B>();
}

fn histories_of_overwrites_are_linearizable<B: Backend>() {
    Plan::long(Mix::Overwrites).check::<B>();
}

fn histories_on_an_indexed_list_are_linearizable<B: Backend>() {
    for mix in [Mix::Everything, Mix::Overwrites] {
        for padding in [0, 150] {
            Plan {
                indexed: true,
                padding,
                histories: 30,
                ..Plan::long(mix)
            }
            .check::<B>();
        }
    }
}

#[test]
fn the_checker_rejects_a_stale_read_but_not_an_overlapping_one() {
    let push = record(0, 2, Op::Push(7), Outcome::Index(0));
    let empty_from = |called| record(called, 4, Op::Len, Outcome::Count(0));
    assert!(is_legal(&[vec![push.clone()], vec![empty_from(1)]]));
    assert!(!is_legal(&[vec![push], vec![empty_from(3)]]));
}

#[test]
fn the_checker_rejects_two_pushes_at_one_index() {
    let first = record(0, 2, Op::Push(7), Outcome::Index(0));
    let second_at = |index| record(1, 3, Op::Push(8), Outcome::Index(index));
    assert!(is_legal(&[vec![first.clone()], vec![second_at(1)]]));
    assert!(!is_legal(&[vec![first], vec![second_at(0)]]));
}

#[test]
fn the_checker_holds_add_to_the_index_that_it_returned() {
    let history_showing = |contents: [u32; 3]| {
        vec![
            record(0, 1, Op::Append(vec![1, 2]), Outcome::Landed(0..2)),
            record(2, 3, Op::Add(9), Outcome::Index(1)),
            record(4, 5, Op::ToVec, Outcome::Elements(contents.to_vec())),
        ]
    };
    assert!(is_legal(&[history_showing([1, 9, 2])]));
    assert!(!is_legal(&[history_showing([1, 2, 9])]));
}
