//! Long random histories under seeded random schedules, for `loom-tests/random-schedules`.

mod draw;
#[path = "../models/element.rs"]
mod element;
#[path = "../../tests/common/linearize.rs"]
mod linearize;
#[path = "../models/operation.rs"]
mod operation;
#[path = "../models/start.rs"]
mod start;

use crate::sync::checker::sample;
use crate::sync::thread;
use element::{Item, Watched};
use linearize::is_linearizable;
use operation::{Answer, Op};
use start::{Backend, Subject};
use std::cell::Cell;

const THREADS: usize = 4;
const CALLS: usize = 20;
/// Edits that overlap, and that no read tells apart for a while, multiply the states.
const MOST_STATES: usize = 3_000;

type Call = linearize::Call<Op, Answer>;

std::thread_local! {
    /// One clock for all of a history's threads, which share a real one.
    static CLOCK: Cell<usize> = const { Cell::new(0) };
    static UNDECIDED: Cell<usize> = const { Cell::new(0) };
}

fn call<T: Item>(op: Op, subject: &Subject<T>) -> Call {
    let tick = || CLOCK.replace(CLOCK.get() + 1);
    let (began, answer) = (tick(), op.on_list(subject));
    let during = began..tick();
    Call { op, answer, during }
}

fn check_one<T: Item>(backend: Backend) {
    let (start, threads) = draw::history(THREADS, CALLS);
    let subject = start.build::<T>(backend);
    let spawn = |ops: Vec<Op>| {
        let subject = subject.clone();
        thread::spawn(move || ops.iter().map(|&op| call(op, &subject)).collect())
    };
    let running: Vec<_> = threads.into_iter().map(spawn).collect();
    let mut calls: Vec<Vec<Call>> = running.into_iter().map(|one| one.join().unwrap()).collect();
    calls[0].push(call(Op::Snapshot, &subject));
    let agrees = |contents: &mut Vec<u32>, call: &Call| {
        call.op.on_vec(contents, &start.values, 0) == call.answer
    };
    match is_linearizable(start.contents(), &calls, MOST_STATES, agrees) {
        Some(is_so) => assert!(is_so, "not linearizable: {start:?} {calls:?}"),
        None => UNDECIDED.set(UNDECIDED.get() + 1),
    }
}

fn check(one: fn()) {
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let schedules = setting("SCHEDULES", 1000);
    sample(setting("SEED", 1) as u64, schedules, one);
    let undecided = UNDECIDED.get();
    println!("{undecided} of {schedules} histories undecided");
    assert!(undecided <= schedules / 5, "too many are undecided");
}

#[test]
fn coarse_with_destructors() {
    check(|| check_one::<Watched>(Backend::Coarse));
}

#[test]
fn coarse_primitives() {
    check(|| check_one::<u64>(Backend::Coarse));
}

#[test]
fn epoch_with_destructors() {
    check(|| check_one::<Watched>(Backend::Epoch));
}

#[test]
fn epoch_primitives() {
    check(|| check_one::<u64>(Backend::Epoch));
}
