//! Lets a model act at a chosen point inside a call, to reach a state that would take many
//! preemptions, or to stall a thread there.

use super::Ordering;
use super::checker;
use super::checker::thread::{ThreadId, current};
use std::cell::RefCell;
use std::mem::ManuallyDrop;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Point {
    BeforeFence,
    AfterFence,
    AfterPin,
    AfterLock,
    BeforeYield,
}

/// The action is leaked if the model fails first, since dropping it might call loom.
type Interrupt = (ThreadId, Point, ManuallyDrop<Box<dyn FnOnce()>>);

std::thread_local! {
    static WAITING: RefCell<Vec<Interrupt>> = const { RefCell::new(Vec::new()) };
}

/// Runs `action` when this thread next comes to `point`. The model fails if it never does.
pub(crate) fn at(point: Point, action: impl FnOnce() + 'static) {
    let interrupt: Interrupt = (current().id(), point, ManuallyDrop::new(Box::new(action)));
    WAITING.with_borrow_mut(|waiting| waiting.push(interrupt));
}

pub(super) fn reach(here: Point) {
    let due = WAITING.with_borrow_mut(|waiting| {
        let is_due = |(thread, point, _): &Interrupt| *point == here && *thread == current().id();
        let first = waiting.iter().position(is_due)?;
        Some(waiting.remove(first))
    });
    if let Some((_, _, action)) = due {
        ManuallyDrop::into_inner(action)();
    }
}

pub(super) fn assert_all_happened() {
    let missed: Vec<_> = WAITING.take().iter().map(|(_, point, _)| *point).collect();
    assert_eq!(missed, [], "a thread never came to its interrupt");
}

pub(crate) fn fence(ordering: Ordering) {
    reach(Point::BeforeFence);
    checker::sync::atomic::fence(ordering);
    reach(Point::AfterFence);
}

pub(crate) fn yield_now() {
    reach(Point::BeforeYield);
    checker::thread::yield_now();
}

pub(crate) mod epoch {
    use super::{Point, reach};
    use crate::sync::collector::{self, Guard};

    pub(crate) fn pin() -> Guard {
        let guard = collector::pin();
        reach(Point::AfterPin);
        guard
    }
}
