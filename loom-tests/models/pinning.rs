//! A reader that a writer has overtaken pins the epoch. These also run on the real crossbeam-epoch.

use super::depth::preemptions;
use super::element::Watched;
use super::operation::Op::{self, *};
use super::start::{Backend, Start, Subject};
use crate::sync::explore;
use crate::sync::interrupt::{self, Point};
use crate::tuning::GARBAGE_LIMIT;
use loom::thread;
use std::cell::Cell;
use std::rc::Rc;

/// The real epoch has many more steps to interleave.
const PREEMPTIONS: usize = if cfg!(crossbeam_loom) { 2 } else { 3 };

/// Each element has a run of its own, which goes with the last version that shows it.
fn counting_to(last: u32) -> Subject<Watched> {
    Start::new(1, &Vec::from_iter(1..=last), &[]).build(Backend::Epoch)
}

/// Removes the first element in the middle of this thread's next read, and then runs `next`.
fn overtake_next_read(subject: &Subject<Watched>, next: impl FnOnce(&Subject<Watched>) + 'static) {
    let subject = subject.clone();
    interrupt::at(Point::BeforeFence, move || {
        PopFront.on_list(&subject);
        next(&subject);
    });
}

fn pinned_reader_against(writes: &'static [Op]) {
    explore(preemptions(PREEMPTIONS), move || {
        let (subject, writer) = (counting_to(4), Rc::new(Cell::new(None)));
        let started = writer.clone();
        overtake_next_read(&subject, move |subject| {
            let write = |subject: &_| writes.iter().for_each(|op| _ = op.on_list(subject));
            started.set(Some(subject.spawn(write)));
            interrupt::at(Point::AfterPin, || ());
        });
        let first = Get(0).on_list(&subject);
        assert!(matches!(first[..], [2..=4]), "wrong answer: {first:?}");
        writer.take().unwrap().join().unwrap();
    });
}

#[test]
fn a_pinned_reader_against_two_collections() {
    pinned_reader_against(&[PopFront, PopFront]);
}

#[test]
fn a_pinned_reader_against_a_reclaim() {
    pinned_reader_against(&[PopFront, Reclaim]);
}

/// The writer stops within the limit, with the list-wide lock free, and goes on once the reader does.
#[test]
fn garbage_is_bounded_behind_a_reader_that_stalls_while_pinned() {
    const WRITES: usize = GARBAGE_LIMIT + 2;
    explore(preemptions(1), || {
        let (subject, writer) = (counting_to(WRITES as u32 + 2), Rc::new(Cell::new(None)));
        let started = writer.clone();
        overtake_next_read(&subject, move |subject| {
            let subject = subject.clone();
            interrupt::at(Point::AfterPin, move || {
                let (len, reader) = (subject.list.len(), thread::current());
                started.set(Some(subject.spawn(move |subject| {
                    interrupt::at(Point::BeforeYield, move || reader.unpark());
                    (0..WRITES).for_each(|_| _ = PopFront.on_list(subject));
                })));
                // A deadlock if the writer never waits.
                thread::park();
                let garbage = len - subject.list.len();
                assert!(garbage <= GARBAGE_LIMIT + 1, "the writer waits too late");
                // Takes the list-wide lock, and publishes nothing.
                assert_eq!(RemoveAt(len).on_list(&subject), []);
            });
        });
        assert_eq!(Get(0).on_list(&subject).len(), 1);
        writer.take().unwrap().join().unwrap();
        assert_eq!(subject.list.len(), 1);
    });
}
