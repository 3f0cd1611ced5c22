//! Hazard slots are made, nested, given up and taken again while a writer frees versions.

use super::depth::{fewer_if_quick, preemptions};
use super::element::{Item, Watched};
use super::operation::Op::*;
use super::start::{Backend, Start, Subject};
use crate::list::ChunkListExt;
use crate::sync::thread::{self, JoinHandle};
use crate::sync::{explore, heap, statics};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Each element has a run of its own, which goes with the last version that shows it.
fn subject() -> Subject<Watched> {
    Start::new(1, &[1, 2], &[]).build(Backend::Epoch)
}

fn read_first(subject: &Subject<Watched>) {
    let first = Get(0).on_list(subject);
    assert!(first == [1] || first == [2], "wrong answer: {first:?}");
}

/// Unlike `Subject::spawn`, this leaves the thread to find a slot, and to give it up.
fn new_reader(subject: &Subject<Watched>) -> JoinHandle<()> {
    let subject = subject.clone();
    thread::spawn(move || read_first(&subject))
}

#[test]
fn two_new_threads_take_slots_under_a_writer() {
    explore(fewer_if_quick(preemptions(2)), || {
        let subject = subject();
        let readers = [new_reader(&subject), new_reader(&subject)];
        PopFront.on_list(&subject);
        for reader in readers {
            reader.join().unwrap();
        }
    });
}

#[test]
fn two_threads_want_one_free_slot() {
    explore(preemptions(2), || {
        let subject = subject();
        read_first(&subject);
        statics::drop_locals();
        let readers = [new_reader(&subject), new_reader(&subject)];
        PopFront.on_list(&subject);
        for reader in readers {
            reader.join().unwrap();
        }
    });
}

#[test]
fn a_slot_is_reused_once_its_thread_has_ended() {
    explore(preemptions(2), || {
        let subject = subject();
        new_reader(&subject).join().unwrap();
        let reader = new_reader(&subject);
        PopFront.on_list(&subject);
        reader.join().unwrap();
        assert_eq!(heap::leak_count(), 1, "the slot was not reused");
    });
}

#[test]
fn a_slot_passes_between_threads_that_nothing_else_orders() {
    let was_reused = Arc::new(AtomicBool::new(false));
    let reused = was_reused.clone();
    explore(preemptions(3), move || {
        let subject = subject();
        let reader = new_reader(&subject);
        read_first(&subject);
        statics::drop_locals();
        reader.join().unwrap();
        reused.fetch_or(heap::leak_count() == 1, Relaxed);
    });
    assert!(was_reused.load(Relaxed), "the slot was never reused");
}

/// The writer's search must go past a slot that was given up, to the reader's below it.
#[test]
fn a_slot_below_one_that_is_given_up_is_still_read() {
    explore(preemptions(2), || {
        let subject = subject();
        read_first(&subject);
        let reader = new_reader(&subject);
        statics::drop_locals();
        PopFront.on_list(&subject);
        reader.join().unwrap();
    });
}

/// Nothing but the count of taken slots tells the writer that the read is over.
#[test]
fn a_writer_skips_the_slot_of_a_thread_that_has_ended() {
    explore(preemptions(3), || {
        let subject = subject();
        let reader = new_reader(&subject);
        PopFront.on_list(&subject);
        reader.join().unwrap();
    });
}

#[test]
fn a_nested_read_leaves_the_outer_one_its_version() {
    explore(preemptions(2), || {
        let subject = subject();
        let writer = subject.spawn(|subject| PopFront.on_list(subject));
        subject.list.with(0, |outer| {
            let before = outer.value();
            read_first(&subject);
            assert_eq!(outer.value(), before);
        });
        writer.join().unwrap();
    });
}

#[test]
fn a_thread_reads_after_its_locals_are_gone() {
    explore(preemptions(2), || {
        let subject = subject();
        let writer = subject.spawn(|subject| PopFront.on_list(subject));
        let slots = heap::leak_count();
        statics::drop_locals();
        read_first(&subject);
        read_first(&subject);
        writer.join().unwrap();
        assert_eq!(heap::leak_count(), slots, "the slot was not reused");
    });
}
