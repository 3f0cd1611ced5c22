//! A follower polls while the list is written. It must see the write, or else be woken after it.

use super::depth::preemptions;
use super::element::{Item, Watched};
use super::operation::Op::{self, *};
use super::start::{Backend, Start, Subject};
use crate::list::Changed;
use crate::snapshot;
use crate::sync::interrupt::{self, Point};
use crate::sync::{explore, thread, use_fences_after_unlocks};
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Wake, Waker};

/// A waker that reads the list, and fails under its lock. loom does not see this mutex, so it orders
/// nothing.
struct Task {
    subject: Subject<Watched>,
    /// What it read when it was woken, if it has been since its last poll.
    woken_at: Mutex<Option<Vec<u32>>>,
}

impl Wake for Task {
    fn wake(self: Arc<Self>) {
        crate::scope::forbid_reentry(self.subject.list.backend_followed().id);
        let contents = Snapshot.on_list(&self.subject);
        *self.woken_at.lock().unwrap() = Some(contents);
    }
}

type Polled = Poll<snapshot::Snapshot<Watched>>;

impl Task {
    fn new(subject: &Subject<Watched>) -> Arc<Self> {
        let (subject, woken_at) = (subject.clone(), Mutex::new(None));
        Arc::new(Self { subject, woken_at })
    }

    fn poll(self: &Arc<Self>, wait: &mut Changed<'_, Watched>) -> Polled {
        *self.woken_at.lock().unwrap() = None;
        Pin::new(wait).poll(&mut Context::from_waker(&Waker::from(self.clone())))
    }

    fn woken_at(&self) -> Option<Vec<u32>> {
        self.woken_at.lock().unwrap().clone()
    }

    /// Call once the writers have ended, with what the task's last poll gave.
    fn assert_told(&self, polled: &Polled, before: &[u32]) {
        let told = match polled {
            Poll::Ready(now) => now.iter().map(Item::value).collect(),
            Poll::Pending => self.woken_at().expect("a wake-up was lost"),
        };
        assert_ne!(told, before, "it was told too early");
    }
}

/// Runs `model` on each backend.
fn on_both(start: &Start, model: impl Fn(&Subject<Watched>) + Clone + Send + Sync + 'static) {
    for backend in [Backend::Coarse, Backend::Epoch] {
        println!("{backend:?} {start:?}");
        let (start, model) = (start.clone(), model.clone());
        explore(preemptions(2), move || {
            use_fences_after_unlocks();
            model(&start.build(backend));
        });
    }
}

fn wait_for_next(subject: &Subject<Watched>) -> Changed<'_, Watched> {
    subject.list.changed(&subject.list.snapshot())
}

fn is_not_missed(start: &Start, write: Op) {
    let before = start.contents();
    on_both(start, move |subject| {
        let (task, mut wait) = (Task::new(subject), wait_for_next(subject));
        let writer = subject.spawn(move |subject| write.on_list(subject));
        let mut polled = task.poll(&mut wait);
        // An `update` may first give its page a table, which ends the wait with no change.
        while let Poll::Ready(now) = &polled {
            if !now.iter().map(Item::value).eq(before.clone()) {
                break;
            }
            wait = subject.list.changed(now);
            polled = task.poll(&mut wait);
        }
        writer.join().unwrap();
        task.assert_told(&polled, &before);
    });
}

fn two_chunks() -> Start {
    Start::new(2, &[1, 2, 3], &[])
}

#[test]
fn a_push_wakes() {
    // Onto the tail, and into a new chunk.
    is_not_missed(&Start::new(8, &[1, 2], &[Push(3), Push(4)]), Push(5));
    is_not_missed(&Start::new(2, &[1, 2], &[]), Push(3));
}

#[test]
fn an_insertion_wakes() {
    let start = Start::new(8, &[10, 20], &[Push(30), Push(40)]);
    is_not_missed(&start, InsertSortedBy(50));
    is_not_missed(&start, InsertSortedBy(15));
}

