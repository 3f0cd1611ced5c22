//! Short random histories of all operations, checked for linearizability by porcupine.

use std::sync::Barrier;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use porcupine_rs::{Model, Operation, check_operations};

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::checked_layout;
use crate::common::draw::{Draw, Mix, Scale};
use crate::common::ops::{Numbered, Op, Outcome, key};
use crate::common::threads::pool;

tests_on_both_backends!(
    histories_of_all_operations_are_linearizable,
    histories_of_small_edits_are_linearizable,
    histories_on_a_sorted_list_are_linearizable,
);

const HISTORIES: u64 = 1000;
const THREADS: usize = 3;
const OPS_PER_THREAD: usize = 6;

#[derive(Clone, Debug)]
struct VecModel;

impl Model for VecModel {
    type State = Vec<u32>;
    type Op = (Op, Outcome);
    type Metadata = ();

    fn init() -> Vec<u32> {
        Vec::new()
    }

    fn step(before: &Vec<u32>, (op, observed): &Self::Op) -> (bool, Vec<u32>) {
        let mut after = before.clone();
        (op.run_on_vec(&mut after, observed) == *observed, after)
    }
}

type Record = Operation<VecModel>;

fn record(call_time: i64, return_time: i64, op: Op, outcome: Outcome) -> Record {
    Operation {
        client_id: None,
        call_time,
        return_time,
        op: (op, outcome),
        metadata: None,
    }
}

/// Sleeps now and then inside the list's operations, which makes them overlap even on one core.
struct Drowsy(Box<u32>);

impl Drowsy {
    fn new(number: u32) -> Self {
        Drowsy(Box::new(number))
    }
}

impl Numbered for Drowsy {
    fn number(&self) -> u32 {
        *self.0
    }

    fn number_in_closure(&self) -> u32 {
        if fastrand::u8(..8) == 0 {
            thread::sleep(Duration::from_micros(1));
        }
        *self.0
    }
}

impl Clone for Drowsy {
    fn clone(&self) -> Self {
        Drowsy::new(self.number_in_closure())
    }
}

impl Ord for Drowsy {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        key(self.number_in_closure()).cmp(&key(other.number()))
    }
}

impl PartialOrd for Drowsy {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Drowsy {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Drowsy {}

fn random_history<B: Backend>(threads: &rayon::ThreadPool, mix: Mix, seed: u64) -> Vec<Record> {
    let (keys, batch, tags) = (8, 4, true);
    let scale = Scale { keys, batch, tags };
    let mut rng = fastrand::Rng::with_seed(seed);
    let list = B::shared([1, 2, 3, 8][rng.usize(..4)], []);
    let clock = AtomicI64::new(0);
    let run = |op: Op| {
        let called = clock.fetch_add(1, SeqCst);
        let outcome = op.run(&*list, &Drowsy::new);
        record(called, clock.fetch_add(1, SeqCst), op, outcome)
    };

    let len = rng.usize(..10);
    let mut history = vec![run(Op::Append(scale.numbers(len, rng.u32(..))))];
    if matches!(mix, Mix::Ordered) {
        history.push(run(Op::Sort));
    }
    let scripts: [[Op; OPS_PER_THREAD]; THREADS] = std::array::from_fn(|_| {
        std::array::from_fn(|_| Draw::random(&mut rng).op(mix, scale, len))
    });
    let start = Barrier::new(THREADS);
    let records = threads.broadcast(|thread| {
        start.wait();
        scripts[thread.index()].clone().map(run)
    });
    history.extend(records.into_iter().flatten());
    history.push(run(Op::ToVec));
    checked_layout(&*list);
    history
}

fn check_histories<B: Backend>(mix: Mix) {
    // New threads for each history would use up the system's thread ids, and LeakSanitizer
    // reports false leaks once ids repeat.
    let threads = pool(THREADS);
    let mut overlapping = 0;
    for seed in 0..HISTORIES {
        let history = random_history::<B>(&threads, mix, seed);
        assert!(check_operations(&history), "seed {seed}: {history:#?}");
        overlapping += u64::from(history.iter().any(|op| op.return_time > op.call_time + 1));
    }
    assert!(
        overlapping > HISTORIES / 10,
        "only {overlapping} overlapped"
    );
}

fn histories_of_all_operations_are_linearizable<B: Backend>() {
    check_histories::<B>(Mix::Everything);
}

fn histories_of_small_edits_are_linearizable<B: Backend>() {
    check_histories::<B>(Mix::Edits);
}

fn histories_on_a_sorted_list_are_linearizable<B: Backend>() {
    check_histories::<B>(Mix::Ordered);
}

#[test]
fn the_checker_rejects_a_stale_read_but_not_an_overlapping_one() {
    let push = record(0, 2, Op::Push(7), Outcome::Index(0));
    let empty_from = |called| record(called, 4, Op::Len, Outcome::Count(0));
    assert!(check_operations(&[push.clone(), empty_from(1)]));
    assert!(!check_operations(&[push, empty_from(3)]));
}

#[test]
fn the_checker_rejects_two_pushes_at_one_index() {
    let first = record(0, 2, Op::Push(7), Outcome::Index(0));
    let second_at = |index| record(1, 3, Op::Push(8), Outcome::Index(index));
    assert!(check_operations(&[first.clone(), second_at(1)]));
    assert!(!check_operations(&[first, second_at(0)]));
}

#[test]
fn the_checker_holds_add_to_the_index_that_it_returned() {
    let history_showing = |contents: [u32; 3]| {
        [
            record(0, 1, Op::Append(vec![1, 2]), Outcome::Landed(0..2)),
            record(2, 3, Op::Add(9), Outcome::Index(1)),
            record(4, 5, Op::ToVec, Outcome::Elements(contents.to_vec())),
        ]
    };
    assert!(check_operations(&history_showing([1, 9, 2])));
    assert!(!check_operations(&history_showing([1, 2, 9])));
}