#[test]
fn an_overwrite_wakes() {
    for start in [two_chunks(), two_chunks().warm(&[0])] {
        is_not_missed(&start, Set(0, 9));
        is_not_missed(&start, Update(0, 9));
    }
}

#[test]
fn a_transaction_wakes() {
    is_not_missed(&two_chunks(), Commit(0, 9));
}

#[test]
fn a_restore_wakes() {
    let mut start = two_chunks().then(&[Pop]);
    start.keeps_original = true;
    is_not_missed(&start, Restore);
    is_not_missed(&start, Rotate(1));
}

/// The second overwrite is made in place, unless the follower has looked in between.
#[test]
fn a_follower_that_has_caught_up_learns_of_the_next_write() {
    for writes in [[Set(0, 8), Set(0, 9)], [Push(8), Push(9)]] {
        on_both(&Start::new(8, &[1, 2], &[]), move |subject| {
            let task = Task::new(subject);
            let writer = subject.spawn(move |subject| writes.map(|op| op.on_list(subject)));
            let seen = subject.list.snapshot();
            let mut wait = subject.list.changed(&seen);
            let polled = task.poll(&mut wait);
            writer.join().unwrap();
            let has_all = seen.iter().any(|element| element.value() == 9);
            let is_told = polled.is_ready() || task.woken_at().is_some();
            assert!(has_all || is_told, "a wake-up was lost");
        });
    }
}

#[test]
fn the_newest_waker_is_woken() {
    on_both(&two_chunks(), |subject| {
        let (old, new) = (Task::new(subject), Task::new(subject));
        let mut wait = wait_for_next(subject);
        assert!(old.poll(&mut wait).is_pending());
        let writer = subject.spawn(|subject| Push(4).on_list(subject));
        let polled = new.poll(&mut wait);
        writer.join().unwrap();
        new.assert_told(&polled, &[1, 2, 3]);
        assert_eq!(Arc::strong_count(&old), 1, "the old waker is kept");
    });
}

#[test]
fn a_dropped_wait_takes_only_its_own_waker() {
    on_both(&two_chunks(), |subject| {
        let (stays, goes) = (Task::new(subject), Task::new(subject));
        let (mut kept, mut dropped) = (wait_for_next(subject), wait_for_next(subject));
        let polled = stays.poll(&mut kept);
        assert!(goes.poll(&mut dropped).is_pending());
        let writer = subject.spawn(|subject| Push(4).on_list(subject));
        drop(dropped);
        writer.join().unwrap();
        stays.assert_told(&polled, &[1, 2, 3]);
        assert_eq!(Arc::strong_count(&goes), 1, "its waker is kept");
    });
}

#[test]
fn a_wait_that_is_dropped_before_a_write_is_not_woken() {
    on_both(&two_chunks(), |subject| {
        let task = Task::new(subject);
        assert!(task.poll(&mut wait_for_next(subject)).is_pending());
        subject
            .spawn(|subject| Push(4).on_list(subject))
            .join()
            .unwrap();
        assert_eq!(task.woken_at(), None);
    });
}

/// The writer stalls as it takes the wakers. A poll cannot register then, so it must wake itself.
#[test]
fn a_poll_passes_a_writer_that_is_waking() {
    explore(preemptions(1), || {
        let subject = two_chunks().build::<Watched>(Backend::Epoch);
        let (task, mut wait) = (Task::new(&subject), wait_for_next(&subject));
        assert!(task.poll(&mut wait).is_pending());
        let theirs = subject.clone();
        let follow = move || {
            let (task, mut wait) = (Task::new(&theirs), wait_for_next(&theirs));
            assert!(task.poll(&mut wait).is_pending());
            assert!(task.woken_at().is_some(), "it will never be polled again");
        };
        // The first lock is the list-wide one.
        interrupt::at(Point::AfterLock, || ());
        interrupt::at(Point::AfterLock, || thread::spawn(follow).join().unwrap());
        Push(4).on_list(&subject);
        task.assert_told(&Poll::Pending, &[1, 2, 3]);
    });
}
